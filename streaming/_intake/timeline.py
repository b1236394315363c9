"""The clock of a duration window, which must outlast late readings, gaps, and timestamps that are plainly wrong."""

import math

from .._window.bins import MOST_BINS

# All in windows.
SLACK = 1 / 128  # a reading further behind the newest than this is late
LEAP = 1 / 4  # one further ahead than this waits for the next reading to confirm it
WILD = 100  # so does a time this far ahead that comes without a reading
STEP_BACK = 1 / 2  # a clock less far behind than this soon catches up, and is waited for
STEP_BACK_SPAN = 1 / 16
STEP_BACK_READINGS = 16  # this many in a row, over that span, mean a new clock rather than stragglers


class Timeline:
    def __init__(self, window: float) -> None:
        self.window = window
        self.width = window / MOST_BINS
        self.origin = math.nan  # the time of position 0
        self.index = 0  # of the open bin
        self.heard = -math.inf  # the first time seen at all, for a sensor that never sends a number
        self.now = -math.inf  # the latest time known since the last accepted reading
        self.lag = 0.0  # of the sensor's clock behind the caller's, if that is a window or more
        self.wild = math.inf  # an unconfirmed, absurdly distant time that came without a reading
        self.stale = False
        self.held_value = self.held_at = math.nan
        self.behind = 0
        self.behind_since = 0.0
        self.abandoned = -math.inf  # where the clock stood before it last stepped back

    @property
    def started(self) -> bool:
        return not math.isnan(self.origin)

    @property
    def holding(self) -> bool:
        return not math.isnan(self.held_at)

    def position(self, seconds: float) -> float:
        return (seconds - self.origin) / self.width

    def seconds(self, position: float) -> float:
        return self.origin + position * self.width

    def last_heard(self, newest: float, seconds: float) -> float:
        """When the last reading before `seconds` came."""
        if self.holding and self.held_at <= seconds:
            return self.held_at
        if self.heard == -math.inf:
            self.heard = seconds
        return newest if self.started else self.heard

    def is_wild(self, newest: float, seconds: float) -> bool:
        """Note the time of a skipped reading. True if it is absurdly far ahead, and the first such."""
        is_far = self.started and seconds - max(newest, self.now) > WILD * self.window
        wild, self.wild = is_far and seconds < self.wild, seconds if is_far else math.inf
        return wild

    def note_reading(self, seconds: float) -> None:
        if self.now > -math.inf:
            lag = self.now + self.lag - seconds
            self.lag = lag if lag >= self.window else 0.0
        self.behind, self.now, self.stale = 0, -math.inf, False

    def stepped_back(self, newest: float, seconds: float) -> bool:
        """Note a late reading. True if the late readings have become a clock of their own."""
        if not self.behind or seconds < self.behind_since:
            self.behind, self.behind_since = 0, seconds
        self.behind += 1
        return (
            self.behind >= STEP_BACK_READINGS
            and seconds - self.behind_since >= STEP_BACK_SPAN * self.window
            and newest - seconds > STEP_BACK * self.window
        )
