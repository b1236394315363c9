"""What a monitor hands back."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

State = Literal["warming", "rising", "falling", "mixed", "flat", "stale"]
Direction = Literal["rising", "falling"]
Kind = Literal["turn", "drift", "recovered"]

_DRIFTS = {
    "rising": "Now rising",
    "falling": "Now falling",
    "mixed": "Now moving both ways",
    "flat": "Now flat",
    "stale": "No readings",
}


@dataclass(frozen=True, slots=True)
class Estimate:
    """The index of increase of the signal behind `n` readings: the share of its movement that is upward.

    `index` is corrected for noise and grouping, and lies between `low` and `high`; these and `stderr` are None when
    there is no movement to share out. `grouped_index` is the paper's plain figure, over means of `group_size`
    readings.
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

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        return f"{self.state}: {_figures(self)}, from {self.n:,} reading{'' if self.n == 1 else 's'}"


@dataclass(frozen=True, slots=True)
class Alert:
    """A change, noticed at reading `n` and time `t`, that began at about `onset` (a time, or without times an `n`)."""

    kind: Kind
    state: State
    direction: Direction | None
    n: int
    t: Any
    onset: Any
    estimate: Estimate

    def to_dict(self) -> dict[str, Any]:
        """The fields, flat, with the estimate's `index`, `low` and `high`."""
        own = {name: getattr(self, name) for name in ("kind", "state", "direction", "n", "t", "onset")}
        return own | {name: getattr(self.estimate, name) for name in ("index", "low", "high")}

    def __str__(self) -> str:
        what = {
            "turn": f"Turned to {self.direction}",
            "drift": _DRIFTS.get(self.state),
            "recovered": f"Recovered, {self.state} again",
        }[self.kind]
        if self.t is None:
            since, seen = f"reading {self.onset}", f"reading {self.n}"
        else:
            since, seen = _moment(self.onset), f"{_moment(self.t)}, reading {self.n}"
        about = "" if self.state == "stale" else "about "
        return f"{what} since {about}{since} (seen at {seen}); {_figures(self.estimate)}."


def _figures(estimate: Estimate) -> str:
    if estimate.index is None:
        return "no index"
    return f"index {estimate.index:.2f} ({estimate.low:.2f} to {estimate.high:.2f})"


def _moment(t: Any) -> str:
    if isinstance(t, float):
        return f"time {round(t, 3):.15g}"
    if hasattr(t, "dtype") and t.dtype.kind == "M":
        t = t.astype("datetime64[us]").item()
    if hasattr(t, "isoformat"):
        return str(t.isoformat(" ", "milliseconds" if t.microsecond else "seconds")) if hasattr(t, "hour") else str(t)
    return f"time {t}"
