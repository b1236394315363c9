"""The parts of the benchmark, each with a `run` that returns its Markdown, and what they share."""
