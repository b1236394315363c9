"""Count and duration windows: when a bin closes, and what is then reported."""
