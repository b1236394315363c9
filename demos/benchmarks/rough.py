"""Alerts and cost on simulated signals that wander, burst and step as real ones do."""

import numpy as np

from benchmarks.report import Report
from benchmarks.series import compare
from benchmarks.signals import NOISES, seeded

KINDS = ("normal", "wandering", "bursty", "stepped")
SERIES, READINGS = 5, 30_000


def run(quick: bool) -> Report:
    flat, numbers = np.zeros(READINGS), range(1 if quick else SERIES)
    groups = {kind: [NOISES[kind](seeded("rough", kind, i), flat) for i in numbers] for kind in KINDS}
    report = compare(groups, quick, "simulated")
    *_, cost = report.headlines.items()  # the summary has these alerts from the part false-alerts
    return report._replace(headlines=dict([cost]))
