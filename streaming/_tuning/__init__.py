"""From a sensor's history to its options: what kind of signal it is, the settings worth trying, and their backtests."""
