"""Pending, firing and recovered, for every rule. What is due waits in a queue, since one call gives one alert."""

from math import fabs, isnan, sqrt
from typing import Any

from .. import _conventions
from .._options import Options
from .._verdict.tracker import Tracker
from .frozen import Frozen
from .limit import Limit
from .look import Look
from .rate import Rate
from .rule import Rule

RULES: dict[str, type[Rule]] = {
    **dict.fromkeys(("limit", "floor", "ceiling"), Limit),
    **dict.fromkeys(("min_rate", "max_rate"), Rate),
    "frozen": Frozen,
}
SURE, SHORTEST_SPAN = _conventions.SURE, _conventions.SHORTEST_SPAN
LOOKS_A_WINDOW = 64.0  # in a window. A look costs as much as dozens of bins.
LEEWAY = 1.5  # times the pace of any span of the newest bins: a forecast, which passes over dips, is slower than that


class Rulebook:
    """An entry of `queue` has a rule's name, the kind of its alert, and its bound."""

    def __init__(self, options: Options) -> None:
        self.rules = {name: kind(name, options) for name, kind in RULES.items() if getattr(options, name) is not None}
        self.queue: list[list[Any]] = []
        self.sustain, self.every = (options.sustain or 0.0) / options.width, options.bins / LOOKS_A_WINDOW
        self.horizon = (options.horizon or options.window) / options.width
        self.waited = 0.0  # bin widths since the last look
        self.low = self.high = float("nan")

    def is_due(self, tracker: Tracker, elapsed: float) -> bool:
        """Whether to `look`, now that another bin has closed."""
        self.waited += elapsed
        if not self.rules or (self.waited < self.every and tracker.bins.size > SHORTEST_SPAN):
            return False
        if not isnan(self.low) and self._is_safe(tracker):
            self.waited = 0.0
            return False
        return True

    def _is_safe(self, tracker: Tracker) -> bool:
        bins, span, offset = tracker.bins, SHORTEST_SPAN, 0.0 if tracker.unwinder is None else tracker.unwinder.offset
        newest = bins.value[bins.size - 1] - offset
        lowest = highest = newest
        while span < 2 * bins.size:
            start = max(bins.size - span, 0)
            rise, count = bins.rise(start, bins.size), float(bins.size - start)
            if fabs(rise) > SURE * sqrt(12 * (count - 1) / (count * (count + 1)) * tracker.variance):
                ahead = LEEWAY * rise * self.horizon / (bins.position[bins.size - 1] - bins.position[start])
                lowest, highest = min(lowest, newest + ahead), max(highest, newest + ahead)
            mean = bins.mean_value(start, bins.size) - offset
            lowest, highest, span = min(lowest, mean), max(highest, mean), 2 * span
        return self.low < lowest and highest < self.high

    def look(self, look: Look) -> None:
        elapsed, self.waited = self.waited, 0.0
        for rule in self.rules.values():
            differs = rule.holds(look, elapsed) != rule.is_firing
            rule.held = rule.held + elapsed if differs else 0.0
            if differs and rule.held >= max(rule.wait(), 0.0 if rule.is_firing else self.sustain):
                rule.is_firing, rule.held = not rule.is_firing, 0.0
                self.queue.append([rule.name, rule.kind if rule.is_firing else "recovered", rule.bound])
            elif rule.is_firing and rule.has_worsened():
                self.queue.append([rule.name, "drift", rule.bound])
        self._find_safe_levels()

    def _find_safe_levels(self) -> None:
        self.low, self.high = -float("inf"), float("inf")
        for rule in self.rules.values():
            low, high = rule.safe_levels()
            if rule.is_firing or rule.held or isnan(low) or (rule.options.wrap and not rule.options.resets):
                self.low = self.high = float("nan")
                return
            self.low, self.high = max(self.low, low), min(self.high, high)

    def told(self) -> dict[str, Any]:
        """As plain data."""
        rules = {}
        for name, rule in self.rules.items():
            rules[name] = {"bound": rule.bound} | {field: getattr(rule, field) for field in rule.saved}
        return {"rules": rules, "queue": self.queue, "waited": self.waited, "is_idle": not isnan(self.low)}

    def restore(self, told: dict[str, Any]) -> None:
        """A rule that was firing, and that the options no longer have, is taken back."""
        self.queue = [[str(name), str(kind), float(bound)] for name, kind, bound in told.get("queue", [])]
        self.waited = float(told.get("waited", 0.0))
        for name, saved in told.get("rules", {}).items():
            if name in self.rules:
                for field, kind in self.rules[name].saved.items():
                    setattr(self.rules[name], field, kind(saved.get(field, getattr(self.rules[name], field))))
            elif saved.get("is_firing"):
                self.queue.append([name, "recovered", float(saved["bound"])])
        if told.get("is_idle"):
            self._find_safe_levels()
