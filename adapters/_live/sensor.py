"""What a watch keeps for one sensor."""

from collections import Counter
from dataclasses import dataclass, field

from monodrift import Alert, Monitor
from monodrift._for_adapters import introspection

from . import incident
from .feed import Clock
from .hints.survey import Survey
from .history import History
from .pace import Pace
from .plan import MonitorOptions
from .silence import Silence


@dataclass(slots=True)
class Sensor:
    monitor: Monitor
    options: MonitorOptions
    silence: Silence | None  # with a duration window; shared by all that have the same
    pace: Pace | None  # with a duration window, until it is known
    late: int  # the monitor's count after the last row
    clock: Clock = "number"
    alerts: Counter[str] = field(default_factory=Counter)  # by kind, in all runs
    history: History = field(default_factory=History)
    survey: Survey | None = None
    heard_at: float | None = None  # by the wall clock, when a live source last gave it a reading
    heard_n: int = 0  # the monitor's count then
    excused_from: float | None = None  # a gap in its times that begins here is not its fault
    has_untold_outage: bool = False

    def excuse_gap(self, key: str) -> None:
        """Its next reading may leap ahead, because its clock is given up or the watch could not hear it."""
        if self.silence is not None and key in self.silence.heard:
            self.excused_from = introspection.last_heard(self.monitor)

    def withholds(self, alert: Alert) -> bool:
        """To a monitor an excused gap is an outage, and what follows is a recovery."""
        if incident.rule_of(alert) not in ("stale", "movement"):
            return False
        if alert.kind == "recovered":
            was_untold, self.has_untold_outage = self.has_untold_outage, False
            return was_untold and not self.history.closed_by(alert)
        is_excused = alert.state == "stale" and bool(alert.onset == self.excused_from)
        self.has_untold_outage |= is_excused
        return is_excused
