"""An alert as it leaves a watch: with its key, its times as the source wrote them, and an id."""

import math
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any

from monodrift import Alert
from monodrift._for_adapters import alert_id

from .feed import NO_KEY, Clock

_EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class Report:
    key: str
    alert: Alert
    id: str
    sentence: str

    def to_dict(self) -> dict[str, Any]:
        return {"key": None if self.key == NO_KEY else self.key, **self.alert.to_dict(), "id": self.id}

    def __str__(self) -> str:
        return self.sentence if self.key == NO_KEY else f"{self.key}: {self.sentence}"


def report(key: str, alert: Alert, clock: Clock) -> Report:
    """`alert` has its times in seconds."""
    if alert.t is not None and math.isnan(alert.onset):  # a count window's rows need not all have times
        alert = replace(alert, onset=alert.t)
    shown = alert if alert.t is None else replace(alert, t=_moment(alert.t, clock), onset=_moment(alert.onset, clock))
    return Report(key, shown, alert_id(key, alert, has_own_times=clock != "arrival"), str(shown))


def _moment(seconds: float, clock: Clock) -> float | datetime:
    if clock == "number":
        return seconds
    try:
        moment = _EPOCH + timedelta(seconds=round(seconds, 3) if clock == "arrival" else seconds)
    except OverflowError:
        return seconds
    return moment if clock == "naive" else moment.replace(tzinfo=UTC)
