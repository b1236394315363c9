"""The estimator: the index of increase of group means, the choice of α, and the bootstrap."""
