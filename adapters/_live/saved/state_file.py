"""The state file as bytes: a header, then frames that each have their length before them.

The header gives the length and checksum of the frames that count. The file is either replaced whole, by a rename, or
grown: frames are added and flushed first, and only then does the header admit them. A crash at any moment therefore
leaves the old state or the new. Bytes past the header's length are allowed only while the file is marked as growing.
"""

import os
import shutil
import struct
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from monodrift._for_adapters import framed

from ..._files import InputError

FORMAT = 2  # format 1 is laid out alike, but has no frames for the sensors' traces
_MAGIC = b"MDRIFT\x00W"
_FIELDS = struct.Struct("<8sH?QI")  # magic, format, is growing, length of the frames, their checksum
_HEADER_BYTES = _FIELDS.size + 4  # and a checksum of those fields; far inside one sector, so it is written whole
_CHUNK_BYTES = 1 << 20


class StateFile:
    """Holds a lock from its making until `close`. The system releases it if the process dies."""

    def __init__(self, path: Path) -> None:
        self.name, self._path = str(path), Path(os.path.realpath(path))
        if self._path.exists() and not self._path.is_file():
            raise InputError(f"--state {self.name} is not a regular file")
        if not self._path.parent.is_dir():
            raise InputError(f"--state: there is no folder {path.parent}")
        self.length = self._checksum = 0
        self._growing: BinaryIO | None = None
        # The state itself is replaced at each rewrite, so it cannot carry the lock.
        with self._saving():
            self._lock = open(f"{self._path}.lock", "ab")  # noqa: SIM115
        if not _try_lock(self._lock):
            self._lock.close()
            raise InputError(f"the state file {self.name} is in use by another watcher")

    def refusal(self, problem: str) -> InputError:
        return InputError(f"the state file {self.name} {problem}; it was left as it is, and moving it starts afresh")

    def read(self) -> Iterator[bytes]:
        """The frames, one by one, once all have been checked. There are none if there is no file yet."""
        if not self._path.exists():
            return
        with self._path.open("rb") as file:
            end = _HEADER_BYTES + self._verify(file)
            file.seek(_HEADER_BYTES)
            while file.tell() < end:
                size = int.from_bytes(file.read(4), "little")
                if file.tell() + size > end:
                    raise self.refusal("is corrupt: a part runs past the end")
                yield file.read(size)

    def _verify(self, file: BinaryIO) -> int:
        header = file.read(_HEADER_BYTES)
        if not _MAGIC.startswith(header[: len(_MAGIC)]):
            raise self.refusal("was not written by monodrift watch, or is corrupt")
        if len(header) < _HEADER_BYTES:
            raise self.refusal(f"is truncated: it has only {len(header)} bytes")
        _, version, is_growing, length, expected = _FIELDS.unpack_from(header)
        if version > FORMAT:
            raise self.refusal(f"has format {version}, newer than this release's {FORMAT}: upgrade monodrift")
        if header != _header(is_growing, length, expected, version):
            raise self.refusal("is corrupt: its header's checksum does not match")
        size = os.fstat(file.fileno()).st_size
        if size < _HEADER_BYTES + length:
            raise self.refusal(f"is truncated: it has {size:,} of {_HEADER_BYTES + length:,} bytes")
        checksum = 0
        for start in range(0, length, _CHUNK_BYTES):
            checksum = zlib.crc32(file.read(min(_CHUNK_BYTES, length - start)), checksum)
        if checksum != expected or (size > _HEADER_BYTES + length and not is_growing):
            raise self.refusal("is corrupt: its checksum does not match")
        return int(length)

    @contextmanager
    def _saving(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            place = f" ({error.filename})" if error.filename else ""
            raise InputError(f"the state file {self.name} cannot be saved: {error.strerror or error}{place}") from None

    @contextmanager
    def _draft(self) -> Iterator[Path]:
        draft = Path(f"{self._path}.tmp")
        with self._saving():
            try:
                yield draft
            finally:
                draft.unlink(missing_ok=True)

    def rehearse(self) -> None:
        """Take the steps of a save, and change no byte. A watch that cannot save would repeat its alerts for ever."""
        with self._draft() as draft:
            with draft.open("wb") as file:
                if not self._path.exists():
                    _commit(file, _header(False, 0, 0))
                    return
                shutil.copymode(self._path, draft)
                with self._path.open("r+b") as saved:  # as an append opens it
                    shutil.copyfileobj(saved, file)
                _sync(file)
            draft.replace(self._path)

    def rewrite(self, frames: Iterable[bytes]) -> None:
        with self._draft() as draft:
            self._stop_growing()
            with draft.open("wb") as file:
                if self._path.exists():
                    shutil.copymode(self._path, draft)
                length, checksum = _write(file, frames, 0, 0)
                _commit(file, _header(False, length, checksum))
            draft.replace(self._path)
            self.length, self._checksum = length, checksum
            _sync_folder(self._path.parent)

    def append(self, frame: bytes) -> None:
        """Only after a `rewrite`."""
        with self._saving():
            if self._growing is None:
                self._growing = self._path.open("r+b")
                _commit(self._growing, _header(True, self.length, self._checksum))
            length, checksum = _write(self._growing, [frame], self.length, self._checksum)
            _sync(self._growing)
            _commit(self._growing, _header(True, length, checksum))
        self.length, self._checksum = length, checksum

    @property
    def is_in_place(self) -> bool:
        """False if someone has removed or replaced the file that is being grown."""
        if not self._path.exists():
            return False
        return self._growing is None or os.path.samestat(os.fstat(self._growing.fileno()), self._path.stat())

    def _stop_growing(self) -> None:
        if self._growing is not None:
            with self._growing as file:
                self._growing = None
                if os.fstat(file.fileno()).st_size == _HEADER_BYTES + self.length:  # unless an append failed
                    _commit(file, _header(False, self.length, self._checksum))

    def close(self) -> None:
        with self._lock, self._saving():
            self._stop_growing()


def _header(is_growing: bool, length: int, checksum: int, version: int = FORMAT) -> bytes:
    fields = _FIELDS.pack(_MAGIC, version, is_growing, length, checksum)
    return fields + zlib.crc32(fields).to_bytes(4, "little")


def _write(file: BinaryIO, frames: Iterable[bytes], length: int, checksum: int) -> tuple[int, int]:
    file.seek(_HEADER_BYTES + length)
    for frame in map(framed, frames):
        length += file.write(frame)
        checksum = zlib.crc32(frame, checksum)
    return length, checksum


def _commit(file: BinaryIO, header: bytes) -> None:
    file.seek(0)
    file.write(header)
    _sync(file)


def _sync(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())


if sys.platform == "win32":
    import msvcrt

    def _try_lock(file: BinaryIO) -> bool:
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        return True

    def _sync_folder(folder: Path) -> None:
        """Windows cannot open a folder."""

else:
    import fcntl

    def _try_lock(file: BinaryIO) -> bool:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True

    def _sync_folder(folder: Path) -> None:
        """Without this, a power cut could undo the rename after readings were acknowledged."""
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
