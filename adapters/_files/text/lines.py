"""Blocks of whole lines, with the offset at which to resume after each."""

import re
import time
import zlib
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from ..batch import Tally
from ..options import LARGEST_OBJECT, LONGEST_LINE, InputError, Notify
from .decoding import count_lines, decode
from .source import IDLE_SECONDS, FileChangedError, Source

# A file is known by this much of its start and of what precedes the offset. Inodes change when a file is copied.
_FINGERPRINT_BYTES = 1024
# NULs, as a writer leaves that keeps its place in a file that was truncated. The ends can be in a fingerprint.
_HOLE = re.compile(b"(\0{%d})\0++" % (2 * _FINGERPRINT_BYTES))
_OBJECT = re.compile(rb'(?:\xef\xbb\xbf)?[ \t]{0,80}\{ {0,80}"')
_FIRST_LINE = re.compile(rb"[^\r\n]*")


class _Block(NamedTuple):
    data: bytes
    omitted: int = 0  # bytes from the middle of its first line, which count for the offset but are not held
    is_spoilt: bool = False  # they were more than a hole, so that line cannot be read

    @property
    def text(self) -> bytes:
        return _FIRST_LINE.sub(b"", self.data, count=1) if self.is_spoilt else self.data


class Lines:
    """Look ahead at blocks with `peek`, or `take` them. Only an input's last block can lack a line end.

    A pipe's chunks are small, so they are gathered into blocks of `gather_bytes`. A line that is too long is
    counted in `skips`, or without them is an error.
    """

    def __init__(self, source: Source, gather_bytes: int, notify: Notify, skips: Tally | None) -> None:
        self.source, self._gather_bytes, self._notify, self._skips = source, gather_bytes, notify, skips
        self.change: FileChangedError | None = None
        self.offset = self._lines_taken = 0
        self._sought = range(0)  # the bytes that were passed over, whose lines are counted only if need be
        self._ahead: deque[_Block] = deque()
        self._partial, self._omitted, self._is_spoilt = b"", 0, False  # as in a block
        self._has_ended = False
        self._first = self._last = self._taken = b""
        self._resumes_inside_line = False

    @property
    def is_exhausted(self) -> bool:
        return self._has_ended and not self._ahead and not self._partial

    @property
    def blocks_ahead(self) -> int:
        return len(self._ahead)

    def _count_taken(self) -> int:
        self._lines_taken += sum(map(count_lines, self.source.read_again(self._sought)))
        self._sought = range(0)
        return self._lines_taken

    def number_of(self, line: str, carried: list[str]) -> int:
        """Of a line in the block taken last, or among those that were `carried` over from just before it."""
        recent = [*carried, *decode(self._taken).replace("\r\n", "\n").replace("\r", "\n").split("\n")]
        return self._count_taken() - count_lines(self._taken) - len(carried) + recent.index(line) + 1

    def _gather(self) -> bytes:
        parts, size = [self._partial], 0
        deadline = time.monotonic() + IDLE_SECONDS
        while not self._has_ended:
            try:
                chunk = next(self.source.chunks)
            except (StopIteration, FileChangedError) as ending:
                self._has_ended = True
                self.change = ending if isinstance(ending, FileChangedError) else None
                break
            parts.append(chunk)
            size += len(chunk)
            if not chunk or time.monotonic() > deadline:
                break
            # Each block is copied and searched whole, so the rest of a long line is not taken a chunk at a time.
            is_far_enough = size >= len(self._partial) or b"\n" in chunk or b"\r" in chunk
            if is_far_enough and (size >= self._gather_bytes or self.source.is_file):
                break
        return b"".join(parts)

    def _read(self) -> _Block | None:
        """The next block from the source: an empty one if it has none yet, None at its end."""
        data = self._gather()
        if (long := _long_line(data)) == 0:
            data = self._shortened(data)
            long = _long_line(data)
        cut = data.rfind(b"\n", 0, long) + 1
        cut = data.rfind(b"\r", cut, long) + 1 or cut
        if not cut and self._has_ended:
            if data and self.change is not None and not self.change.rotated:
                self._skip("cut off")
                data = b""
            cut = len(data)
        self._partial = data[cut:]
        if not cut:
            return None if self._has_ended else _Block(b"")
        block, self._omitted, self._is_spoilt = _Block(data[:cut], self._omitted, self._is_spoilt), 0, False
        return block

    def _shortened(self, data: bytes) -> bytes:
        """Its first line is too long."""
        end = len(data) - len(_FIRST_LINE.sub(b"", data, count=1))
        line = _HOLE.sub(rb"\1", data[:end]) if self.source.is_file or self._skips else data[:end]
        if len(line) > (limit := _longest(line, 0)):
            problem = f"is longer than the limit of {limit >> 20} MiB ({limit:,} bytes)"
            problem += " for one object of JSON" * (limit == LARGEST_OBJECT)
            if self._skips is None:
                number = self._count_taken() + sum(count_lines(block.data) for block in self._ahead) + 1
                raise InputError(f"line {number:,} {problem}")
            self._notify(f"a line {problem}; such lines are skipped")
            line, self._is_spoilt = line[:_FINGERPRINT_BYTES] + line[-_FINGERPRINT_BYTES:], True
        self._omitted += end - len(line)
        return line + data[end:]

    def _skip(self, reason: str) -> None:
        if self._skips is not None:
            self._skips.rows += 1
            self._skips.skip(reason)

    def peek(self) -> Iterator[bytes]:
        """The coming blocks, which stay to be taken; b"" while the source is idle."""
        yield from [block.text for block in self._ahead]
        while (block := self._read()) is not None:
            if block.data:
                self._ahead.append(block)
            yield block.text

    def _pass(self, data: bytes, omitted: int = 0) -> None:
        self.offset += len(data) + omitted
        self._lines_taken += count_lines(data)
        self._first += data[: _FINGERPRINT_BYTES - len(self._first)]
        self._last = (self._last + data[-_FINGERPRINT_BYTES:])[-_FINGERPRINT_BYTES:]

    def take(self) -> bytes | None:
        found = self._ahead.popleft() if self._ahead else self._read()
        if found is None or not found.data:
            return None if found is None else b""
        self._pass(found.data, found.omitted)
        if found.is_spoilt:
            self._skip("too long")
        block = found.text
        self._taken = block
        self.note_encoding(block)
        if self._resumes_inside_line:
            rest, self._resumes_inside_line = b"".join(block.splitlines()[:1]), False
            if rest.strip():
                self._notify("the last row read before was only half written; the rest of it is left out")
            return block[len(rest) :]
        return block

    def note_encoding(self, block: bytes) -> None:
        try:
            block.isascii() or block.decode()
        except UnicodeDecodeError:
            self._notify("the input is not UTF-8, so it is read as Windows-1252; if names look wrong, give --encoding")

    def mark(self) -> list[int]:
        """The offset after what has been taken, and a checksum by which to know the file again."""
        return [self.offset, zlib.crc32(self._first + self._last)]

    def skip_to(self, mark: list[int]) -> bool:
        """Go on from an earlier reader's mark. If this is not the same file the answer is False, and it is spoilt."""
        offset = mark[0]
        while self._ahead and self.offset < offset:
            data, omitted, _ = self._ahead.popleft()
            wanted = max(0, offset - self.offset - omitted)
            self._pass(data[:wanted], omitted)
            self._ahead.extendleft([_Block(data[wanted:])] * (wanted < len(data)))
        if self.offset < offset:
            self.offset, self._omitted, self._is_spoilt = self.offset + self._omitted, 0, False
        while self.offset < offset:
            landing = offset - _FINGERPRINT_BYTES
            is_far = len(self._first) == _FINGERPRINT_BYTES and self.offset + len(self._partial) < landing
            if is_far and self.source.seek(landing):
                self._sought, self.offset, self._partial = range(self.offset, landing), landing, b""
            try:
                data = self._partial or next(self.source.chunks)
            except (StopIteration, FileChangedError):
                return False
            if not data and self.source.is_at_end:
                return False
            wanted = offset - self.offset
            self._pass(data[:wanted])
            self._partial = data[wanted:]
        self._resumes_inside_line = self.is_inside_line
        return self.mark() == mark

    @property
    def is_inside_line(self) -> bool:
        return bool(self._last) and not self._last.endswith((b"\n", b"\r"))


def _longest(data: bytes, start: int) -> int:
    """That the line at `start` may be."""
    return LARGEST_OBJECT if _OBJECT.match(data, start) else LONGEST_LINE


def _long_line(data: bytes) -> int | None:
    """Where the first line that is too long starts."""
    start = 0
    while len(data) - start > LONGEST_LINE:
        end = start + LONGEST_LINE + 1
        line_end = data.rfind(b"\n", start, end)
        line_end = max(line_end, data.rfind(b"\r", max(start, line_end), end))
        if line_end < 0:
            line_end = min((at for mark in b"\r\n" if (at := data.find(mark, end)) >= 0), default=len(data))
            if line_end - start > _longest(data, start):
                return start
        start = line_end + 1
    return None
