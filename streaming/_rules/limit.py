"""`limit`, `floor` and `ceiling`: the signal will reach this value within the horizon, or has."""

import math
from typing import ClassVar

from .. import _words
from .._conventions import LASTING, SHORTEST_SPAN
from .._options import Options
from .._results import Estimate, Kind
from .look import Look
from .rule import Rule

SIDES = {"limit": 0, "floor": -1, "ceiling": 1}  # the sign of the way there. A `limit` takes it from its first verdict.
PROVEN = 1 / 32  # of the horizon for which a new pace must give the forecast, so a far one needs more
KEPT_UP = 0.7  # of the pace, in the newest bins and through the proof. With less it was a step, or is levelling off.
RECOVERY = 1.25  # horizons, so that a forecast at just one does not flap


class Limit(Rule):
    kind = "limit"
    saved: ClassVar = Rule.saved | {"side": int, "beyond": float, "pace": float, "warned_at": float, "is_told": bool}

    def __init__(self, name: str, options: Options) -> None:
        super().__init__(name, options)
        self.horizon, self.side = (options.horizon or options.window) / options.width, SIDES[name]
        self.proof = min(max(PROVEN * self.horizon, self.lasting), max(options.bins / 4, self.lasting))
        self.beyond = 0.0  # how long the level has been past the bound
        self.pace = 0.0  # when the proof began
        self.warned_at = 0.0  # the distance that was left then
        self.is_told = False  # that the bound has been reached
        self._has_retreated = self._is_proven = False  # by the last look

    def holds(self, look: Look, elapsed: float) -> bool:
        distance = look.distance(self.bound) if self.side or look.tracker.state != "warming" else None
        if distance is None:
            return self.is_firing
        self.side = self.side or (1 if distance >= 0 else -1)
        left = self.side * distance
        is_first_look = look.tracker.bins.size <= SHORTEST_SPAN  # then it has never been safe
        self.beyond = 0.0 if left > 0 else math.inf if is_first_look else self.beyond + elapsed
        if self.is_firing:
            self._has_retreated = left > self.warned_at
            return left <= max(self.side * look.rate + look.reach, 0.0) * RECOVERY * self.horizon or left <= 0
        speed = self.side * look.sure_rate
        self.warned_at, self.is_told = max(left, 0.0), left <= 0
        if self._has_reached() or not (speed > 0 and left <= speed * self.horizon):
            return self._has_reached()
        if not self.held or speed < KEPT_UP * self.pace:
            self.held, self.pace = 0.0, speed
        self._is_proven = look.age >= LASTING * self.options.bins
        return look.fastest_lately(self.side, max(self.proof / 2, look.age / 4)) >= KEPT_UP * speed

    def _has_reached(self) -> bool:
        """A sag or a burst that goes past the bound is back sooner."""
        return self.beyond >= 2 * self.lasting

    def wait(self) -> float:
        if self.is_firing:  # a signal that only pauses on its way is still on the same approach
            return 2 * self.lasting if self._has_retreated else LASTING * self.options.bins
        return 0.0 if self._has_reached() or self._is_proven else self.proof

    def has_worsened(self) -> bool:
        is_news = self._has_reached() and not self.is_told
        self.is_told = self.is_told or is_news
        return is_news

    def safe_levels(self) -> tuple[float, float]:
        if not self.side or self.beyond:
            return super().safe_levels()
        return (-math.inf, self.bound) if self.side > 0 else (self.bound, math.inf)

    def news(self, kind: Kind, found: Estimate) -> str:
        what, left = f"the {self.name} of {self.bound:,.12g}", found.time_to(self.bound)
        if kind == "recovered":
            return f"Recovered, clear of {what}"
        if self.is_told or left is None:
            return f"Has reached {what}" if self.is_told else f"Is nearing {what}"
        return f"Will reach {what} in about {_words.length(left, found._per_second)}"
