"""Tell whether a noisy sensor stream still moves one way, how sure that is, and when it changes."""

from importlib import import_module
from typing import TYPE_CHECKING

from . import _former_names
from ._accumulators import IndexOfIncrease, RollingIndexOfIncrease
from ._formula import index_of_increase
from ._results import Alert, Estimate, Explanation, Forecast
from ._series import estimate

_former_names.register()

__version__ = "0.1.0"
__all__ = [
    "AdaptiveIndexOfIncrease",
    "Alert",
    "Backtest",
    "Estimate",
    "Explanation",
    "Fleet",
    "Forecast",
    "IndexOfIncrease",
    "Monitor",
    "RollingIndexOfIncrease",
    "Tuning",
    "backtest",
    "estimate",
    "index_of_increase",
    "paper",
    "tune",
]

if TYPE_CHECKING:
    from . import paper
    from ._adaptive import AdaptiveIndexOfIncrease
    from ._fleet import Fleet
    from ._monitor import Monitor
    from ._tuning.backtest import backtest
    from ._tuning.outcome import Backtest
    from ._tuning.report import Tuning
    from ._tuning.tune import tune
else:
    # Loaded at first use, because start-up is a large part of the time that `monodrift index` takes.
    _LATER = {"AdaptiveIndexOfIncrease": "_adaptive", "Fleet": "_fleet", "Monitor": "_monitor", "paper": "paper"}
    _LATER |= {
        "Tuning": "_tuning.report",
        "tune": "_tuning.tune",
        "Backtest": "_tuning.outcome",
        "backtest": "_tuning.backtest",
    }

    def __getattr__(name: str) -> object:
        if name not in _LATER:
            raise AttributeError(f"module 'monodrift' has no attribute {name!r}")
        module = import_module(f"monodrift.{_LATER[name]}")
        return globals().setdefault(name, getattr(module, name, module))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
