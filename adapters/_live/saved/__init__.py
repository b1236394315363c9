"""A watch's state file."""
