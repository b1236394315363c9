"""The verdicts, as sentences, a table or JSON."""

import math
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from monodrift import Estimate
from monodrift._for_adapters import FEWEST_BINS

from ..._files.cells.keys import series_key
from ..._files.options import quoted
from ..output import json_line, terminal_safe

_RATE_UNITS = {"day": 86_400, "h": 3600, "min": 60, "s": 1}


class Result(NamedTuple):
    key: str | None
    column: str
    skipped: int
    estimate: Estimate
    is_timed: bool
    axis: str | None

    def to_json(self) -> str:
        about = {"key": self.key, "column": self.column, "skipped": self.skipped}
        unit = self.axis or ("second" if self.is_timed else "reading")
        return json_line({**about, **self.estimate.to_dict(), "rate_per": unit})

    def sentence(self, *, is_grouped: bool) -> str:
        estimate = self.estimate
        column = self.column if self.column.removeprefix("column ").isdecimal() else quoted(self.column)
        text = f"{'' if self.key is None else f'{self.key}: '}{estimate}, in column {column.removeprefix('column ')}"
        if not is_grouped:
            return text
        figure = "does not exist" if estimate.grouped_index is None else f"is {estimate.grouped_index:.6f}"
        return f"{text}. In groups of {estimate.group_size:,}, the grouped index {figure}."


def why_warming(results: Sequence[Result], time_hint: Callable[[], str | None]) -> Iterator[str]:
    """A notice for each of the two causes, which names the first series that has it."""
    warming = [result for result in results if result.estimate.state == "warming" and result.estimate.n]
    if short := [result for result in warming if result.estimate.n < FEWEST_BINS]:
        yield _warming(short, f"a verdict needs {FEWEST_BINS} readings, and it has {short[0].estimate.n}")
    if crowded := [result for result in warming if result.estimate.n >= FEWEST_BINS]:
        why = (
            f"a verdict needs {FEWEST_BINS} times that lie apart, and its {crowded[0].estimate.n:,} readings have fewer"
        )
        yield _warming(crowded, why) + (f"; give {hint}" if (hint := time_hint()) else "")


def _warming(results: Sequence[Result], why: str) -> str:
    name = quoted(series_key(results[0].key, results[0].column))
    return f"{name} is warming: {why}" + f"; so it is with {len(results) - 1:,} more" * (len(results) > 1)


def _figure(number: float, resolved: float, sign: str = "-") -> str:
    """To the place of the second digit of `resolved`."""
    if not (number and resolved and 1e-5 <= abs(number) < 1e12):
        return f"{number:{sign}.3g}"
    return f"{number:{sign}z,.{min(max(1 - math.floor(math.log10(abs(resolved))), 0), 9)}f}"


def _amounts(result: Result) -> dict[str, str]:
    """As in a sentence, what cannot be told from noise is left out."""
    found, cells = result.estimate, dict.fromkeys(("level", "change", "rate"), "-")
    if found.level is None:
        return cells
    if found.index is None or not found.change:
        return cells | {"level": _figure(found.level, found.level / 100)}
    cells |= {"level": _figure(found.level, found.change), "change": _figure(found.change, found.change, "+")}
    if found.rate and found.time_to(found.level) is not None:  # so it is surely moving
        unit, rate = "reading", found.rate
        if result.axis:
            unit = result.axis if result.axis.isalpha() else f"({result.axis})"
        elif result.is_timed:
            unit = next((unit for unit, size in _RATE_UNITS.items() if size <= 2 * abs(found.change / rate)), "s")
            rate *= _RATE_UNITS[unit]
        cells["rate"] = f"{_figure(rate, rate, '+')}/{unit}"
    return cells


def _cells(result: Result, *, is_grouped: bool) -> dict[str, str]:
    estimate = result.estimate
    has_index = estimate.index is not None
    cells = {} if result.key is None else {"key": result.key}
    cells |= {
        "column": result.column,
        "state": estimate.state if estimate.n else "no readings",
        **_amounts(result),
        "index": f"{estimate.index:.2f}" if has_index else "-",
        "interval": f"{estimate.low:.2f} to {estimate.high:.2f}" if has_index else "-",
        "strength": "-" if estimate.strength is None else f"{estimate.strength:.2f}",
        "readings": f"{estimate.n:,}",
    }
    if is_grouped:
        cells["group size"] = f"{estimate.group_size:,}"
        cells["grouped index"] = "-" if estimate.grouped_index is None else f"{estimate.grouped_index:.6f}"
    return {name: terminal_safe(cell) for name, cell in cells.items()}


def _width(text: str) -> int:
    """On a terminal, where Chinese characters take two places and accents none."""
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def table(results: Sequence[Result], *, is_grouped: bool) -> Iterator[str]:
    body = [_cells(result, is_grouped=is_grouped) for result in results]
    rows = [{name: name for name in body[0]}, *body]
    widths = {name: max(_width(row[name]) for row in rows) for name in body[0]}
    for row in rows:
        gaps = {name: " " * (widths[name] - _width(cell)) for name, cell in row.items()}
        yield "  ".join(
            cell + gaps[name] if name in ("key", "column", "state") else gaps[name] + cell for name, cell in row.items()
        )
