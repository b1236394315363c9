"""Whether the signal will reach its limit within the horizon."""

from .._results import Kind

SURE = 2.5  # standard errors of the rate, both to page and to take it back
LASTING = 1 / 32  # of a window that a forecast must hold for. A step looks like a steep slope for a few bins.
FEWEST_BINS = 4.0
CLEAR = 1.25  # horizons, so that a forecast at just one does not flap
CALM = 4.0  # times as long, to take an alert back


class Limit:
    """The safe side of the limit is the one on which the signal is first found. Times are in bin widths."""

    def __init__(self, value: float, horizon: float, length: float) -> None:
        self.value, self.horizon = value, horizon
        self.lasting = max(LASTING * length, FEWEST_BINS)
        self.side = 0  # the sign of the way to the limit
        self.is_near = False
        self.held = 0.0  # how long the forecast has said otherwise

    def notice(self, distance: float, slope: float, stderr: float, heading: int, elapsed: float) -> Kind | None:
        """`distance` is from the level to the limit, and `heading` the sign of the newest leg."""
        if not self.side:
            self.side = 1 if distance >= 0 else -1
        left, speed = self.side * distance, self.side * slope
        if self.is_near:
            differs = left > max(speed + SURE * stderr, 0.0) * CLEAR * self.horizon
        else:
            differs = left <= 0 or (heading == self.side and left <= (speed - SURE * stderr) * self.horizon)
        self.held = self.held + elapsed if differs else 0.0
        if self.held < self.lasting * (CALM if self.is_near else 1):
            return None
        self.is_near, self.held = not self.is_near, 0.0
        return "limit" if self.is_near else "recovered"
