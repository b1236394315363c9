"""What a watch does about a key past --max-keys."""

from ..._files import InputError
from ..._files.options import Notify, counted, quoted
from ..._live.feed import Feed

REASON = "past the limit on keys"


class KeyLimit:
    """A watch that is meant to run for ever goes on with the sensors that it has. Any other is refused."""

    def __init__(self, limit: int, feed: Feed, notify: Notify, *, is_endless: bool) -> None:
        self._limit, self._feed, self._notify, self._is_endless = limit, feed, notify, is_endless
        self.is_passed = False

    def __call__(self, key: str) -> None:
        problem = f"key {quoted(key)} is past the limit of {counted(self._limit, 'key')}, which --max-keys raises"
        if not self._is_endless:
            raise InputError(problem)
        self._feed.tally.skip(REASON)
        if not self.is_passed:
            self.is_passed = True
            self._notify(f"{problem}; new keys are left out and counted")
