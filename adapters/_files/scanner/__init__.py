"""The compiled fast path for regular tables. It gives what the careful parsers would, or declines."""
