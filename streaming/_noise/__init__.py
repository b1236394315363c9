"""What this sensor usually does, at each scale."""
