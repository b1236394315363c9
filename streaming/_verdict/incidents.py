"""Which changes of state and direction deserve an alert."""

from .._results import Kind, State
from .states import SIGNS

# A turn that never moved the state is over once the expected direction has held for this much of a window.
CALM = 0.5


class Incidents:
    def __init__(self, expect: str | None) -> None:
        self.expect = expect
        self.against = -SIGNS.get(expect or "", 0)
        self.known: State = "warming"  # the last verdict passed on, aloud or not
        self.previous: State = "warming"
        self.reported: list[str] = []  # the open incident's turn and bad states
        self.calm = 0.0  # windows since the direction was last against `expect`

    def notice(self, state: State, direction: int, turned: bool, elapsed: float) -> Kind | None:
        """The one alert due now, `elapsed` windows after the last call. A second one waits for the next call."""
        if state == "warming" or (state == self.known and not turned and self.expect is None):
            return None
        if self.expect is None:
            if turned:
                return "turn"
            return "drift" if self._change(state) and (state == "stale" or self._follows_verdict()) else None
        contrary = direction != 0 and direction == self.against
        self.calm = 0.0 if contrary else self.calm + elapsed
        if contrary and not self.reported and (turned or state == self.expect):
            self.reported.append("turn")
            return "turn"
        changed = self._change(state)
        if state != self.expect:
            # Each outage is news, even within one incident.
            if state in self.reported and not (changed and state == "stale"):
                return None
            if state not in self.reported:
                self.reported.append(state)
            return "drift"
        if self.reported and not contrary and (self.reported != ["turn"] or self.calm >= CALM):
            self.reported = []
            return "recovered"
        return None

    def resume(self) -> None:
        """Readings are coming again, so the next silence is a new outage."""
        if self.known == "stale":
            self._change("warming")

    def _change(self, state: State) -> bool:
        if state == self.known:
            return False
        self.previous, self.known = self.known, state
        return True

    def _follows_verdict(self) -> bool:
        return self.previous not in ("warming", "stale")
