"""A window of so much time. Bins are equal stretches of it, so a burst of readings does not outweigh a quiet hour."""

from dataclasses import replace
from math import fabs, floor, isnan, nextafter
from typing import Any

from .._conventions import FEWEST_FOR_TREND
from .._input.times import NUMBERS, Times, in_form_of, warn_of_unit
from .._input.values import LARGEST_READING, Floats, float_view
from .._intake.open_bin import OpenBin
from .._intake.spikes import LONG_GAP
from .._intake.timeline import Timeline
from .._intake.unwinding import unwinder_for
from .._options import Options
from .._results import Alert, State
from .._verdict.states import FEWEST_KEPT
from .stream import Stream

LARGEST = LARGEST_READING
NEVER = float("inf")
NO_READING = float("nan")
BOOT_READINGS = 2
SPARSE = 2.0  # readings in a bin, or bins since the last one closed
SETTLED = 6.0  # windows of one held value, after which more of them change nothing


class TimedStream(Stream):
    def __init__(self, options: Options) -> None:
        super().__init__(options, OpenBin(0, 0, None, unwinder_for(options.resets, options.wrap, options.top_up)))
        self.hold = options.hold or 0.0
        self.timeline = Timeline(options.window, options.width, self.hold)
        self.long_gap = options.period * LONG_GAP if options.period and not self.hold else NEVER
        self.open.slack = self.timeline.slack

    def take(self, value: float, seconds: float, t: Any) -> Alert | None:
        if self.adds_quietly(value, seconds):
            return None
        if isnan(seconds) or not fabs(value) <= LARGEST:
            self.open.skipped += 1
            return None if self.timeline.is_wild(self.open.newest, seconds) else self.advance(seconds, t)
        alert = self._release(seconds, t) if self.timeline.is_waiting() else None
        timeline, newest = self.timeline, self.open.newest
        if not timeline.is_started():
            self._restart(value, seconds)
        elif seconds < newest - self.open.slack:
            if timeline.stepped_back(newest, seconds):
                timeline.abandoned = newest
                self._restart(value, seconds)
            else:
                self.late += 1
        elif seconds - newest > timeline.leap:
            timeline.leapt_value, timeline.leapt_at, timeline.is_doubted = value, seconds, False
        elif self.open.opens - seconds > timeline.window:  # a wrong time filled the window with the held reading
            self._restart(value, seconds)
        else:
            alert = self._place(value, seconds, t, alert is None) or alert
        # The reading that raised an alert counts in it, though it lies in the next bin.
        return alert if alert is None or alert.n == self.n() else replace(alert, n=self.n())

    def adds_quietly(self, value: float, seconds: float) -> bool:
        return self.is_routine() and not self.open.may_cross() and self.open.add_at(value, seconds)

    def take_many(self, values: Floats, times: Times | None) -> list[Alert]:
        assert times is not None
        readings, seconds, alerts, i = float_view(values), float_view(times.seconds), [], 0
        while (i := self.open.fill_at(readings, seconds, i) if self.is_routine() else i) < len(readings):
            if alert := self.take(readings[i], seconds[i], seconds[i]):
                alerts.append(self.retimed(alert, times.supplied(i), seconds[i]))
            i += 1
        return alerts

    def advance(self, seconds: float, t: Any) -> Alert | None:
        if isnan(seconds):
            return None
        timeline, alert = self.timeline, None
        if self.hold and timeline.is_waiting() and seconds >= timeline.leapt_at:
            alert = self._release(seconds, t)  # the next reading, which would confirm the leap, may be long in coming
        timeline.is_doubted = timeline.leapt_at - seconds > timeline.patience
        heard = timeline.last_heard(self.open.newest, seconds)
        if seconds - timeline.lag < heard:  # the sensor has caught up
            timeline.lag = 0.0
        seconds -= timeline.lag
        if seconds > heard:
            timeline.now = max(timeline.now, seconds)
        if seconds - heard < timeline.patience:
            return self._let_stand(seconds, t, alert is None) or alert
        timeline.stale = True
        return alert or self._let_stand(heard + self.hold, t, True) or self.silence(in_form_of(t, heard), t)

    def oldest(self) -> float:
        timeline = self.timeline
        if not timeline.is_started():
            return NEVER
        now = max(self.open.newest, timeline.now, timeline.leapt_at if timeline.may_have_leapt() else -NEVER)
        return timeline.position(now - timeline.window)

    def newest(self) -> float:
        return max(self.timeline.position(self.open.newest), self.tracker.now)

    def open_position(self) -> float:
        return self.timeline.index + min(self.open.elapsed / self.open.count / self.width, 1 - 1e-6)

    def onset(self, position: float, label: float, t: Any) -> Any:
        seconds = self.timeline.seconds(position)
        return in_form_of(t, round(seconds, 0) if self.width >= 1 else seconds)

    def is_routine(self) -> bool:
        timeline = self.timeline
        is_ahead = timeline.now > -NEVER or self.open.opens - self.open.newest > timeline.window
        return not (timeline.behind or timeline.is_waiting() or is_ahead)

    def n(self) -> int:
        return self.open.n + int(self.timeline.is_waiting())

    def unbinned(self) -> float:
        """A bin closes only when a later reading comes, so a sparse sensor's bins are a reading behind."""
        bins = self.tracker.bins
        if self.open.count == self.open.repeats or bins.size == 0 or self.tracker.holds_periods:
            return NO_READING
        position = self.timeline.position(self.open.newest)
        if bins.readings >= SPARSE * bins.size and position - bins.position[bins.size - 1] <= SPARSE:
            return NO_READING
        return self.open.standing - (0.0 if self.tracker.cycle is None else self.tracker.cycle.at(position))

    def is_stale(self) -> bool:
        timeline = self.timeline
        return timeline.stale and not (
            timeline.may_have_leapt() and timeline.now < timeline.leapt_at + timeline.patience
        )

    def state(self) -> State:
        bins = self.tracker.bins
        if self.is_stale():
            return "stale"
        fewest = FEWEST_FOR_TREND if self.tracker.state == "warming" else FEWEST_KEPT
        has_enough = bins.size - bins.first_after(self.oldest()) >= fewest
        return self.tracker.reported_state(self.newest(), self.unbinned()) if has_enough else "warming"

    def _release(self, seconds: float, t: Any) -> Alert | None:
        """Accept the reading that leapt ahead if the time `seconds` has followed it; otherwise its time was wrong."""
        timeline, newest = self.timeline, self.open.newest
        value, at = timeline.leapt_value, timeline.leapt_at
        timeline.leapt_value = timeline.leapt_at = float("nan")
        if seconds - newest < at - seconds:
            self.late += 1
            return None
        # Coming back from a replay of old readings is no outage, and nor is a clock being set just after boot.
        is_outage = at - newest >= timeline.patience and fabs(at - timeline.abandoned) >= timeline.window
        is_outage = is_outage and (self.open.n > BOOT_READINGS or at - newest < timeline.wildest)
        alert = self._let_stand(newest + self.hold, t, True)
        if is_outage and alert is None:
            alert = self.silence(in_form_of(t, newest), t)
        if at - newest < self.hold + timeline.window:
            return self._place(value, at, t, alert is None) or alert
        self._restart(value, at)
        return alert

    def _place(self, value: float, seconds: float, t: Any, may_alert: bool) -> Alert | None:
        alert = self._let_stand(min(seconds, self.open.newest + self.hold), t, may_alert) if self.hold else None
        if seconds - self.open.newest > self.long_gap:
            self.open.spikes.expect_jump()
        self.timeline.note_reading(seconds)
        self.incidents.resume(self.tracker)
        if self.open.add_at(value, seconds):
            return alert or (self.of_crossing(t) if may_alert else None)
        was_empty = self.open.count == 0
        if not was_empty:
            self._close()
        self._open_at(max(float(floor(self.timeline.position(seconds))), self.timeline.index + 1.0), seconds)
        self.open.add_at(value, seconds)
        return alert if was_empty else self.bin_closed(self.timeline.index, t, may_alert and alert is None) or alert

    def _let_stand(self, until: float, t: Any, may_alert: bool) -> Alert | None:
        """With `hold`, close the bins that end by `until`. The last reading stands for those that have none."""
        timeline, alert = self.timeline, None
        settled = timeline.index + SETTLED * self.tracker.length
        while self.hold and timeline.is_started() and self.open.closes <= until:
            if self.open.count == 0:
                self.open.repeat()
            self._close()
            closed, index = self.open.closes, timeline.index + 1.0
            self._open_at(index, closed)
            if may_alert and alert is None:
                alert = self._alert_while_standing(closed, t)
            else:
                self.bin_closed(index, t, False)
            if index >= settled:
                index = max(index, float(floor(timeline.position(until) - 2 * self.tracker.length)))
                self._open_at(index, closed)
                settled = NEVER
        return alert

    def _alert_while_standing(self, seconds: float, t: Any) -> Alert | None:
        """It is dated and figured at the bin that raises it, however much later the caller has come."""
        timeline = self.timeline
        clock = timeline.now, timeline.stale, timeline.leapt_at
        timeline.now, timeline.stale, timeline.leapt_at = seconds, False, float("nan")
        alert = self.bin_closed(timeline.index, t, True)
        timeline.now, timeline.stale, timeline.leapt_at = clock
        return alert and replace(alert, t=in_form_of(t, seconds))

    def _close(self) -> None:
        real = float(self.open.count - self.open.repeats)
        self.open.close(self.tracker.bins, self.open_position(), real)

    def _restart(self, value: float, seconds: float) -> None:
        before = self.timeline.origin
        if self.timeline.is_started():
            self.start_afresh()
        self.timeline.origin = self.open.newest = seconds
        self.timeline.note_reading(seconds)
        self.incidents.resume(self.tracker)
        self._open_at(0.0, seconds)
        self.open.add_at(value, seconds)
        if self.family == NUMBERS and not self.options.axis:
            warn_of_unit(seconds, before)

    def _open_at(self, index: float, seconds: float) -> None:
        self.timeline.index = index
        self.open.opens = self.timeline.seconds(index)
        self.open.closes = max(self.timeline.seconds(index + 1), nextafter(seconds, NEVER))
