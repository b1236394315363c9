"""Noticing a cycle or a counter's restarts that no option has declared."""
