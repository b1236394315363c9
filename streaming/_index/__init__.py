"""The estimator: the index of increase of group means, the choice of α and of the turning groups, and the bootstrap."""
