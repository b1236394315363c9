"""Files that are not text, rewritten as CSV while they stream. Each needs an extra."""
