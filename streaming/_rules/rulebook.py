"""Pending, firing and recovered, for every rule. What is due waits in a queue, since one call gives one alert."""

from collections.abc import Callable
from typing import Any

from .._options import Options
from .frozen import Frozen
from .limit import Limit
from .look import Look
from .rate import Rate
from .rule import Rule

RULES: dict[str, Callable[[str, Options], Rule]] = {
    **dict.fromkeys(("limit", "floor", "ceiling"), Limit),
    **dict.fromkeys(("min_rate", "max_rate"), Rate),
    "frozen": Frozen,
}
# The rules are asked at least this often, if there are so many bins.
LOOKS_A_WINDOW = 64.0
LOOKS_A_HORIZON = 16.0


class Rulebook:
    """An entry of `queue` has a rule's name, the kind of its alert, and its bound.

    The kind "nearer" is a follow-up of the rule's own kind, and "drift" is one that tells of a limit being reached.
    """

    def __init__(self, options: Options) -> None:
        self.rules = {name: kind(name, options) for name, kind in RULES.items() if getattr(options, name) is not None}
        self.queue: list[list[Any]] = []
        self.sustain = (options.sustain or 0.0) / options.width
        self.every = min(options.bins / LOOKS_A_WINDOW, options.horizon_bins / LOOKS_A_HORIZON)
        self.waited = 0.0  # bin widths since the last look
        self._in_order = list(self.rules.values())

    def is_due(self, elapsed: float) -> bool:
        """Whether to `look`, now that another bin has closed."""
        self.waited += elapsed
        return self.waited >= self.every and len(self._in_order) > 0

    def look(self, look: Look) -> None:
        elapsed, self.waited = self.waited, 0.0
        for rule in self._in_order:
            differs = rule.holds(look, elapsed) != rule.is_firing
            rule.held = rule.held + elapsed if differs else 0.0
            if differs and rule.held >= max(rule.wait(), 0.0 if rule.is_firing else self.sustain):
                rule.is_firing, rule.held = not rule.is_firing, 0.0
                recovery = [rule.name, "recovered", rule.bound]
                if not rule.is_firing:
                    self.queue.append(recovery)
                    continue
                rule.open()
                if recovery in self.queue:  # to its owner the incident never ended, and the queue stays short
                    self.queue.remove(recovery)
                else:
                    self.queue.append([rule.name, rule.kind, rule.bound])
            elif rule.is_firing and (kind := rule.further_alert()) is not None:
                self.queue.append([rule.name, kind, rule.bound])

    def forget_onsets(self) -> None:
        """The window starts afresh, and positions with it."""
        for rule in self._in_order:
            rule.forget_onset()

    def told(self) -> dict[str, Any]:
        """As plain data."""
        rules = {}
        for name, rule in self.rules.items():
            rules[name] = {"bound": rule.bound} | {field: getattr(rule, field) for field in rule.saved()}
        return {"rules": rules, "queue": self.queue, "waited": self.waited}

    def restore(self, told: dict[str, Any]) -> None:
        """A rule that was firing, and that the options no longer have, is taken back."""
        self.queue = [[str(name), str(kind), float(bound)] for name, kind, bound in told.get("queue", [])]
        self.waited = float(told.get("waited", 0.0))
        for name, saved in told.get("rules", {}).items():
            if name in self.rules:
                for field, kind in self.rules[name].saved().items():
                    setattr(self.rules[name], field, kind(saved.get(field, getattr(self.rules[name], field))))
            elif saved.get("is_firing"):
                self.queue.append([name, "recovered", float(saved["bound"])])
