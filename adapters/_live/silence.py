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
        self.window = window
        self._listened = self._passed = 0.0
        self._newest = self._previous = -math.inf
        self._is_in_order = True
        self._longest_step = _LONGEST_STEP * window
        self._quiet_until = -math.inf  # while less than this has passed, the rows can show nobody to be overdue
        self.heard: OrderedDict[str, tuple[float, float]] = OrderedDict()  # both stopwatches, longest silent first

    def listen(self, seconds: float) -> None:
        self._listened += min(seconds, _LONGEST_PAUSE)

    def see_row(self, seconds: float) -> bool:
        """Follow the times of the rows; each counts once the next agrees. True if a sensor may have become overdue.

        This and `hear` run for every row, so they do without calls to min and max.
        """
        if seconds != seconds or not self._is_in_order:
            return False
        previous, self._previous, newest = self._previous, seconds, self._newest
        agreed = previous if previous < seconds else seconds
        if agreed <= newest:
            # Rows grouped by sensor, or sensors with unrelated clocks, say nothing about each other's silence.
            self._is_in_order = seconds > newest - self.window or previous > newest - self.window
            return False
        if newest > -math.inf:
            self._passed += agreed - newest if agreed - newest < self._longest_step else self._longest_step
        self._newest = agreed
        return self._passed >= self._quiet_until

    def hear(self, key: str, seconds: float) -> None:
        ahead = seconds - self._newest
        step = self._longest_step if ahead > self._longest_step else ahead if ahead > 0 else 0.0
        self.heard[key] = self._listened, self._passed + step
        self.heard.move_to_end(key)

    def overdue(self) -> Iterator[tuple[str, float]]:
        """Each newly silent sensor, once, with the seconds for which it has been silent."""
        while self.heard:
            key, (listened, passed) = next(iter(self.heard.items()))
            if max(self._listened - listened, self._passed - passed) < self.window:
                self._quiet_until = passed + self.window - self._longest_step  # the next in line may be a step behind
                return
            del self.heard[key]
            yield key, max(self._listened - listened, self.window)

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
