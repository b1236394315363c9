"""What a part reports, as Markdown."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple


class Report(NamedTuple):
    """`headlines` are the part's rows in the summary: what was measured, and the figure."""

    table: str
    headlines: dict[str, str]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


def figure(number: float) -> str:
    """About three significant digits, and no exponent."""
    return f"{number:,.{0 if abs(number) >= 100 else 1 if abs(number) >= 10 else 2}f}"


def span(numbers: Iterable[float], form: Callable[[float], str] = figure) -> str:
    """From the least to the greatest."""
    ordered = sorted(numbers)
    low, high = form(ordered[0]), form(ordered[-1])
    return low if low == high else f"{low} to {high}"
