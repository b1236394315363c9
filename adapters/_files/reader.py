"""From a source to batches: waiting for enough lines to know the format, resuming, and following."""

import os
import re
import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from .batch import Batch, Position, Tally
from .batching import RowParser
from .formats.records import Records
from .formats.syntaxes import find_format
from .formats.table import Table
from .options import InputError, LineError, Notify, ReadOptions, UndecidedError
from .overview import overview
from .text.lines import Lines, count_lines, decode, split_lines
from .text.source import FIRST_CHUNK_BYTES, IDLE_SECONDS, Source

_LIVE_BLOCK_BYTES = 1 << 16
_BLOCK_BYTES = 1 << 19
_SAMPLE_BYTES = FIRST_CHUNK_BYTES // 2
_SAMPLE_LINES = 50
_MOST_BYTES_AHEAD = 1 << 23
# How many lines may say nothing, or cells be unreadable, before that is an error without waiting for the end.
_LIVE_PATIENCE = 100
_PATIENCE = 10_000
_MOST_NOTICES = 20
_CONTROL_BYTES = re.compile(rb"[\x01-\x08\x0e-\x19]")


def _keep_freed_memory() -> None:
    """glibc hands each block's arrays back to the system and faults them in again, until it has freed a larger one.

    See M_MMAP_THRESHOLD in mallopt(3). This one is never touched, so it takes no memory.
    """
    np.empty(32 * _BLOCK_BYTES, np.uint8)


class Reader:
    """See the package's docstring."""

    def __init__(
        self,
        source: str | os.PathLike[str],
        options: ReadOptions | None = None,
        *,
        live: bool = False,
        follow: bool = False,
        resume: Position | None = None,
        notify: Notify | None = None,
    ) -> None:
        self._path, self._options = os.fspath(source), options or ReadOptions()
        self._live, self._follow = live or follow, follow
        self._position, self._tell = resume, notify
        self._memory: Position = resume or {}
        self._told: set[str] = set()
        self._source: Source | None = None
        self._open_quote = "", 0
        self.name = "standard input" if self._path == "-" else self._path
        self.tally = Tally()
        self._parser: RowParser | None = None
        self.value_names: list[str] = []
        self.newest_first = self.is_shuffled = False

    @property
    def value_name(self) -> str:
        """Of the one column that is read. With several, the keys name them."""
        return self.value_names[0] if len(self.value_names) == 1 else ""

    @property
    def time_option(self) -> str | None:
        """What --time would take to name the time column that was found, if there is one."""
        if self._parser is None or self._parser.time.form is None:
            return None
        names = self._parser.layout.sample.names
        is_plain = re.compile(r"[^\W\d][\w.]*").fullmatch
        return ",".join(names[at] if is_plain(names[at]) else str(at + 1) for at in self._parser.time.columns)

    def split_key(self, key: str | None) -> tuple[str | None, str]:
        """A batch's key as the sensor's own name, if it has one, and the column's."""
        if key is None or len(self.value_names) == 1:
            return key, self.value_name
        if self._parser and self._parser.choice.key is None:
            return None, key
        column = max((name for name in self.value_names if key.endswith(f"/{name}")), key=len)
        return key.removesuffix(f"/{column}"), column

    def overview(self) -> list[str]:
        """Notices for the end: the columns, the span and the count of what was read."""
        return list(overview(self._parser, self.tally.rows)) if self._parser else []

    @property
    def progress(self) -> float | None:
        return self._source.progress if self._source else None

    def __iter__(self) -> Generator[Batch, None, None]:
        _keep_freed_memory()
        try:
            while True:
                lines = self._open(follow=self._follow)
                self._source = lines.source
                with closing(lines.source):
                    is_done = yield from self._read(lines)
                if is_done:
                    return
                self._position = None
        except OSError as error:
            if isinstance(error, BrokenPipeError):  # from a notice: the output's trouble, not the input's
                raise
            raise InputError(f"cannot read {self.name}: {error.strerror or error}") from None

    def _open(self, *, follow: bool) -> Lines:
        size = _LIVE_BLOCK_BYTES if self._live else _BLOCK_BYTES
        source = Source(self._path, self._options, size, self._notify, follow=follow)
        return Lines(source, 0 if self._live else size // 2)

    def _notify(self, message: str, *, always: bool = False) -> None:
        if self._tell and (always or (message not in self._told and len(self._told) < _MOST_NOTICES)):
            self._told.add(message)
            self._tell(message)

    def _read(self, lines: Lines) -> Generator[Batch, None, bool]:
        """Read one opening of the source. False if it must be opened again."""
        if not lines.source.is_file:
            self._position = None
        parser = yield from self._find_format(lines)
        if parser is not None:
            self._parser, self.value_names = parser, [column.name for column in parser.values]
            self.newest_first, self.is_shuffled = parser.time.order == "backward", parser.time.is_sorted
            if self.newest_first and self._live:
                self._notify("the rows run newest first, so rising and falling are swapped: sort them by time")
            if self._position is not None:
                if not lines.skip_to(self._position["mark"]):
                    self._notify(f"{self.name} is not the file that was read before; reading it from the top")
                    return False
                parser.go_on_from(self._position)
            yield from self._batches(lines, parser)
        if lines.change is not None:
            change = "replaced" if lines.change.rotated else "truncated"
            self._notify(f"{self.name} was {change}; reading it from the top", always=True)
        return lines.change is None

    def _batches(self, lines: Lines, parser: RowParser) -> Iterator[Batch]:
        is_finite = lines.source.is_file and not self._follow
        patience = _LIVE_PATIENCE if self._live and not is_finite else _PATIENCE
        is_inside_line = lines.is_inside_line
        while (block := lines.take()) is not None:
            if block and is_inside_line:
                rest = block.splitlines()[0]
                if rest.strip():
                    self._notify("the last row read before was only half written; the rest of it is left out")
                block, is_inside_line = block[len(rest) :], False
            self._note_encoding(block)
            batch = self._parse(block, lines, parser) if block else Batch()
            parser.check(None if is_finite and lines.is_exhausted else patience)
            yield self._placed(batch, lines, parser)
        if parser.layout.open_lines:
            yield self._placed(parser.parse(b"", is_last=True), lines, parser)
        if lines.change is None:
            parser.check(None)

    def _parse(self, block: bytes, lines: Lines, parser: RowParser) -> Batch:
        """Also keeps the number of the line on which a quote was left open, for the error that may come of it."""
        layout, carried = parser.layout, parser.layout.open_lines

        def number_of(line: str) -> int:
            recent = [*carried, *decode(block).replace("\r\n", "\n").replace("\r", "\n").split("\n")]
            return lines.lines_taken - count_lines(block) - len(carried) + recent.index(line) + 1

        try:
            batch = parser.parse(block, is_last=lines.is_inside_line)
        except LineError as error:
            number = self._open_quote[1] if self._open_quote[0] == error.line else number_of(error.line)
            raise InputError(f"line {number:,}: {error}") from None
        if isinstance(layout, Table) and layout.unclosed != self._open_quote[0]:
            self._open_quote = layout.unclosed, number_of(layout.unclosed) if layout.unclosed else 0
        return batch

    def _placed(self, batch: Batch, lines: Lines, parser: RowParser) -> Batch:
        self._memory = parser.memory()
        self._position = {"mark": lines.mark(), **self._memory} if lines.source.is_file else None
        unfinished = lines.is_inside_line and lines.source.is_file and lines.change is None and len(batch) > 0
        return replace(batch, position=self._position, unfinished=unfinished)

    def _note_encoding(self, block: bytes) -> None:
        if not block.isascii():
            try:
                block.decode()
            except UnicodeDecodeError:
                self._notify(
                    "the input is not UTF-8, so it is read as Windows-1252; if names look wrong, give --encoding"
                )

    def _find_format(self, lines: Lines) -> Generator[Batch, None, RowParser | None]:
        """Try the first lines, and more of them while they leave it open. None if there are none to be read."""
        sample = bytearray()
        wanted, tried, line_count = _SAMPLE_BYTES, 0, 0
        deadline = None
        for block in lines.peek():
            sample += block
            line_count += block.count(b"\n") or block.count(b"\r")
            if sample and deadline is None:
                deadline = time.monotonic() + IDLE_SECONDS
            is_slow = not block or (not lines.source.is_file and time.monotonic() > (deadline or 0))
            is_urgent = self._live and is_slow and len(sample) > tried
            is_full = len(sample) >= _MOST_BYTES_AHEAD
            if is_urgent or is_full or (len(sample) >= wanted and line_count >= _SAMPLE_LINES):
                try:
                    return self._new_parser(bytes(sample), lines, is_whole=False)
                except UndecidedError as error:
                    if is_full:
                        limit = f"the limit of {_MOST_BYTES_AHEAD >> 20} MiB on what may come before the readings"
                        raise InputError(f"line {line_count:,} is past {limit}; so far {error}") from None
                    if is_urgent and line_count >= _LIVE_PATIENCE:
                        raise
                    if is_urgent and line_count >= _SAMPLE_LINES // 10:
                        self._notify(f"waiting for more rows: so far {error}")
                    wanted, tried = 4 * len(sample), len(sample)
            if is_slow:
                yield Batch(position=self._position)
        try:
            return self._new_parser(bytes(sample), lines, is_whole=True)
        except UndecidedError:
            # A log that has just been rotated has no rows yet, and that is no fault.
            if lines.change is None and not (self._memory and len(split_lines(bytes(sample))) <= 1):
                raise
            return None

    def _new_parser(self, sample: bytes, lines: Lines, *, is_whole: bool) -> RowParser:
        start = sample[:_SAMPLE_BYTES]
        if len(_CONTROL_BYTES.findall(start)) > 4 + len(start) // 50:
            raise InputError("the input is not text; tables, JSON, logs, Parquet files and workbooks can be read")
        self._note_encoding(start[: start.rfind(b"\n") + 1])
        notices: list[str] = []
        is_decided = False

        def notify(message: str) -> None:
            self._notify(message) if is_decided else notices.append(message)

        options = replace(self._options, delimiter=",") if lines.source.is_converted else self._options
        layout = self._layout(split_lines(sample), options, lines.source.names, notify)
        if not is_whole and isinstance(layout, Records) and layout.could_be_greeting:
            raise UndecidedError("the input has too few lines to show its fields")
        parser = RowParser(layout, options, self._memory, self.tally, notify, lambda: self._ahead(lines))
        if not is_whole and layout.could_be_greeting:
            raise UndecidedError("the input has too few rows to show its columns")
        is_decided = True
        for message in notices:
            self._notify(message)
        return parser

    def _layout(
        self, lines: list[str], options: ReadOptions, names: list[str] | None, notify: Notify
    ) -> Table | Records:
        if not lines:
            raise UndecidedError("the input is empty")
        if names is None and (found := find_format(lines, options)):
            return Records(lines, found, options, notify)
        return Table(lines, options, names or self._memory.get("names", ()), notify, is_bare=names is not None)

    def _ahead(self, lines: Lines) -> Iterator[bytes]:
        """Blocks that may settle a question: all of a file, or what a pipe has ready."""
        if lines.source.is_file:
            again = self._open(follow=False)
            with closing(again.source):
                yield from iter(again.take, None)
            return
        size, deadline = 0, time.monotonic() + 5 * IDLE_SECONDS
        for block in lines.peek():
            size += len(block)
            yield block
            if size > _MOST_BYTES_AHEAD or (self._live and (not block or time.monotonic() > deadline)):
                return
