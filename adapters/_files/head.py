"""The start of an input, with all else that a guess about it may go by."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .batch import Position, Tally
from .options import Notify, ReadOptions

_LINES_JUDGED = 60
_FEW_LINES = 8  # of more, the first half may be a preamble


@dataclass(frozen=True)
class Head:
    lines: list[str]  # the first that are not blank
    options: ReadOptions
    notify: Notify = lambda _: None
    tally: Tally = field(default_factory=Tally)
    earlier: Position = field(default_factory=dict)  # what was learnt of the same log before a restart or a rotation
    number_of: Callable[[str, list[str]], int] = lambda *_: 0  # see `Lines.number_of`
    unpacked: Any = None  # see `Format.unpack`
    advice: str = ""  # for the end of an error that may come of a wrong guess about the format


def judged(lines: list[str]) -> list[str]:
    """The lines that are most surely data."""
    return lines[len(lines) // 2 if len(lines) > _FEW_LINES else 0 :][-_LINES_JUDGED:]
