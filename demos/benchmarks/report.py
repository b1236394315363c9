"""Markdown tables."""

from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


def figure(number: float) -> str:
    """About three significant digits, and no exponent."""
    return f"{number:,.{0 if abs(number) >= 100 else 1 if abs(number) >= 10 else 2}f}"


def at_most(number: float, goal: float | None) -> str:
    return "" if goal is None else f"≤ {goal:,g}, {'met' if number <= goal else '**missed**'}"
