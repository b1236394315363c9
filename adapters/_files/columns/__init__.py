"""Which columns hold the value, the time and the key, and what to do about the times."""
