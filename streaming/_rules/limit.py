"""`limit`, `floor` and `ceiling`: the signal will reach this value within the horizon, or has."""

from math import floor, sqrt

from .. import _conventions
from .._describe.trend import Trend
from .._options import Options
from .._results import Estimate, Forecast, Kind
from .._results.forecast import forecast_in_words, time_to_cover
from .._verdict.summary import rate_reach
from .look import Look
from .rule import Rule

LASTING, HABIT = _conventions.LASTING, _conventions.HABIT
SIDES = {"limit": 0, "floor": -1, "ceiling": 1}  # the sign of the way there. A `limit` finds its own.
# A trend warns only once it has lasted this share of the horizon, or of the window if that is shorter. A step or a
# burst is over sooner. One that follows a faster move must last twice as long, to show whether it levels off.
SHORTEST_TREND = 1.0 / 16
# Wander makes short slopes that do not go on. So to warn a time T ahead, a slope of span S in a window W needs this
# many standard errors, times √(T/S − T/W), beyond those of its interval.
EXTRAPOLATION = 5.0
CONFIRMATION = 1.0 / 64  # of the horizon for which a forecast must hold
SCREENED = 1.5  # horizons that the screen looks ahead, since it goes by the newest bin and not by the level
CHECKS_A_HORIZON = 4.0  # at least so often, an open incident is checked against the trend
RECOVERY = 1.25  # times the horizon and the distance that warned, so that a signal on the edge does not flap
# The date is news again if the time left is under half of what was told, and has lost a quarter of the horizon.
NEARER, LEAST_LOSS = 0.5, 0.25


class Limit(Rule):
    def __init__(self, name: str, options: Options) -> None:
        Rule.__init__(self, name, options, "limit")
        self.horizon, self.window, self.side = options.horizon_bins, options.bins, SIDES[name]
        self.errors = rate_reach(options.confidence)
        # What the last look found.
        self.has_reached, self.left, self.expected, self.likely_side = False, 0.0, float("inf"), self.side
        # What has been told: that the bound is reached; the distance at the warning; and the time left, counting down.
        self.is_told, self.warned_at, self.promised = False, 0.0, self.horizon
        self.reading = self.bound  # the one that reached it
        # The time since the last incident, and how many have come each soon after the one before.
        self.calm, self.in_a_row = 0.0, 0

    def saved(self) -> dict[str, type]:
        told = {"is_told": bool, "warned_at": float, "promised": float, "calm": float, "in_a_row": int}
        return Rule.saved(self) | {"side": int, "reading": float} | told

    def holds(self, look: Look, elapsed: float) -> bool:
        """Three readings in a row have reached the bound, or the trend will within the horizon."""
        self.promised -= elapsed
        self.calm = 0.0 if self.is_firing else self.calm + elapsed
        has_passed = self.side != 0 and look.has_passed(self.bound, self.side)
        self.has_reached = has_passed and not self._is_excused(look)
        self.left, self.expected = 0.0, float("inf")
        if self.has_reached and not (self.is_firing and self.is_told):
            self.reading = look.newest_reading()
        if not (look.has_figures and self._needs_trend(look, elapsed)):
            return self.has_reached or self.is_firing
        figures, side = look.figures(), self._find_side(look)
        self.left = self._left_from(look.tracker.level(figures, look.now), side, look)
        self.expected = self._time_left(figures.trend, side)
        if self.has_reached or (self.left <= 0 and self.held > 0 and not self.is_firing):
            return True
        return self._may_get_there(figures.trend, side) if self.is_firing else self.expected <= self.horizon

    def _is_excused(self, look: Look) -> bool:
        """Whether the sensor often swings so far and comes back, and its recent mean is short of the bound.

        A declared cycle that takes the readings over half of the way there is no excuse, but the cause.
        """
        return look.is_usual(self.side) and self._left_from(look.recent_mean(), self.side, look) > look.peak(self.side)

    def _needs_trend(self, look: Look, elapsed: float) -> bool:
        """An incident that stands is checked less often, and a distant limit not at all."""
        if self.is_firing and not self.held:
            step = min(2 * self.lasting, self.horizon / CHECKS_A_HORIZON)
            return not self.has_reached and floor(self.promised / step) != floor((self.promised + elapsed) / step)
        return self.has_reached or self.held > 0 or self._may_be_near(look)

    def _may_be_near(self, look: Look) -> bool:
        if not self.side:
            return True
        bins, speed = look.tracker.bins, look.most_slope if self.side > 0 else -look.least_slope
        return self._left_from(bins.value[bins.size - 1], self.side, look) <= max(speed, 0.0) * SCREENED * self.horizon

    def _find_side(self, look: Look) -> int:
        """The safe side of a `limit` is that of the readings' mean, at the first verdict or the first warning."""
        if not self.side:
            bins = look.tracker.bins
            self.likely_side = 1 if look.distance(bins.mean_value(0, bins.size), self.bound) >= 0 else -1
            self.side = 0 if look.tracker.state == "warming" else self.likely_side
        return self.side or self.likely_side

    def _left_from(self, level: float, side: int, look: Look) -> float:
        """The distance to the bound. Under a declared cycle, it is that of the peaks."""
        return side * look.distance(level, self.bound) - look.peak(side)

    def _time_left(self, trend: Trend, side: int) -> float:
        """Along the trend, if that is sure enough to warn by; otherwise infinite."""
        speed = side * trend.slope
        shortest = SHORTEST_TREND * min(self.horizon, self.window) * (2 if trend.is_slowing() else 1)
        is_young = not trend.is_settled or trend.span < shortest
        if is_young or speed <= self.errors * trend.slope_error:
            return float("inf")
        time = time_to_cover(self.left, speed, side * trend.curvature, trend.span)
        errors = self.errors + EXTRAPOLATION * sqrt(max(time / trend.span - time / self.window, 0.0))
        return time if speed > errors * trend.slope_error else float("inf")

    def _may_get_there(self, trend: Trend, side: int) -> bool:
        """At the top of the rate's interval."""
        speed = side * trend.slope + self.errors * trend.slope_error
        return time_to_cover(self.left, speed, side * trend.curvature, trend.span) <= RECOVERY * self.horizon

    def wait(self) -> float:
        if not self.is_firing:
            return 0.0 if self.has_reached else CONFIRMATION * self.horizon
        if self.in_a_row >= HABIT:  # bursts or a cycle keep bringing it back, and it would flap
            return self._memory()
        # A signal that only pauses on its way is still on the same approach, until its date has gone by.
        is_over = self.left > RECOVERY * self.warned_at or self.promised < 0
        return 2 * self.lasting if is_over else LASTING * self.window

    def _memory(self) -> float:
        """An incident that comes within this time of the last is the same trouble again."""
        return self.window if self.is_told else min(self.horizon, self.window)

    def open(self) -> None:
        Rule.open(self)
        self.side = self.side or self.likely_side
        self.is_told, self.warned_at = self.has_reached, max(self.left, 0.0)
        self.in_a_row = self.in_a_row + 1 if self.calm < self._memory() else 1
        self.promised = 0.0 if self.has_reached else min(self.expected, self.horizon)

    def further_alert(self) -> str | None:
        if self.is_told:
            return None
        if self.has_reached:
            self.is_told = True
            return "limit" if self.promised < -self.horizon else "drift"  # so old a warning is no longer in mind
        if self.expected < min(NEARER * self.promised, self.promised - LEAST_LOSS * self.horizon):
            self.promised = self.expected
            return "nearer"
        return None

    def way(self) -> int:
        return self.side

    def forecast(self, kind: Kind, found: Estimate) -> Forecast | None:
        return None if kind == "recovered" or self.is_told else found.forecast(self.bound)

    def news(self, kind: Kind, found: Estimate, is_follow_up: bool) -> str:
        what, forecast = f"the {self.name} of {self.bound:,.12g}", self.forecast(kind, found)
        if kind == "recovered":
            return f"Recovered, clear of {what}"
        if forecast is not None:
            start = "Will now" if is_follow_up else "Will"
            return f"{start} reach {what} in about {forecast_in_words(forecast, found._per_second, found._axis)}"
        if not self.is_told:
            return f"Is nearing {what}"
        if found.level is None or self.side * (found.level - self.bound) >= 0:
            return f"Has reached {what}"
        return f"Has reached {what}. A reading was {self.reading:,.6g}, though the level is still short of it"
