"""Finds the alerts that replaying a journal raises for the first time, as a new release's statistics may."""

from collections import Counter, defaultdict

from monodrift import Alert


class Replay:
    """Alerts are matched by their kinds, since another release sees the same move at another reading."""

    def __init__(self) -> None:
        self.told: defaultdict[str, Counter[str]] = defaultdict(Counter)  # by the run that wrote the journal
        self.raised: list[tuple[str, Alert]] = []

    def untold(self) -> list[tuple[str, Alert]]:
        """Each sensor's first new alert and all after it, so that the last one given out is still the truth."""
        departed, found = set(), []
        for key, alert in self.raised:
            self.told[key][alert.kind] -= 1
            if key in departed or self.told[key][alert.kind] < 0:
                departed.add(key)
                found.append((key, alert))
        return found
