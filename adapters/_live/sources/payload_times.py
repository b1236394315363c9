"""The times in a topic's payloads, and giving up on a field that was taken for the time but does not advance."""

import math
from dataclasses import dataclass, field

from monodrift._for_adapters import as_times

from ..._files import ReadOptions
from ..._files.cells.time_parser import TimeFormat, find_time_format, parse_times
from ..._files.cells.zones import Paces, Zone
from ..._files.columns.date_parts import joined
from ..._files.formats.fields import Fields
from ..feed import Clock

# Fast sensors repeat a coarse time, and a backlog goes back in it, so a stall must last as well as repeat.
_FEWEST_STALLS = 3
_STALL_SECONDS = 120.0
_STALLS_FROM_THE_START = 20


@dataclass
class TopicTime:
    """It is saved. Without `fields`, readings are stamped as they arrive."""

    fields: list[str] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)
    form: TimeFormat | None = None
    paces: Paces = field(default_factory=dict)
    has_advanced: bool = False
    # For each key whose times were given up, how far they were ahead of this machine's. Time must not step back.
    given_up: dict[str, float] = field(default_factory=dict)

    def read(self, records: list[Fields], keys: list[str], options: ReadOptions) -> tuple[list[float], Clock]:
        """NaN where there is none."""
        cells = joined([[record.get(name, "") for record in records] for name in self.fields], self.parts)
        self.form = self.form or find_time_format(self.fields[0], cells, options)
        if self.form is None:
            return [math.nan] * len(records), "number"
        times = parse_times(cells, self.form, lambda _: None)
        clock: Clock = "number" if times.dtype.kind != "M" else "utc" if self.form.aware else "naive"
        if options.timezone and self.form.is_local:
            zone = Zone(options.timezone, self.paces)
            times, clock, self.paces = zone.to_utc(times, keys.__getitem__), "utc", zone.paces
        return as_times(times, len(records)).seconds.tolist(), clock


@dataclass
class Advance:
    """How one sensor's times have gone since the watch started."""

    latest: float = -math.inf
    has_advanced: bool = False
    stalls: int = 0
    since: float = 0.0

    def has_stopped(self, newest: float, now: float, *, can_restart: bool, is_optional: bool) -> bool:
        """`newest` is the latest time in a message, or NaN. A count of seconds can restart; a nested field can lack."""
        if newest > self.latest:
            self.has_advanced |= self.latest > -math.inf
            self.latest, self.stalls = newest, 0
            return False
        self.since, self.stalls = self.since if self.stalls else now, self.stalls + 1
        is_absent = math.isnan(newest)
        is_hopeless = is_absent or (can_restart and newest < self.latest) or now - self.since >= _STALL_SECONDS
        return (
            (is_absent and is_optional)
            or (is_hopeless and self.stalls >= _FEWEST_STALLS)
            or (not self.has_advanced and self.stalls >= _STALLS_FROM_THE_START)
        )
