"""Verdicts and alerts as tables, for pandas or polars. Neither is imported unless its series is given."""

from ._alerts import alert_table
from ._ranking import rank_columns
from ._rolling import rolling_table

__all__ = ["alert_table", "rank_columns", "rolling_table"]
