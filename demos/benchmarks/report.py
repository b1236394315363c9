"""What a part reports, as Markdown."""

import re
from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


def captioned(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The caption gives a part's settings, so that the page cannot state others than were run."""
    return f"{caption}\n\n{table(header, rows)}"


def figure(number: float) -> str:
    """About three significant digits, and no exponent."""
    return f"{number:,.{0 if abs(number) >= 100 else 1 if abs(number) >= 10 else 2}f}"


def missed(found: int, runs: int) -> str:
    """What follows a figure that is only of the runs in which something was found."""
    return f", {1 - found / runs:.0%} missed" if found < runs else ""


def plain(name: str) -> str:
    """A folder's name as text in a Markdown table."""
    return re.sub(r"[^\w ./-]", lambda mark: f"&#{ord(mark[0])};", name)
