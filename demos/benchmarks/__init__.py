"""The parts of the benchmark, each with a `run(quick)` that returns one Markdown table, and what they share."""
