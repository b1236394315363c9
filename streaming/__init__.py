"""Tell whether a noisy stream still moves one way."""
