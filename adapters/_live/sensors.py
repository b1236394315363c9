"""The monitors of a watch: rows go in, and reports come out in the order of the rows."""

import math
import threading
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from monodrift import Alert, Fleet, Monitor
from monodrift._for_adapters import introspection

from .feed import NO_KEY, Clock, Record, Rows
from .report import Report, report
from .silence import Silence

# With more unsaved readings than this, saving the monitors themselves is cheaper than listing what they were given.
_LONGEST_JOURNAL = 20_000

Entry = tuple[str, float | None, float | None]  # key, value and time; without a value, only time has passed


class Sensors:
    """Other threads hold `lock` while they read the monitors."""

    def __init__(self, options: dict[str, Any], max_keys: int) -> None:
        self.options = options
        self.fleet = Fleet(max_keys=max_keys, **options)
        self.lock = threading.Lock()
        self.alerts: defaultdict[str, Counter[str]] = defaultdict(Counter)  # by key and kind, in all runs
        self.monitors: dict[str, Monitor] = {}
        self.extra_keys: list[str] = []  # of the rows that the last `take` left out for the limit on keys
        self._clocks: dict[str, Clock] = {}
        checked = self.fleet._options
        self._silence = Silence(checked.window) if checked.timed else None
        self._journal: list[Entry] | None = []

    def take(self, rows: Rows, waited: float) -> list[Report]:
        """`waited` is the wall time spent listening to a live source since the last call."""
        with self.lock:
            reports: list[Report] = []
            self.extra_keys = []
            if self._silence:
                self._silence.listen(waited)
            if rows.values:
                reports += self._take_one_series(rows) if rows.keys is None else self._take_keyed(rows, rows.keys)
            if self._silence:
                reports += self._report_silence(self._silence)
            return reports

    def _monitor(self, key: str) -> Monitor:
        if key not in self.monitors:
            self.fleet.update_many(key, ())
            self.monitors[key] = self.fleet[key]
        return self.monitors[key]

    def _take_one_series(self, rows: Rows) -> list[Report]:
        is_new, monitor = not self.monitors, self._monitor(NO_KEY)
        self._clocks[NO_KEY], before = rows.clocks[-1], monitor.n
        alerts = monitor.update_many(rows.values, rows.seconds)
        if self._journal is not None:
            self._journal += zip(repeat(NO_KEY), rows.values, rows.seconds or repeat(None))
            self._bound_journal()
        if self._silence and (is_new or monitor.n != before):
            self._silence.hear(NO_KEY, math.nan)
        return [self._report(NO_KEY, alert) for alert in alerts]

    def _take_keyed(self, rows: Rows, keys: list[str]) -> Iterator[Report]:
        monitors, silence, journal = self.monitors, self._silence, self._journal
        for key, value, t, clock in zip(keys, rows.values, rows.seconds or repeat(None), rows.clocks, strict=False):
            is_new = key not in monitors
            if is_new and len(monitors) >= self.fleet.max_keys:
                self.extra_keys.append(key)
                continue
            monitor = self._monitor(key) if is_new else monitors[key]
            self._clocks[key] = clock
            if silence and t is not None:
                if silence.see_row(t):
                    yield from self._report_silence(silence)
                left_out = monitor.late + monitor.skipped
                alert = monitor.update(value, t)
                if is_new or monitor.late + monitor.skipped == left_out:
                    silence.hear(key, t)
            else:
                alert = monitor.update(value, t)
            if journal is not None:
                journal.append((key, value, t))
            if alert:
                yield self._report(key, alert)
        self._bound_journal()

    def _report_silence(self, silence: Silence) -> Iterator[Report]:
        for key, silent_for in silence.overdue():
            monitor = self.monitors[key]
            heard = introspection.last_heard(monitor)
            now = heard + silent_for
            if now - heard < silent_for:  # the sum was rounded down, perhaps to less than a window
                now = math.nextafter(now, math.inf)
            # These times are on the sensor's own clock. The first says so, lest an earlier backlog pass for a lag.
            for t in (heard, now) if math.isfinite(heard) else ():
                if self._journal is not None:
                    self._journal.append((key, None, t))
                if alert := monitor.advance(t):
                    yield self._report(key, alert)

    def _report(self, key: str, alert: Alert) -> Report:
        self.alerts[key][alert.kind] += 1
        return report(key, alert, self._clocks[key])

    def _bound_journal(self) -> None:
        if self._journal is not None and len(self._journal) > _LONGEST_JOURNAL:
            self._journal = None

    @property
    def can_dump_changes(self) -> bool:
        return self._journal is not None

    def dump(self, *, whole: bool) -> Record | None:
        """A whole dump goes with the bytes of `monitors`, in order. Changes are the readings taken since."""
        journal, self._journal = [] if whole else self._journal, []
        assert journal is not None
        if not (whole or journal):
            return None
        keys = self.monitors if whole else dict.fromkeys(key for key, _, _ in journal)
        return {
            "keys": {key: [self._clocks[key], self.alerts.get(key, {})] for key in keys},
            "journal": journal,
            "silence": self._silence and self._silence.dump(keys),
        }

    def adopt(self, key: str, saved: bytes) -> None:
        """One at a time, because a whole saved fleet beside its monitors would need half as much memory again."""
        self.monitors[key] = self.fleet._monitors[key] = Monitor.from_bytes(saved)

    def restore(self, record: Record) -> None:
        for key, (clock, alerts) in record["keys"].items():
            self._clocks[key] = clock
            if alerts:
                self.alerts[key] = Counter(alerts)
            if key not in self.monitors:  # a limit lowered since then holds only for new keys
                self.monitors[key] = self.fleet._monitors[key] = Monitor(**self.options)
        for key, value, t in record["journal"]:  # their alerts went out before they were saved
            if value is None:
                self.monitors[key].advance(t)
            else:
                self.monitors[key].update(value, t)
        if self._silence:
            self._silence.restore(record["silence"])
