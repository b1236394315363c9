"""From a reading to a bin: spikes, the open bin, and the clock of a duration window."""
