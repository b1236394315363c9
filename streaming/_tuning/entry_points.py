"""What the command line uses of tuning, in one place so that it is loaded only when it is needed."""

from .backtest import backtests
from .outcome import report, totals
from .tune import History, tuned

__all__ = ["History", "backtests", "report", "totals", "tuned"]
