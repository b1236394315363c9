"""The closed bins, their group means, and the paper's α."""
