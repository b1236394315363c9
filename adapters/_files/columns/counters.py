"""Columns that count rows or keep time, and so are no readings. Their values decide, and a name only settles doubts."""

import math
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ..cells.date_order import DateOrder
from ..cells.numbers import common_unit, decimal_mark, to_float
from ..cells.time_parser import find_time_format, parse_times, words
from ..options import SECONDS_IN, InputError, ReadOptions
from .date_parts import Time, joined
from .names import folded, hints_at_count, hints_at_run_time, is_count_name, is_row_number_name, last_name
from .sample import FEW_ROWS, SUCCESSIVE_ROWS, Sample, nearly_all

_FEWEST_STEPS = 7  # a reading can take fewer steps of one size by chance
_NEIGHBOURS = 40  # columns whose first cells can show the decimal mark
_EXACT = 0.01  # of a step: room for rounding, and for nothing else
_PLAIN_UNITS = (1.0, 1e-3)  # seconds and milliseconds; with more units, more ramps would match by chance
_ROUGH = 0.25  # of the time that has passed: room for a pause, or a second clock's drift


def is_named_row_number(sample: Sample, index: int) -> bool:
    """Its name leaves no doubt, so one row is enough, and it may count down."""
    name = sample.names[index]
    if is_count_name(name) and nearly_all([step >= 0 for step in sample.steps(index)]):
        return True
    if folded(last_name(name)) == "x" and any(folded(last_name(other)) == "z" for other in sample.names):
        return False  # an axis of an accelerometer
    is_named_so = any(sample.names) and is_row_number_name(name)
    is_named_so = is_named_so and (index == 0 or bool(words(name)) or name == "#")
    return is_named_so and nearly_all([abs(step) == 1 for step in sample.steps(index)])


def counts_rows(sample: Sample, index: int, key: int | None) -> bool:
    """It goes up by one with each row. So can a reading, so it must also lead the row, start at 0 or 1, or say so."""
    each = [sample.steps(index)] + ([] if key is None else [own_steps(sample, index, key)])
    if not any(len(steps) >= _FEWEST_STEPS and nearly_all([step == 1 for step in steps]) for steps in each):
        return False
    first = sample.numbers(index)[0]
    is_placed_so = not sample.are_fields and (index == 0 or first in (0, 1))
    return first.is_integer() and (is_placed_so or hints_at_count(sample.names[index]))


def _steps(sample: Sample, numbers: list[float], key: int | None) -> list[float]:
    """From each of the first rows to the next of its key; NaN where either has no number."""
    keys = () if key is None else sample.columns[key]
    rows = sorted(zip([*keys[: len(numbers)], *[""] * len(numbers)], range(len(numbers)), strict=False))
    return [numbers[row] - numbers[before] for (one, before), (other, row) in pairwise(rows) if one == other]


def own_steps(sample: Sample, index: int, key: int | None) -> list[float]:
    cells, decimal, unit = sample.columns[index][:SUCCESSIVE_ROWS], None, ""
    if hints_at_run_time(sample.names[index]):  # worth a closer look: it may be spelled "600 s" or "1.200"
        decimal = decimal_mark(
            [*cells, *(cell for column in sample.columns[:_NEIGHBOURS] for cell in column[:FEW_ROWS])]
        )
        with suppress(InputError):
            unit = common_unit(cells)
    return _steps(sample, [to_float(cell, decimal, unit) for cell in cells], key)


def is_in_order(steps: list[float]) -> bool:
    """A restart or a late row aside, they all go one way."""
    steps = [step for step in steps if not math.isnan(step)]
    return any(steps) and (nearly_all([step >= 0 for step in steps]) or nearly_all([step <= 0 for step in steps]))


def clock_steps(sample: Sample, time: Time, key: int | None, options: ReadOptions) -> list[float]:
    """In seconds, for the same rows as `own_steps`. Empty if the rows have no times."""
    cells = joined([sample.columns[at][:SUCCESSIVE_ROWS] for at in time.columns], time.parts)
    name = sample.names[time.columns[0]] if time.columns else ""
    form = find_time_format(name, cells, options) if cells else None
    if form is None or (form.kind == "elapsed" and is_count_name(name)):
        return []
    times = parse_times(cells, form, DateOrder(ask=lambda _: True))
    if times.dtype.kind == "M":
        times = (times - np.fmin.reduce(times)) / np.timedelta64(1, "s")
    return _steps(sample, times.tolist(), key)


def keeps_time(name: str, steps: list[float], clock: list[float]) -> bool:
    """Whether it keeps pace with the clock, in some unit of time: roughly if its name suggests that, else exactly."""
    # A run time may start again, with a step against the clock.
    pairs = [(abs(own), abs(its)) for own, its in zip(steps, clock, strict=False) if own * its >= 0]
    if not hints_at_run_time(name):
        ratios = [its / own if own else math.inf for own, its in pairs]
        is_telling = len(pairs) >= _FEWEST_STEPS and any(own != 1 for own, _ in pairs)
        fits = (nearly_all([abs(ratio / unit - 1) <= _EXACT for ratio in ratios]) for unit in _PLAIN_UNITS)
        return is_telling and any(fits)
    if not (ticks := [its for _, its in pairs if its]):
        return True
    if not (moves := [own for own, _ in pairs if own]):
        return False
    # Either of the two may be the coarser, and lag by one of its steps.
    own_lag, its_lag = (sum(each) / len(each) * (len(each) < len(pairs)) for each in (moves, ticks))
    room = _ROUGH * sum(ticks) + its_lag
    return any(abs(sum(moves) * unit - sum(ticks)) <= room + own_lag * unit for unit in SECONDS_IN.values())
