"""The index of increase as river statistics, a drift detector, a transformer, a classifier and an anomaly score."""

from monodrift.adapters._extras import needs_extra

with needs_extra("river"):
    from monodrift.adapters._river_drift import MonotonicityDrift
    from monodrift.adapters._river_estimators import DirectionClassifier, MonotonicityAnomaly, MonotonicityFeatures
    from monodrift.adapters._river_stats import IndexOfIncrease, RollingIndexOfIncrease

__all__ = [
    "DirectionClassifier",
    "IndexOfIncrease",
    "MonotonicityAnomaly",
    "MonotonicityDrift",
    "MonotonicityFeatures",
    "RollingIndexOfIncrease",
]
