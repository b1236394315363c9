"""What every format provides: a `Format` that knows its files, and a `Layout` that reads one of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import IO, Any, ClassVar, Protocol

from ..batch import Position, Tally
from ..columns.block import Block, Needs
from ..columns.sample import Sample
from ..options import Notify, ReadOptions
from .fields import Fields, Wanted

_LINES_JUDGED = 60
_FEW_LINES = 8  # of more, the first half may be a preamble


@dataclass(frozen=True)
class Head:
    """The first lines of an input that are not blank, and all else that a format may go by."""

    lines: list[str]
    options: ReadOptions
    notify: Notify = lambda _: None
    tally: Tally = field(default_factory=Tally)
    earlier: Position = field(default_factory=dict)  # what was learnt of the same log before a restart or a rotation
    number_of: Callable[[str, list[str]], int] = lambda *_: 0  # see `Lines.number_of`
    advice: str = ""  # see `Sample`


def judged(lines: list[str]) -> list[str]:
    """The lines that are most surely data."""
    return lines[len(lines) // 2 if len(lines) > _FEW_LINES else 0 :][-_LINES_JUDGED:]


class Pieces(Protocol):
    """An input in pieces for `Layout.read`, with a mark after each. See `Lines`."""

    def take(self) -> Any: ...

    def mark(self) -> list[int]: ...

    def skip_to(self, mark: list[int]) -> bool: ...

    @property
    def is_exhausted(self) -> bool: ...


class Layout(ABC):
    """How one input is laid out. It is found from the first rows, and then makes a block of any others."""

    sample: Sample
    nulls: Sequence[str] = ()  # how the format spells a key that is missing
    delimiter: str | None = None  # of a table of text, whose columns share a decimal mark
    could_be_greeting = False  # the first lines may be a device's, before any of its readings
    has_open_record = False  # which the last piece began

    @abstractmethod
    def read(self, piece: Any, needs: Needs, *, is_last: bool) -> Block: ...

    def pieces(self, lines: Pieces) -> Pieces:
        return lines

    @abstractmethod
    def ahead(self, lines: Iterator[bytes], column: int) -> Iterator[Sequence[str]]:
        """A column of the rows that are still to come, a block at a time. Nothing is counted or remembered."""

    def memory(self) -> Position:
        return {"names": [], "open": [], "above": 0}

    def go_on_from(self, position: Position) -> None:  # noqa: B027 (few layouts have a state)
        """After a restart. `position` has what `memory` gave."""

    def last_words(self) -> list[str]:
        """Notices for the end of the input."""
        return []


FORMATS: dict[str, type["Format"]] = {}


class Format(ABC):
    """An instance is made for each opening of an input."""

    name: ClassVar[str]  # for --input-format
    title: ClassVar[str]
    rank: ClassVar[int]  # the lowest is asked first
    magic: ClassVar[tuple[bytes, ...]] = ()  # how the files begin, if they are not text
    has_header: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            FORMATS[cls.name] = cls

    def recognise(self, head: Head) -> str | None:
        """The reason for taking these lines to be in this format, if there is one."""
        return None

    @abstractmethod
    def layout(self, head: Head) -> Layout: ...

    def parse(self, line: str, wanted: Wanted) -> list[Fields] | None:
        """The records in a line that stands alone, as in a message. None if it is not in the format."""
        return None

    def unpack(self, file: IO[bytes], options: ReadOptions, notify: Notify) -> Iterator[bytes]:
        """Opens a file that begins with `magic`, and gives its lines if it has any."""
        return iter(())

    def as_lines(self, start: bytes, rest: Iterator[bytes], options: ReadOptions) -> Iterator[bytes] | None:
        """Text in this format whose records are not on lines of their own, rewritten. None for any other."""
        return None


def candidates(options: ReadOptions) -> list[Format]:
    if options.input_format:
        return [FORMATS[options.input_format]()]
    ranked = sorted(FORMATS.values(), key=lambda each: each.rank)
    return [each() for each in ranked if each.has_header or each.magic or not options.header_row]


def recognise(head: Head) -> tuple[Format, str]:
    """The format of some text, and why. What no other format claims is a table."""
    if head.options.input_format:
        return candidates(head.options)[0], "--input-format says so"
    return next((each, reason) for each in candidates(head.options) if (reason := each.recognise(head)))
