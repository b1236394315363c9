"""The monitors of a watch: rows go in, and reports come out in the order of the rows."""

import math
import threading
from collections import Counter
from collections.abc import Iterator
from itertools import repeat

from monodrift import Alert, Monitor
from monodrift._for_adapters import LARGEST_READING, introspection

from .._files.options import Notify, quoted
from .feed import NO_KEY, Record, Rows
from .pace import Pace
from .plan import Plan, differences, window_seconds
from .report import Report, report
from .sensor import LastAlert, Sensor
from .silence import Silence

# With more unsaved readings than this, saving the monitors themselves is cheaper than listing what they were given.
_LONGEST_JOURNAL = 20_000

Entry = tuple[str, float | None, float | None]  # key, value and time; without a value, only time has passed


class Sensors:
    """Other threads hold `lock` while they read `by_key`."""

    def __init__(self, plan: Plan, max_keys: int, notify: Notify) -> None:
        self._max_keys, self._notify = max_keys, notify
        self.lock = threading.Lock()
        self.by_key: dict[str, Sensor] = {}
        self.extra_keys: list[str] = []  # of the rows that the last `take` left out for the limit on keys
        self.short_windows: set[str] = set()  # those that have been called too short for a sensor's pace
        self._journal: list[Entry] | None = []
        self._newly_alerted: set[str] = set()  # since the last dump
        self._follow(plan, {})

    def _follow(self, plan: Plan, silences: dict[float, Silence]) -> None:
        windows = filter(None, map(window_seconds, plan.variants))
        self.plan, self._silences = plan, {window: silences.get(window) or Silence(window) for window in windows}

    def _add(self, key: str, monitor: Monitor | None = None) -> Sensor:
        options = self.plan.options_for(key)
        monitor, window = monitor or Monitor(**options), window_seconds(options)
        silence, pace = (self._silences[window], Pace(window)) if window else (None, None)
        self.by_key[key] = sensor = Sensor(monitor, options, silence, pace, monitor.late)
        return sensor

    def change(self, plan: Plan, *, has_new_times: bool) -> list[str]:
        """Follow another plan. The keys of the sensors that start afresh: those whose options or clock have changed."""
        self._follow(plan, {} if has_new_times else self._silences)
        restarted = []
        for key, old in list(self.by_key.items()):
            if differences(old.options, plan.options_for(key)) or (has_new_times and old.silence):
                if old.silence:
                    old.silence.heard.pop(key, None)
                new = self._add(key)
                new.clock, new.alerts = old.clock, old.alerts
                if old.silence and new.silence and not has_new_times:  # it may never send again, and that is an outage
                    new.monitor.advance(introspection.last_heard(old.monitor))
                    new.silence.hear(key, math.nan)
                restarted.append(key)
        return restarted

    def take(self, rows: Rows, waited: float) -> list[Report]:
        """`waited` is the wall time spent listening to a live source since the last call."""
        with self.lock:
            reports: list[Report] = []
            self.extra_keys = []
            for silence in self._silences.values():
                silence.listen(waited)
            if rows.values:
                reports += self._take_one_series(rows) if rows.keys is None else self._take_keyed(rows, rows.keys)
            for silence in self._silences.values():
                reports += self._report_silence(silence)
            if self._journal is not None and len(self._journal) > _LONGEST_JOURNAL:
                self._journal = None
            return reports

    def _take_one_series(self, rows: Rows) -> list[Report]:
        is_new, sensor = NO_KEY not in self.by_key, self.by_key.get(NO_KEY) or self._add(NO_KEY)
        sensor.clock, before = rows.clocks[-1], sensor.monitor.n
        alerts = sensor.monitor.update_many(rows.values, rows.seconds)
        if self._journal is not None:
            self._journal += zip(repeat(NO_KEY), rows.values, rows.seconds or repeat(None))
        if sensor.silence and (is_new or sensor.monitor.n != before):
            sensor.silence.hear(NO_KEY, math.nan)
        if sensor.pace and rows.seconds:
            times = (t for value, t in zip(rows.values, rows.seconds, strict=True) if not math.isnan(value + t))
            if any(map(sensor.pace.is_known_after, times)):
                self._judge_pace(NO_KEY, sensor, sensor.pace)
        return [self._report(NO_KEY, alert) for alert in alerts]

    def _take_keyed(self, rows: Rows, keys: list[str]) -> Iterator[Report]:
        """Most of a fleet's time outside its monitors goes here, so a usual row makes few calls."""
        find, silences, journal = self.by_key.get, tuple(self._silences.values()), self._journal
        lowest, highest = -LARGEST_READING, LARGEST_READING
        previous = seen_twice = nan = math.nan
        for key, value, t, clock in zip(keys, rows.values, rows.seconds or repeat(None), rows.clocks, strict=False):
            sensor = known = find(key)
            if sensor is None:
                if len(self.by_key) >= self._max_keys:
                    self.extra_keys.append(key)
                    continue
                sensor = self._add(key)
            sensor.clock = clock
            if t != seen_twice and t is not None:  # a third row with the same time tells nothing new
                previous, seen_twice = t, t if t == previous else nan
                for each in silences:
                    if each.see_row(t):
                        yield from self._report_silence(each)
            monitor, silence = sensor.monitor, sensor.silence
            alert = monitor.update(value, t)
            if silence is not None and t is not None:
                if monitor.late == sensor.late and lowest <= value <= highest and t == t:  # so it was accepted
                    silence.hear(key, t)
                    if sensor.pace is not None and sensor.pace.is_known_after(t):
                        self._judge_pace(key, sensor, sensor.pace)
                else:
                    sensor.late = monitor.late
                    if known is None:
                        silence.hear(key, t)
            if journal is not None:
                journal.append((key, value, t))
            if alert is not None:
                yield self._report(key, alert)

    def _judge_pace(self, key: str, sensor: Sensor, pace: Pace) -> None:
        sensor.pace, window = None, sensor.options["window"]
        has_verdict = sensor.monitor.state not in ("warming", "stale")
        if not has_verdict and window not in self.short_windows and (advice := pace.advice()):
            self.short_windows.add(window)
            whose = "" if key == NO_KEY else f" of {quoted(key)}"
            self._notify(f"the window {window}{whose} is too short for {advice}")

    def _report_silence(self, silence: Silence) -> Iterator[Report]:
        for key, silent_for in silence.overdue():
            monitor = self.by_key[key].monitor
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
        sensor = self.by_key[key]
        shown = report(key, alert, sensor.clock)
        sensor.alerts[alert.kind] += 1
        sensor.last_alert = LastAlert(alert.kind, shown.sentence, alert.t if sensor.silence else alert.n)
        self._newly_alerted.add(key)
        return shown

    @property
    def can_dump_changes(self) -> bool:
        return self._journal is not None

    def dump(self, *, whole: bool) -> Record | None:
        """A whole dump goes with the bytes of the monitors, in order. Changes are the readings taken since."""
        journal, self._journal = [] if whole else self._journal, []
        assert journal is not None
        if not (whole or journal):
            return None
        sensors = self.by_key if whole else {key: self.by_key[key] for key, _, _ in journal}
        alerted, self._newly_alerted = sensors if whole else self._newly_alerted, set()
        return {
            "keys": {key: [sensor.clock, sensor.alerts] for key, sensor in sensors.items()},
            "journal": journal,
            "silences": [
                silence.dump(key for key, sensor in sensors.items() if sensor.silence is silence)
                for silence in self._silences.values()
            ],
            "last_alerts": {key: last for key in alerted if (last := sensors[key].last_alert)},
        }

    def adopt(self, key: str, saved: bytes) -> None:
        """One at a time, because a whole saved fleet beside its monitors would need half as much memory again."""
        self._add(key, Monitor.from_bytes(saved))

    def restore(self, record: Record) -> None:
        for key, (clock, alerts) in record["keys"].items():
            sensor = self.by_key.get(key) or self._add(key)  # a limit lowered since then holds only for new keys
            sensor.clock, sensor.alerts = clock, Counter(alerts)
        for key, value, t in record["journal"]:  # their alerts went out before they were saved
            sensor = self.by_key[key]
            sensor.monitor.advance(t) if value is None else sensor.monitor.update(value, t)
            sensor.late = sensor.monitor.late
        # The first release had one window for all sensors, and kept no alerts.
        dumps = record["silences"] if "silences" in record else filter(None, [record["silence"]])
        for silence, dump in zip(self._silences.values(), dumps, strict=True):
            silence.restore(dump)
        for key, last in record.get("last_alerts", {}).items():
            self.by_key[key].last_alert = LastAlert(*last)
