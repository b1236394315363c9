"""What a monitor hands back."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal

from . import _json, _sentences

State = Literal["warming", "rising", "falling", "mixed", "flat", "stale"]
Direction = Literal["rising", "falling"]
Kind = Literal["turn", "drift", "recovered", "limit", "rate", "frozen"]


@dataclass(frozen=True, slots=True)
class Estimate:
    """What the signal behind `n` readings does: the share of its movement that is upward, how far and how fast.

    `index` is corrected for noise and grouping, and lies between `low` and `high`; these and `stderr` are None when
    there is no movement to share out. `grouped_index` is the paper's plain figure, over means of `group_size`
    readings.

    `level` is the signal now, without its noise and its cycle, and `change` its net move over the window. `rate` is
    its pace since the last turn or clear change of pace, and lies between `rate_low` and `rate_high`: a second in a
    duration window or a series with times, and otherwise a reading.

    `strength` is the share of the readings' variance that the signal explains: 0 for noise, and 1 without noise.
    """

    index: float | None
    low: float | None
    high: float | None
    stderr: float | None
    grouped_index: float | None
    alpha: float | None
    group_size: int | None
    n: int
    state: State
    level: float | None = None
    change: float | None = None
    rate: float | None = None
    rate_low: float | None = None
    rate_high: float | None = None
    _per_second: bool = field(default=False, repr=False)
    _wrap: float | None = field(default=None, repr=False)
    strength: float | None = None
    _left_out: int = field(default=0, repr=False)  # readings of a finished series, for their wild times

    def time_to(self, value: float) -> float | None:
        """The seconds, or readings, until `value` is reached at this rate. None unless it is surely heading there."""
        if self.level is None or not self.rate or not self._is_moving():
            return None
        distance = value - self.level
        if self._wrap:
            distance %= self._wrap if self.rate > 0 else -self._wrap
        return distance / self.rate if distance * self.rate >= 0 else None

    def _is_moving(self) -> bool:
        return self.rate_low is not None and self.rate_high is not None and (self.rate_low > 0 or self.rate_high < 0)

    def to_dict(self) -> dict[str, Any]:
        return {item.name: getattr(self, item.name) for item in fields(self) if item.repr}

    def __str__(self) -> str:
        return _sentences.of_estimate(self)


@dataclass(frozen=True, slots=True)
class Alert:
    """A change, noticed at reading `n` and time `t`, that began at about `onset` (a time, or without times an `n`).

    `change` is the signal's move since `onset`. `limit` is set on the alerts about a limit, a floor or a ceiling.
    A `follow_up` is a later alert about what has been announced, and need page nobody.
    """

    kind: Kind
    state: State
    direction: Direction | None
    n: int
    t: Any
    onset: Any
    estimate: Estimate
    change: float | None = None
    limit: float | None = None
    _is_lifted: bool = field(default=False, repr=False)  # a recovery that comes of a change of options
    _rule: str = field(default="", repr=False)
    _news: str = field(default="", repr=False)  # a rule's own words
    follow_up: bool = False

    @property
    def rule(self) -> str:
        """Whose alert or recovery this is: "movement", "stale", or the option that set the condition."""
        return self._rule or ("limit" if self.limit is not None else "stale" if self.state == "stale" else "movement")

    def to_dict(self) -> dict[str, Any]:
        """The fields, flat, with the estimate's index, level and rate, and their intervals."""
        found = self.estimate
        return {
            "kind": self.kind,
            "state": self.state,
            "direction": self.direction,
            "n": self.n,
            "t": self.t,
            "onset": self.onset,
            "index": found.index,
            "low": found.low,
            "high": found.high,
            "level": found.level,
            "change": self.change,
            "rate": found.rate,
            "rate_low": found.rate_low,
            "rate_high": found.rate_high,
            "limit": self.limit,
            "rule": self.rule,
            "follow_up": self.follow_up,
        }

    def to_json(self, key: str | int | None = None) -> str:
        """One line as `monodrift watch --format jsonl` gives it: the sensor's `key`, `to_dict`, and an `id`.

        Dates are in ISO 8601. The same readings give the same id again, so a receiver can drop repeats.
        """
        identity = _json.alert_id("" if key is None else str(key), self)
        return _json.json_line({"key": key, **self.to_dict(), "id": identity})

    def __str__(self) -> str:
        return _sentences.of_alert(self)


@dataclass(frozen=True, slots=True)
class Explanation:
    """The `move` that paged or came nearest to it, the size `needed` to page, and a reading's white `noise`.

    They are in the signal's units, and None while the monitor has no verdict. `by_min_change` says that this option
    sets the size needed, and not the noise.
    """

    move: float | None = None
    needed: float | None = None
    noise: float | None = None
    by_min_change: bool = False
    _is_unusual: bool = field(default=False, repr=False)

    def __str__(self) -> str:
        return _sentences.of_explanation(self)


def _set_state(result: Estimate | Alert | Explanation, values: list[Any]) -> None:
    """A pickle lists the fields that its release had. Those added since take their defaults."""
    for i, item in enumerate(fields(result)):
        object.__setattr__(result, item.name, values[i] if i < len(values) else item.default)


for _class in (Estimate, Alert, Explanation):
    setattr(_class, "__setstate__", _set_state)  # noqa: B010  (some Pythons replace one defined in the class)
