"""What a watch keeps for one sensor."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from monodrift import Monitor

from .feed import Clock
from .hints.survey import Survey
from .pace import Pace
from .plan import MonitorOptions
from .silence import Silence


class LastAlert(NamedTuple):
    kind: str
    sentence: str
    at: float  # in the window's own measure: seconds, or a count of readings


@dataclass(slots=True)
class Sensor:
    monitor: Monitor
    options: MonitorOptions
    silence: Silence | None  # with a duration window; shared by all that have the same
    pace: Pace | None  # with a duration window, until it is known
    late: int  # the monitor's count after the last row
    clock: Clock = "number"
    alerts: Counter[str] = field(default_factory=Counter)  # by kind, in all runs
    last_alert: LastAlert | None = None
    survey: Survey | None = None
    left_clock_at: float | None = None  # the last of its own times, if they were given up while it was sending
