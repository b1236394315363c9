"""What counts as a reading, a time or an option value, in all the forms that users have them."""
