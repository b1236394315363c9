"""Where a watch gets its readings."""
