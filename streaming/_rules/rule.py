"""The shape of a rule. It says only whether its condition holds; the rulebook does pending, firing and recovered."""

from .._conventions import SHORTEST_SPAN
from .._options import Options
from .._results import Estimate, Forecast, Kind
from .look import Look

PENDING = 1.0 / 32  # of a window for which a condition must hold, or be gone, before it counts


class Rule:
    """It is named after the option that sets its `bound`. Lengths are in bin widths."""

    def __init__(self, name: str, options: Options, kind: Kind) -> None:
        self.name, self.kind, self.options = name, kind, options
        self.bound = float(getattr(options, name))
        self.lasting = max(PENDING * options.bins, SHORTEST_SPAN)
        self.is_firing = False
        self.held = 0.0  # how long the condition has said otherwise
        self.forget_onset()

    def saved(self) -> dict[str, type]:
        """The attributes that a saved monitor keeps, with their types."""
        return {"is_firing": bool, "held": float, "onset": float, "onset_label": float, "onset_level": float}

    def forget_onset(self) -> None:
        """The onset is that of the open incident's first alert, which its later alerts repeat."""
        self.onset, self.onset_label, self.onset_level = -float("inf"), 0.0, 0.0

    def holds(self, look: Look, elapsed: float) -> bool:
        """Once it is firing, a rule should be slower to say no, so that it does not flap."""
        raise NotImplementedError

    def wait(self) -> float:
        """How long the condition must say otherwise."""
        return self.lasting

    def open(self) -> None:
        """It has begun to fire."""
        self.forget_onset()

    def further_alert(self) -> str | None:
        """What the open incident must tell now, if anything: a kind of alert, or "nearer". Asking counts as telling."""
        return None

    def way(self) -> int:
        """The sign of the move that breaks the rule; 0 if none does."""
        return 0

    def forecast(self, kind: Kind, found: Estimate) -> Forecast | None:
        """The one that an alert of this kind gives."""
        return None

    def news(self, kind: Kind, found: Estimate, is_follow_up: bool) -> str:
        """The start of the alert's sentence."""
        raise NotImplementedError
