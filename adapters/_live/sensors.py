"""The monitors of a watch: rows go in, and reports come out in the order of the rows."""

import math
import threading
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import chain, repeat

import numpy as np

from monodrift import Alert, Monitor
from monodrift._for_adapters import LARGEST_READING, checked_options, introspection

from .._files.options import Notify, quoted
from .bulk import take_by_sensor
from .feed import NO_KEY, Clock, Record, Rows
from .hints.survey import Hints
from .pace import Pace
from .plan import MonitorOptions, Plan, differences, fill_bins_alike, hold_seconds, window_seconds
from .replay import Replay
from .report import Report, report
from .sensor import LastAlert, Sensor
from .silence import Silence

# With more unsaved readings than this, saving the monitors themselves is cheaper than listing what they were given.
_LONGEST_JOURNAL = 20_000
_BULK_ROWS_EACH = 4  # on average. With fewer, sorting the rows by sensor costs more than it saves.
_FEWEST_BULK_ROWS = 500
_FIRST_SURVEYED = 16  # sensors. The other surveys are kept for those that raise alerts, as an undeclared cycle does.

Entry = tuple[str, float | None, float | None]  # key, value and time; without a value, only time has passed
Lengths = tuple[float, float | None]  # of a duration window and of its hold, in seconds


def _lengths(options: MonitorOptions) -> Lengths | None:
    return (window, hold_seconds(options)) if (window := window_seconds(options)) else None


def _comes_of_new_clock(sensor: Sensor, alert: Alert) -> bool:
    """To a monitor, the leap from a stuck time to the present is an outage, and what follows is a recovery."""
    if sensor.left_clock_at is None:
        return False
    if alert.state == "stale":
        return bool(alert.onset == sensor.left_clock_at)
    was_calm = sensor.last_alert is None or sensor.last_alert.kind == "recovered"
    return alert.kind == "recovered" and alert.limit is None and was_calm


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
        self._withheld: list[tuple[str, str]] = []  # the keys and kinds of alerts since then that were not counted
        self._replay = Replay()
        self.hints = Hints(notify)
        self._follow(plan, {})

    def _follow(self, plan: Plan, silences: dict[Lengths, Silence]) -> None:
        every = filter(None, map(_lengths, plan.variants))
        self.plan, self._silences = plan, {lengths: silences.get(lengths) or Silence(*lengths) for lengths in every}

    def _add(self, key: str, monitor: Monitor | None = None) -> Sensor:
        options = self.plan.options_for(key)
        monitor, lengths = monitor or Monitor(**options), _lengths(options)
        silence = self._silences[lengths] if lengths else None
        pace = Pace(lengths[0]) if lengths and not lengths[1] else None  # held readings fill any window
        self.by_key[key] = sensor = Sensor(monitor, options, silence, pace, monitor.late)
        sensor.survey = self.hints.survey(key, options, _FIRST_SURVEYED)
        return sensor

    def change(self, plan: Plan, *, with_new_times: Collection[str]) -> tuple[list[str], list[str]]:
        """Follow another plan. The keys of the sensors that start afresh, and of those that go on with new options."""
        self._follow(plan, {} if with_new_times else self._silences)
        restarted, retuned = [], []
        for key, sensor in list(self.by_key.items()):
            options, has_new_times = plan.options_for(key), key in with_new_times and sensor.silence is not None
            has_changed = differences(sensor.options, options)
            if has_new_times or (has_changed and not fill_bins_alike(sensor.options, options)):
                self._restart(key, sensor, has_new_times)
                restarted.append(key)
                continue
            if has_changed:
                sensor.monitor, sensor.options = sensor.monitor.with_options(**options), options
                retuned.append(key)
            if sensor.silence and (lengths := _lengths(options)) and self._silences[lengths] is not sensor.silence:
                sensor.silence.heard.pop(key, None)
                sensor.silence = self._silences[lengths]
                sensor.silence.hear(key, math.nan)
        return restarted, retuned

    def _restart(self, key: str, old: Sensor, has_new_times: bool) -> None:
        if old.silence:
            old.silence.heard.pop(key, None)
        new = self._add(key, introspection.afresh(old.monitor, checked_options(self.plan.options_for(key))))
        new.clock, new.alerts = old.clock, old.alerts
        if old.silence and new.silence and not has_new_times:  # it may never send again, and that is an outage
            new.monitor.advance(introspection.last_heard(old.monitor))
            new.silence.hear(key, math.nan)

    def catch_up(self) -> list[Report]:
        """Once all is restored: the alerts in the journal's readings that the run which saved them did not give."""
        untold, self._replay = self._replay.untold(), Replay()
        if untold:
            self._journal = None  # the next save must be whole, or another start would find them again
        with self.lock:
            return [shown for key, alert in untold for shown in self._report(key, alert)]

    def take(self, rows: Rows, waited: float) -> list[Report]:
        """`waited` is the wall time spent listening to a live source since the last call."""
        with self.lock:
            reports: list[Report] = []
            self.extra_keys = []
            for silence in self._silences.values():
                silence.listen(waited)
            if rows.values:
                reports += self._take_one_series(rows) if rows.keys is None else self._take_fleet(rows, rows.keys)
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
        if sensor.survey:
            sensor.survey.add(np.array(rows.values), np.array(rows.seconds) if sensor.silence else None)
        if sensor.pace and rows.seconds:
            times = (t for value, t in zip(rows.values, rows.seconds, strict=True) if not math.isnan(value + t))
            if any(map(sensor.pace.is_known_after, times)):
                self._judge_pace(NO_KEY, sensor, sensor.pace)
        return [shown for alert in alerts for shown in self._report(NO_KEY, alert)]

    def _take_fleet(self, rows: Rows, keys: list[str]) -> Iterator[Report]:
        """In bulk where that gives the same as row by row."""
        clock, silences = rows.clocks[0], tuple(self._silences.values())
        if len(keys) < _FEWEST_BULK_ROWS or rows.clocks.count(clock) < len(keys):
            yield from self._take_keyed(rows)
            return
        values, seconds = np.array(rows.values), None if rows.seconds is None else np.array(rows.seconds)
        latest = None if seconds is None else np.fmax.accumulate(np.nan_to_num(seconds, nan=-math.inf))
        start = 0
        while start < len(keys):
            calm_until = min((each.calm_until for each in silences), default=math.inf)
            stop = len(keys) if latest is None else max(int(np.searchsorted(latest, calm_until)), start)
            own, enough = keys[start:stop], max(_BULK_ROWS_EACH * len(self.by_key), _FEWEST_BULK_ROWS)
            if len(own) < enough:
                stop = start + max(len(own), enough // _BULK_ROWS_EACH)
            if len(own) < enough or not all(each and each.clock == clock for each in map(self.by_key.get, set(own))):
                yield from self._take_keyed(rows.part(start, stop))
            else:
                if self._journal is not None:
                    times = rows.seconds[start:stop] if rows.seconds else repeat(None)
                    self._journal += zip(own, rows.values[start:stop], times, strict=False)
                part = values[start:stop], None if seconds is None else seconds[start:stop]
                for key, alert in take_by_sensor(own, *part, self.by_key, silences, self._judge_pace):
                    yield from self._report(key, alert)
            start = stop

    def _take_keyed(self, rows: Rows) -> Iterator[Report]:
        """A usual row makes few calls."""
        find, silences, journal = self.by_key.get, tuple(self._silences.values()), self._journal
        lowest, highest = -LARGEST_READING, LARGEST_READING
        previous = seen_twice = nan = math.nan
        for key, value, t, clock in zip(
            rows.keys or (), rows.values, rows.seconds or repeat(None), rows.clocks, strict=False
        ):
            sensor = known = find(key)
            if sensor is None:
                if len(self.by_key) >= self._max_keys:
                    self.extra_keys.append(key)
                    continue
                sensor = self._add(key)
            if clock != sensor.clock:
                self._change_clock(key, sensor, clock)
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
            if sensor.survey is not None:
                sensor.survey.add_one(value, None if silence is None else t)
            if alert is not None:
                yield from self._report(key, alert)

    @staticmethod
    def _change_clock(key: str, sensor: Sensor, clock: Clock) -> None:
        is_sending = sensor.silence is not None and key in sensor.silence.heard
        if clock == "arrival" and is_sending:
            sensor.left_clock_at = introspection.last_heard(sensor.monitor)
        sensor.clock = clock

    def _judge_pace(self, key: str, sensor: Sensor, pace: Pace) -> None:
        sensor.pace, window = None, sensor.options["window"]
        has_verdict = sensor.monitor.state not in ("warming", "stale")
        if not has_verdict and window not in self.short_windows and (advice := pace.advice()):
            self.short_windows.add(window)
            whose = "" if key == NO_KEY else f" of {quoted(key)}"
            self._notify(f"the window {window}{whose} is too short for {advice}")

    def _report_silence(self, silence: Silence) -> Iterator[Report]:
        for key, silent_for in chain(list(silence.overdue()), silence.standing()):
            monitor = self.by_key[key].monitor
            heard = introspection.last_heard(monitor)
            now = heard + silent_for
            if now - heard < silent_for:  # the sum was rounded down, perhaps to less than a window
                now = math.nextafter(now, math.inf)
            # These times are on the sensor's own clock. The first says so, lest an earlier backlog pass for a lag.
            for t in (heard, now) if math.isfinite(heard) else ():
                while alert := self._advance(key, monitor, t):  # a call gives one, and an outage may be behind it
                    yield from self._report(key, alert)

    def _advance(self, key: str, monitor: Monitor, t: float) -> Alert | None:
        if self._journal is not None:
            self._journal.append((key, None, t))
        return monitor.advance(t)

    def _report(self, key: str, alert: Alert) -> Iterator[Report]:
        sensor = self.by_key[key]
        if _comes_of_new_clock(sensor, alert):
            self._withheld.append((key, alert.kind))
            return
        shown = report(key, alert, sensor.clock)
        sensor.alerts[alert.kind] += 1
        sensor.last_alert = LastAlert(alert.kind, shown.sentence, alert.t if sensor.silence else alert.n)
        sensor.survey = sensor.survey or self.hints.survey(key, sensor.options)
        self._newly_alerted.add(key)
        yield shown

    @property
    def can_dump_changes(self) -> bool:
        return self._journal is not None

    def dump(self, *, whole: bool) -> Record | None:
        """A whole dump goes with the bytes of the monitors, in order. Changes are the readings taken since."""
        journal, self._journal = [] if whole else self._journal, []
        withheld, self._withheld = [] if whole else self._withheld, []
        assert journal is not None
        if not (whole or journal):
            return None
        sensors = self.by_key if whole else {key: self.by_key[key] for key, _, _ in journal}
        alerted, self._newly_alerted = sensors if whole else self._newly_alerted, set()
        return {
            "keys": {key: [sensor.clock, sensor.alerts] for key, sensor in sensors.items()},
            "journal": journal,
            "withheld": withheld,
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
            if record["journal"]:  # its alerts went out before it was saved
                self._replay.told[key] += Counter(alerts) - sensor.alerts
            sensor.clock, sensor.alerts = clock, Counter(alerts)
        for key, kind in record.get("withheld", []):
            self._replay.told[key][kind] += 1
        for key, value, t in record["journal"]:
            sensor = self.by_key[key]
            if alert := sensor.monitor.advance(t) if value is None else sensor.monitor.update(value, t):
                self._replay.raised.append((key, alert))
            sensor.late = sensor.monitor.late
        # The first release had one window for all sensors, and kept no alerts.
        dumps = record["silences"] if "silences" in record else filter(None, [record["silence"]])
        for silence, dump in zip(self._silences.values(), dumps, strict=True):
            silence.restore(dump)
        for key, last in record.get("last_alerts", {}).items():
            self.by_key[key].last_alert = LastAlert(*last)
