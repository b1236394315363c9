"""The shape of a rule. It says only whether its condition holds; the rulebook does pending, firing and recovered."""

from typing import ClassVar

from .._conventions import SHORTEST_SPAN
from .._options import Options
from .._results import Estimate, Kind
from .look import Look

PENDING = 1 / 32  # of a window for which a condition must hold, or be gone, before it counts


class Rule:
    """It is named after the option that sets its `bound`. Lengths are in bin widths."""

    kind: ClassVar[Kind]
    saved: ClassVar[dict[str, type]] = {"is_firing": bool, "held": float}

    def __init__(self, name: str, options: Options) -> None:
        self.name, self.bound, self.options = name, float(getattr(options, name)), options
        self.lasting = max(PENDING * options.bins, SHORTEST_SPAN)
        self.is_firing = False
        self.held = 0.0  # how long the condition has said otherwise

    def holds(self, look: Look, elapsed: float) -> bool:
        """Once it is firing, a rule should be slower to say no, so that it does not flap."""
        raise NotImplementedError

    def wait(self) -> float:
        """How long the condition must say otherwise."""
        return self.lasting

    def has_worsened(self) -> bool:
        """Whether the open incident is news again. Asking counts as telling."""
        return False

    def safe_levels(self) -> tuple[float, float]:
        """While the signal cannot leave these within the horizon, the condition need not be asked. NaN is never."""
        return float("nan"), float("nan")

    def news(self, kind: Kind, found: Estimate) -> str:
        """The start of the alert's sentence."""
        raise NotImplementedError
