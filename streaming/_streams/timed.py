"""A window of so much time. Bins are equal stretches of it, so a burst of readings does not outweigh a quiet hour."""

import math
from dataclasses import replace
from typing import Any

from .._input.times import Times, in_form_of
from .._input.values import LARGEST_READING, Floats, float_view
from .._intake.open_bin import OpenBin
from .._intake.spikes import SpikeFilter
from .._intake.timeline import LEAP, SLACK, Timeline
from .._options import Options
from .._results import Alert, State
from .._verdict.tracker import Tracker
from .._verdict.window import FEWEST_KEPT, estimate_from
from .stream import Stream

BOOT_READINGS = 2


class TimedStream(Stream):
    def __init__(self, options: Options) -> None:
        super().__init__(options, OpenBin(0, None))
        self.open.slack = SLACK * options.window
        self.timeline = Timeline(options.window)

    def take(self, value: float, seconds: float, t: Any) -> Alert | None:
        if self.is_routine and self.open.add_at(value, seconds):
            return None
        if math.isnan(seconds) or not abs(value) <= LARGEST_READING:
            self.open.skipped += 1
            return None if self.timeline.is_wild(self.open.newest, seconds) else self.advance(seconds, t)
        alert = self._release(seconds, t) if self.timeline.holding else None
        timeline, newest = self.timeline, self.open.newest
        if not timeline.started:
            self._restart(value, seconds)
        elif seconds < newest - self.open.slack:
            if timeline.stepped_back(newest, seconds):
                timeline.abandoned = newest
                self._restart(value, seconds)
            else:
                self.late += 1
        elif seconds - newest > LEAP * timeline.window:
            timeline.held_value, timeline.held_at = value, seconds
        else:
            alert = self._place(value, seconds, t, quiet=alert is not None) or alert
        # The reading that raised an alert counts in it, though it lies in the next bin.
        return alert and replace(alert, n=self.n)

    def take_many(self, values: Floats, times: Times | None) -> list[Alert]:
        assert times is not None
        readings, seconds, alerts, i = float_view(values), float_view(times.seconds), [], 0
        while (i := self.open.fill_at(readings, seconds, i) if self.is_routine else i) < len(readings):
            # Fetching a time from a data frame is slow, so alerts are raised in seconds and converted after.
            if alert := self.take(readings[i], seconds[i], seconds[i]):
                t = times.supplied(i)
                alerts.append(replace(alert, t=t, onset=in_form_of(t, alert.onset)))
            i += 1
        return alerts

    def advance(self, seconds: float, t: Any) -> Alert | None:
        if math.isnan(seconds):
            return None
        timeline = self.timeline
        heard = timeline.last_heard(self.open.newest, seconds)
        if seconds - timeline.lag < heard:  # the sensor has caught up
            timeline.lag = 0.0
        seconds -= timeline.lag
        if seconds > heard:
            timeline.now = max(timeline.now, seconds)
        if seconds - heard < timeline.window:
            return None
        timeline.stale = True
        return self._silence(heard, t)

    def oldest(self) -> float:
        timeline = self.timeline
        if not timeline.started:
            return math.inf
        now = max(self.open.newest, timeline.now, timeline.held_at if timeline.holding else -math.inf)
        return timeline.position(now - timeline.window)

    def open_position(self) -> float:
        return self.timeline.index + min(self.open.elapsed / self.open.count / self.timeline.width, 1 - 1e-6)

    def onset(self, position: float, label: float, t: Any) -> Any:
        seconds = self.timeline.seconds(position)
        return in_form_of(t, round(seconds, 0) if self.timeline.width >= 1 else seconds)

    @property
    def is_routine(self) -> bool:
        timeline = self.timeline
        return not (timeline.behind or timeline.holding or timeline.now > -math.inf)

    @property
    def n(self) -> int:
        return self.open.n + self.timeline.holding

    @property
    def state(self) -> State:
        timeline, bins = self.timeline, self.tracker.window.bins
        if timeline.stale and not (timeline.holding and timeline.now < timeline.held_at + timeline.window):
            return "stale"
        return self.tracker.state if bins.size - bins.first_after(self.oldest()) >= FEWEST_KEPT else "warming"

    def _silence(self, heard: float, t: Any) -> Alert | None:
        if self.incidents.notice("stale", 0, False, 0.0) is None:
            return None
        nothing = estimate_from(None, None, self.alpha, self.group_size, 0, "stale")
        return Alert("drift", "stale", None, self.n, t, in_form_of(t, heard), nothing)

    def _release(self, seconds: float, t: Any) -> Alert | None:
        """Accept the reading that leapt ahead if the one at `seconds` has followed it; otherwise its time was wrong."""
        timeline, newest = self.timeline, self.open.newest
        value, at = timeline.held_value, timeline.held_at
        timeline.held_value = timeline.held_at = math.nan
        if seconds - newest < at - seconds:
            self.late += 1
            return None
        if at - newest < timeline.window:
            return self._place(value, at, t, quiet=False)
        # Coming back from a replay of old readings is no outage, and nor is a clock being set just after boot.
        is_outage = abs(at - timeline.abandoned) >= timeline.window and self.open.n > BOOT_READINGS
        alert = self._silence(newest, t) if is_outage else None
        self._restart(value, at)
        return alert

    def _place(self, value: float, seconds: float, t: Any, quiet: bool) -> Alert | None:
        timeline, open_bin = self.timeline, self.open
        timeline.note_reading(seconds)
        self.incidents.resume()
        if open_bin.add_at(value, seconds):
            return None
        open_bin.close(self.tracker.window.bins, self.open_position(), 0.0)
        self._open_at(max(math.floor(timeline.position(seconds)), timeline.index + 1), value, seconds)
        # One call gives one alert. What a second bin shows is seen again when the next one closes.
        return None if quiet else self.bin_closed(float(timeline.index), t)

    def _restart(self, value: float, seconds: float) -> None:
        timeline, open_bin = self.timeline, self.open
        if timeline.started:
            open_bin.close(self.tracker.window.bins, 0.0, 0.0)
            open_bin.spikes = SpikeFilter()
            self.tracker = Tracker(self.options, open_bin.spikes)
        self.closed_at = 0.0
        timeline.origin = open_bin.newest = seconds
        timeline.note_reading(seconds)
        self._open_at(0, value, seconds)

    def _open_at(self, index: int, value: float, seconds: float) -> None:
        self.timeline.index = index
        self.open.opens = self.timeline.seconds(index)
        self.open.closes = max(self.timeline.seconds(index + 1), math.nextafter(seconds, math.inf))
        self.open.add_at(value, seconds)
