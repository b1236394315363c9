"""Which sensors have been silent for a whole window.

A source's clock need not agree with the wall's, so only lengths of time are compared, on two stopwatches: the time
spent listening, and the time that has passed in the rows of the other sensors.
"""

import math
from collections import OrderedDict
from collections.abc import Iterable, Iterator

from .feed import Record

# While the process is held up, readings may be waiting for it, so a longer pause counts as this many seconds.
_LONGEST_PAUSE = 1.0
# In windows. A longer step of the rows' times may be one wrong clock, and must not silence all the other sensors.
_LONGEST_STEP = 1 / 4


class Silence:
    def __init__(self, window: float) -> None:
        self._window = window
        self._listened = self._passed = 0.0
        self._newest = self._previous = -math.inf
        self._is_in_order = True
        self.heard: OrderedDict[str, tuple[float, float]] = OrderedDict()  # both stopwatches, longest silent first

    def listen(self, seconds: float) -> None:
        self._listened += min(seconds, _LONGEST_PAUSE)

    def see_row(self, seconds: float) -> bool:
        """Follow the times of the rows; each counts once the next agrees. True if time has passed."""
        if math.isnan(seconds) or not self._is_in_order:
            return False
        previous, self._previous = self._previous, seconds
        # Rows grouped by sensor, or sensors with unrelated clocks, say nothing about each other's silence.
        self._is_in_order = max(previous, seconds) > self._newest - self._window
        agreed = min(previous, seconds)
        if agreed <= self._newest:
            return False
        if self._newest > -math.inf:
            self._passed += self._step_to(agreed)
        self._newest = agreed
        return True

    def _step_to(self, seconds: float) -> float:
        return min(seconds - self._newest, _LONGEST_STEP * self._window) if seconds > self._newest else 0.0

    def hear(self, key: str, seconds: float) -> None:
        self.heard[key] = self._listened, self._passed + self._step_to(seconds)
        self.heard.move_to_end(key)

    def overdue(self) -> Iterator[tuple[str, float]]:
        """Each newly silent sensor, once, with the seconds for which it has been silent."""
        while self.heard:
            key, (listened, passed) = next(iter(self.heard.items()))
            if max(self._listened - listened, self._passed - passed) < self._window:
                return
            del self.heard[key]
            yield key, max(self._listened - listened, self._window)

    def dump(self, keys: Iterable[str]) -> Record:
        return {
            "watches": [self._listened, self._passed, self._newest, self._previous, self._is_in_order],
            "heard": {key: self.heard.get(key) for key in keys},
        }

    def restore(self, record: Record) -> None:
        self._listened, self._passed, self._newest, self._previous, self._is_in_order = record["watches"]
        for key, heard in sorted(record["heard"].items(), key=lambda item: item[1] or []):
            if self.heard.get(key) != (heard and tuple(heard)):
                self.heard.pop(key, None)
                if heard:
                    self.heard[key] = heard[0], heard[1]
