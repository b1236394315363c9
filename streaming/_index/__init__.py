"""The fitted signal, its index of increase and the bootstrap interval."""
