"""Timed readings put in order, for files that run newest first and for options that follow the order."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from monodrift._for_adapters import Floats

from ..output import UsageError
from .spool import Spool

MOST_SORTED = 5_000_000  # readings; series that run one way in time need no memory, and have no limit


class TimeOrder:
    """Unless it `is_strict`, series that run neither way and are past the limit are sorted a part at a time."""

    def __init__(self, *, newest_first: bool, is_strict: bool) -> None:
        self._is_strict = is_strict
        self._spool, self._newest_first = Spool(), newest_first
        self._latest: dict[int, float] = {}
        self._unordered: set[int] = set()

    def close(self) -> None:
        self._spool.close()

    def add(self, series: int, values: Floats, seconds: Floats) -> None:
        steps = np.diff(seconds, prepend=self._latest.get(series, seconds[0]))
        if (steps > 0 if self._newest_first else steps < 0).any():
            self._unordered.add(series)
        self._latest[series] = float(seconds[-1])
        # A spool that is walked backwards reverses each pair too.
        pair = (seconds, values) if self._newest_first else (values, seconds)
        self._spool.add(series, np.column_stack(pair).ravel())

    def replay(self) -> Iterator[tuple[int, Floats, Floats]]:
        """Each series' values and seconds, oldest first."""
        held: defaultdict[int, list[Floats]] = defaultdict(list)
        count = 0
        for series, pairs in self._spool.replay(backwards=self._newest_first):
            if series not in self._unordered:
                yield series, pairs[::2], pairs[1::2]
                continue
            held[series].append(pairs)
            if (count := count + len(pairs) // 2) > MOST_SORTED:
                if self._is_strict:
                    limit = f"at most {MOST_SORTED:,} can be sorted"
                    raise UsageError(f"--refills, --resets and --wrap need the rows in order of time, and {limit}")
                count = 0
                yield from _sorted(held)
        yield from _sorted(held)


def _sorted(held: dict[int, list[Floats]]) -> Iterator[tuple[int, Floats, Floats]]:
    while held:
        series, pieces = held.popitem()
        pairs = np.concatenate(pieces)
        order = np.argsort(pairs[1::2], kind="stable")
        yield series, pairs[::2][order], pairs[1::2][order]
