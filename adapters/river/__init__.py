"""The index of increase as river statistics, a drift detector, a transformer, a classifier and an anomaly score."""

from .._extras import needs_extra

with needs_extra("river"):
    from ._drift import MonotonicityDrift
    from ._estimators import DirectionClassifier, MonotonicityAnomaly, MonotonicityFeatures
    from ._stats import AdaptiveIndexOfIncrease, IndexOfIncrease, RollingIndexOfIncrease

__all__ = [
    "AdaptiveIndexOfIncrease",
    "DirectionClassifier",
    "IndexOfIncrease",
    "MonotonicityAnomaly",
    "MonotonicityDrift",
    "MonotonicityFeatures",
    "RollingIndexOfIncrease",
]
