"""Bytes from a file or a pipe: decompressed, in an encoding that extends ASCII, and never blocking for long."""

import codecs
import importlib
import io
import os
import queue
import stat
import sys
import threading
import time
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any

from ..formats import FORMATS, Format, candidates
from ..options import LONGEST_LINE, InputError, Notify, ReadOptions
from .rotation import passed_over, rotated_copies
from .skipping import without_top

IDLE_SECONDS = 0.2
FIRST_CHUNK_BYTES = 1 << 15  # enough to find the format; small, because a block with a header is read slowly
_POLL_SECONDS = 0.05
_MAGIC_BYTES = 8
_REMEMBERED_BYTES = 256
_COMPRESSORS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ": "lzma"} | {b"BZh%d1AY" % level: "bz2" for level in range(1, 10)}
_NOT_TEXT = {
    b"\x28\xb5\x2f\xfd": "compressed with zstd: pipe it through zstdcat",
    b"\x89HDF": "an HDF5 file: convert it to CSV",
    b"SQLite f": "an SQLite database: export it as CSV",
}
_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

Read = Callable[[int], bytes]


class FileChangedError(Exception):
    """A followed file was rotated (and the old one has been read to its end) or truncated."""

    def __init__(self, *, rotated: bool, passed: Sequence[str] = ()) -> None:
        self.rotated, self.passed = rotated, passed  # the names of files that came and went meanwhile

    def describe(self, name: str) -> str:
        if not self.rotated:
            return f"{name} was truncated; reading it from the top. Rows written just before may have been lost"
        lost = f". It seems to have been rotated more than once, so the rows in {', '.join(self.passed)} may be lost"
        return f"{name} was replaced; reading it from the top" + lost * bool(self.passed)


class _Prefixed(io.RawIOBase):
    """A stream with its first bytes put back."""

    def __init__(self, head: bytes, read: Read) -> None:
        self._head, self._read = head, read

    def read(self, size: int = -1) -> bytes:
        data, self._head = self._head[:size], self._head[size:]
        return data or self._read(size)


def _encoding(head: bytes, given: str | None) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    zeros = "".join("x" if byte else "0" for byte in head[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros, None if head.startswith(codecs.BOM_UTF8) else given)


class Source:
    """One opening of a path, or of standard input. `chunks` gives b"" when nothing has come for a while."""

    def __init__(self, path: str, options: ReadOptions, chunk_bytes: int, notify: Notify, *, follow: bool) -> None:
        self.path, self._options, self._chunk_bytes, self._notify = path, options, chunk_bytes, notify
        self.format: type[Format] | None = None  # if it is not text
        self.unpacked: Any = None  # by that format
        self._opened = ExitStack()
        self._file: io.FileIO | None = None
        self._is_verbatim = False  # chunks are the file's own bytes, so offsets in them can be sought
        self._recent = b""
        self.has_moved = False  # a followed file is no longer at its path, where a later run would look for it
        if path != "-" and not stat.S_ISFIFO(os.stat(path).st_mode):  # opening a named pipe waits for its writer
            self._file = io.FileIO(path)
        self.is_file = self._file is not None and stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)
        self.follows = follow and self.is_file
        self._copies = rotated_copies(path) if self.follows else {}
        self.chunks = self._as_lines() if self.is_file else _without_blocking(self._as_lines())

    def close(self) -> None:
        self.chunks.close()
        self._opened.close()
        if self._file is not None and self.is_file:
            self._file.close()

    @property
    def progress(self) -> float | None:
        if self._file is None or self._file.closed or not self.is_file or self.follows:
            return None
        return min(1.0, self._file.tell() / max(1, os.fstat(self._file.fileno()).st_size))

    @property
    def is_at_end(self) -> bool:
        return self._file is not None and self._file.tell() >= os.fstat(self._file.fileno()).st_size

    def seek(self, offset: int) -> bool:
        """Go on from this offset in the chunks, if that is possible without reading up to it."""
        if self._file is None or not (self.is_file and self._is_verbatim):
            return False
        self._file.seek(offset)
        self._recent = b""
        return True

    def read_again(self, offsets: range) -> Iterator[bytes]:
        if offsets:
            with open(self.path, "rb") as file:
                file.seek(offsets.start)
                for start in offsets[:: self._chunk_bytes]:
                    yield file.read(min(self._chunk_bytes, offsets.stop - start))

    def _raw_reader(self) -> Read:
        if self.path != "-":
            self._file = self._file or io.FileIO(self.path)
            return self._read_followed if self.follows else self._file.read
        stdin: Any = sys.stdin
        if stdin is None:
            raise InputError("standard input is closed")
        try:
            # Unbuffered, for a thread that waits inside sys.stdin's lock would crash the interpreter's exit.
            return io.FileIO(stdin.fileno(), closefd=False).read
        except io.UnsupportedOperation:
            return stdin.buffer.read1 if hasattr(stdin, "buffer") else lambda size: stdin.read(size // 4 + 1).encode()

    def _read_followed(self, size: int) -> bytes:
        assert self._file is not None
        for _ in range(round(IDLE_SECONDS / _POLL_SECONDS)):
            # A file can be truncated and grow past the old offset between two looks, so its size proves nothing.
            self._file.seek(-len(self._recent), os.SEEK_CUR)
            if self._file.read(len(self._recent)) != self._recent:
                raise FileChangedError(rotated=False)
            is_replaced = self._is_replaced(self._file)  # asked first, so that the old file's last rows are not lost
            if data := self._file.read(size):
                self._recent = (self._recent + data[-_REMEMBERED_BYTES:])[-_REMEMBERED_BYTES:]
                return data
            if is_replaced:
                passed = passed_over(self.path, os.fstat(self._file.fileno()), self._copies)
                raise FileChangedError(rotated=True, passed=passed)
            time.sleep(_POLL_SECONDS)
        return b""

    def _is_replaced(self, file: io.FileIO) -> bool:
        try:
            named = os.stat(self.path)
        except FileNotFoundError:
            self.has_moved = True
            return False
        self.has_moved = not os.path.samestat(named, os.fstat(file.fileno()))
        # While the new file is empty, the writer may still be writing to the old one.
        return named.st_size > 0 and self.has_moved

    def _head(self, read: Read) -> Generator[bytes, None, bytes]:
        head = b""
        while len(head) < _MAGIC_BYTES and b"\n" not in head and b"\r" not in head:
            if data := read(FIRST_CHUNK_BYTES):
                head += data
            elif self.follows:
                yield b""
            else:
                break
        return head

    def _start(self, chunks: Iterator[bytes]) -> Generator[bytes, None, bytes]:
        """The first text. Unless it may be long in coming, that is a whole line, or more than most lines may be."""
        start = b""
        for chunk in chunks:
            start += chunk
            if not start.strip():
                yield start
                start = b""
            elif self.follows or len(start) > LONGEST_LINE or b"\n" in start or b"\r" in start or b"[" in start[:4]:
                break
        return start

    def _as_lines(self) -> Generator[bytes, None, None]:
        chunks = without_top(self._decode(), self._options)
        start = yield from self._start(chunks)
        each = (own.as_lines(start, chunks, self._options) for own in candidates(self._options) if not self.format)
        rewritten = next(filter(None, each), None)
        self._is_verbatim &= not (rewritten or self._options.skip_rows or self._options.header_row)
        yield from rewritten or chain([start], chunks)

    def _binary_format(self, head: bytes) -> type[Format] | None:
        asked = FORMATS.get(self._options.input_format or "")
        found = next((each for each in FORMATS.values() if head.startswith(each.magic)), None)
        if asked and asked is not found and (found or asked.magic):
            raise InputError(f"the input is {found.title if found else f'not {asked.title}'}: leave out --input-format")
        return found

    def _unpack(self, found: type[Format], chunks: Iterator[bytes] | None) -> Iterator[bytes]:
        """These formats are read from their end, so `chunks` that are not the file's own go to a temporary one."""
        import tempfile

        if self.follows:
            raise InputError(f"{found.title} cannot be followed: leave out --follow")
        file: IO[bytes] = tempfile.TemporaryFile(prefix="monodrift-") if chunks else open(self.path, "rb")  # noqa: SIM115
        self._opened.enter_context(file)
        if chunks:
            file.writelines(chunks)
            file.seek(0)
        self.format = found
        self.unpacked, lines = found.unpack(file, self._options, self._notify)
        first = next(lines, b"")
        return chain([first[:FIRST_CHUNK_BYTES], first[FIRST_CHUNK_BYTES:]], lines)

    def _decode(self) -> Generator[bytes, None, None]:
        read = self._raw_reader()
        data = yield from self._head(read)
        compressor = next((name for magic, name in _COMPRESSORS.items() if data.startswith(magic)), None)
        if compressor:
            if self.follows:
                raise InputError("a compressed file cannot be followed: leave out --follow")
            read = _decompressing(compressor, _Prefixed(data, read))
            data = yield from self._head(read)
        if found := self._binary_format(data):
            chunks = chain([data], iter(lambda: read(self._chunk_bytes), b""))
            yield from self._unpack(found, None if self.is_file and not compressor else chunks)
        else:
            yield from self._text(data, read, is_compressed=bool(compressor))

    def _text(self, data: bytes, read: Read, *, is_compressed: bool) -> Iterator[bytes]:
        for magic, description in _NOT_TEXT.items():
            if data.startswith(magic):
                raise InputError(f"the input is {description}")
        encoding = _encoding(data, self._options.encoding)
        decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
        self._is_verbatim = not is_compressed and not decoder
        while data or self.follows:
            try:
                yield decoder.decode(data).encode(errors="replace") if decoder else data
            except UnicodeError as error:
                raise InputError(f"the input is not in {encoding}: {error}") from None
            data = read(self._chunk_bytes)


def _decompressing(compressor: str, compressed: io.RawIOBase) -> Read:
    module = importlib.import_module(compressor)  # Python can be built without bz2 and lzma
    stream = module.open(compressed)

    def read(size: int) -> bytes:
        try:
            return bytes(stream.read1(size))
        except (EOFError, OSError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
            raise InputError(f"the compressed input is damaged or cut short: {error}") from None

    return read


def _without_blocking(chunks: Iterator[bytes]) -> Generator[bytes, None, None]:
    """Read in a thread, which unlike select() also works on Windows pipes and under a decompressor."""
    arrived: queue.Queue[bytes | Exception] = queue.Queue(maxsize=16)

    def pump() -> None:
        try:
            for chunk in chunks:
                arrived.put(chunk)
            arrived.put(StopIteration())
        except Exception as error:
            arrived.put(error)

    threading.Thread(target=pump, name="monodrift-reader", daemon=True).start()
    while True:
        try:
            item = arrived.get(timeout=IDLE_SECONDS)
        except queue.Empty:
            item = b""
        if isinstance(item, StopIteration):
            return
        if isinstance(item, Exception):
            raise item
        yield item
