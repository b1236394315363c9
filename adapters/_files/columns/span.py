"""The span of an input's times. Times that nobody needs are not parsed, so a few rows of each block stand for them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..cells.date_order import DateOrder
from ..cells.numbers import is_number
from ..cells.time_parser import TimeFormat, parse_times, stamp_parser

_EVEN_PROBES = 8
_LARGE_BLOCK = 8000  # rows; a file of those has enough ends of blocks
_MOST_KEY_CHANGES = 16  # in a block; with more, the keys take turns, and the block's ends are their ends too
_MOST_PROBES = 10_000
_LARGE_STEP = 0.1  # of the span; a smaller step back is a late row or a clock being set

Cells = Callable[[list[int] | None], Sequence[str]]  # the times of some rows of a block, or of all


def probed_rows(count: int, key_ids: NDArray[np.intp] | None) -> list[int]:
    steps = _EVEN_PROBES if count < _LARGE_BLOCK else 1
    rows = {(count - 1) * step // steps for step in range(steps + 1)}
    if key_ids is not None and np.count_nonzero(changes := key_ids[1:] != key_ids[:-1]) <= _MOST_KEY_CHANGES:
        rows.update(row + after for row in np.flatnonzero(changes).tolist() for after in (0, 1))
    return sorted(rows)


def successive(times: NDArray[Any], keys: Iterable[str]) -> Iterator[tuple[int, int]]:
    """Each row that has a time, after the one before it of the same key."""
    latest: dict[str, int] = {}
    for row, (key, is_missing) in enumerate(zip(keys, np.isnan(times).tolist(), strict=False)):
        if not is_missing:
            yield latest.get(key, row), row
            latest[key] = row


def _spelled(time: Any, form: TimeFormat, unit: str) -> str:
    if form.is_stopwatch:
        return f"{'-' * bool(time < 0)}{int(abs(time)) // 3600}:{int(abs(time)) // 60 % 60:02}:{int(abs(time)) % 60:02}"
    if form.kind == "clock":
        days, seconds = divmod(int(time), 86_400)
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}" + f" on day {days + 1}" * bool(days)
    if form.kind == "elapsed":
        return f"{time:,.10g}{unit}"
    return str(time.astype("datetime64[s]")).replace("T", " ")


class Span:
    def __init__(self, unit: str) -> None:
        self._unit = unit  # of times that are mere numbers
        self.doubts: set[str] = set()  # notices of how the dates in a description were read
        self._ends: NDArray[Any] | None = None
        self._probes: list[tuple[str, str]] = []  # key and cell

    def see_times(self, times: NDArray[Any]) -> None:
        numbers = times.view(np.int64) if times.dtype.kind == "M" else times  # far quicker, unless a time is missing
        ends = times[[numbers.argmin(), numbers.argmax()]]
        if np.isnan(ends).any():
            ends = np.array([np.fmin.reduce(times), np.fmax.reduce(times)])
        if self._ends is not None:
            ends = np.array([np.fmin(ends[0], self._ends[0]), np.fmax(ends[1], self._ends[1])])
        self._ends = ends

    def probe(self, cells: Cells, rows: list[int], key: Callable[[int], str], form: TimeFormat) -> None:
        """`rows` include the block's ends. Where those have no times, the nearest rows that have stand in."""
        has_time = is_number if form.is_numeric else stamp_parser(form)
        if not all(map(has_time, cells([rows[0], rows[-1]]))):
            every = list(enumerate(cells(None)))
            ends = (next((row for row, cell in way if has_time(cell)), 0) for way in (every, reversed(every)))
            rows = sorted({*rows, *ends})
        if len(self._probes) > _MOST_PROBES:
            del self._probes[1::2]
        self._probes += [
            (key(row), cell.strip()) for row, cell in zip(rows, cells(rows), strict=True) if has_time(cell)
        ]

    def _probed_times(self, form: TimeFormat) -> NDArray[Any] | None:
        """None if they cannot be put in order: a midnight or a new year may lie between, and 01/02 has two meanings."""
        cells, form = [cell for _, cell in self._probes], replace(form)
        if form.kind in ("clock", "yearless") or not cells:
            return None
        times = parse_times(cells, form, DateOrder(self.doubts.add))
        unread = filter(None, (stamp_parser(form)(cells[row]) for row in np.flatnonzero(np.isnan(times))))
        is_open = (form.kind, form.day_first, bool(form.year_first)) == ("date", None, False)
        return None if is_open and any(stamp.day_first != stamp.month_first for stamp in unread) else times

    def describe(self, form: TimeFormat, *, is_utc: bool) -> str:
        times = self._probed_times(form) if self._ends is None else self._ends
        if times is None:
            return f"{self._probes[0][1]} to {self._probes[-1][1]}" if self._probes else ""
        if np.isnan(times).all():
            return ""
        first, last = (_spelled(end.reduce(times), form, self._unit) for end in (np.fmin, np.fmax))
        return f"{first} to {last}{' UTC' * (is_utc or form.aware)}"

    def step_back(self, form: TimeFormat, *, newest_first: bool) -> tuple[str, str] | None:
        """The cells on either side of a large step against the order of the rows."""
        times = self._probed_times(form)
        if times is None or np.isnan(times).all():
            return None
        large = _LARGE_STEP * (np.fmax.reduce(times) - np.fmin.reduce(times))
        for before, row in successive(times, (key for key, _ in self._probes)):
            if (times[row] - times[before] if newest_first else times[before] - times[row]) > large:
                return self._probes[before][1], self._probes[row][1]
        return None
