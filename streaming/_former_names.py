"""Pickles name a class by its module, so a class that has moved must still be found under its old one."""

import sys
from importlib import import_module
from types import ModuleType

# Each former module, its successor, and the classes that users' pickles may name in it.
_MOVED = {
    "_paper_bootstrap": ("paper._bootstrap", "Bootstrap"),
    "_paper_cross_validation": ("paper._cross_validation", "CrossValidation"),
    "adapters._river_drift": ("adapters.river._drift", "MonotonicityDrift"),
    "adapters._river_stats": ("adapters.river._stats", "IndexOfIncrease RollingIndexOfIncrease"),
    "adapters._river_estimators": (
        "adapters.river._estimators",
        "DirectionClassifier MonotonicityAnomaly MonotonicityFeatures _Monitors",
    ),
}


class _FormerModule(ModuleType):
    """Imports its successor only when one of those classes is asked for, since that may need an extra."""

    def __getattr__(self, name: str) -> object:
        successor, classes = _MOVED[self.__name__.removeprefix("monodrift.")]
        if name not in classes.split():
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"monodrift.{successor}"), name)


def register() -> None:
    for former in _MOVED:
        sys.modules[f"monodrift.{former}"] = _FormerModule(f"monodrift.{former}")
