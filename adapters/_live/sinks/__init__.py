"""Where a watch sends its alerts and figures."""
