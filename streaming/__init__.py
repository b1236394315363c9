"""Tell whether a noisy sensor stream still moves one way, how sure that is, and when it changes."""

from monodrift import paper
from monodrift._accumulators import IndexOfIncrease, RollingIndexOfIncrease
from monodrift._fleet import Fleet
from monodrift._formula import index_of_increase
from monodrift._monitor import Monitor
from monodrift._results import Alert, Estimate
from monodrift._series import estimate

__version__ = "0.1.0"
__all__ = [
    "Alert",
    "Estimate",
    "Fleet",
    "IndexOfIncrease",
    "Monitor",
    "RollingIndexOfIncrease",
    "estimate",
    "index_of_increase",
    "paper",
]
