"""Going on from a saved place in a log that may have been rotated since."""

import os
import stat
import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..._files import Batch, InputError, Position, Reader, ReadOptions, Tally
from ..._files.options import Notify
from ..._files.text.lines import Lines
from ..._files.text.rotation import later_in_series, passed_over, rotated_copies
from ..._files.text.source import FIRST_CHUNK_BYTES, IDLE_SECONDS, Source


class _NextFileReader(Reader):
    """Starts at the top, but knows the last file's columns, since the header need not come again."""

    def __iter__(self) -> Generator[Batch, None, None]:
        self._position, self._is_reopened = None, True
        return super().__iter__()


class _Written(NamedTuple):
    size: int = 0
    at: float | None = None


def _written(path: str) -> _Written:
    with suppress(OSError):
        if path != "-" and stat.S_ISREG((found := os.stat(path)).st_mode):
            return _Written(found.st_size, found.st_mtime)
    return _Written()


class Log:
    """Gives the batches of the rotated copies that are unread, oldest first, and then those of the file itself."""

    reader: Reader  # of the latest batch

    def __init__(
        self, path: str, options: ReadOptions, position: Position | None, notify: Notify, *, live: bool, follow: bool
    ) -> None:
        self._path, self._options, self._position, self._notify = path, options, position, notify
        self._live, self._follow, self._is_at_top = live, follow, False
        self.tally = Tally()

    def __iter__(self) -> Generator[Batch, None, None]:
        copies = self._unread_copies()
        for copy in copies:
            yield from self._finish(copy, may_grow=self._follow and copy == copies[-1])
            self._is_at_top = True
        yield from self._read(self._path, follow=self._follow)

    def written_at(self) -> float | None:
        """When the file of the latest batch was last written to. None if that was after it was opened."""
        path, then = self._opened
        return min(then.at, time.time()) if then.at is not None and _written(path) == then else None

    def _unread_copies(self) -> list[str]:
        copies = rotated_copies(self._path) if self._position and self._path != "-" else {}
        if not copies or self._has_position(self._path):
            return []
        paths = {name: str(Path(self._path).with_name(name)) for name in copies}
        newest_first = sorted(copies, key=lambda name: -copies[name].st_mtime_ns)
        if (begun := next((name for name in newest_first if self._has_position(paths[name])), None)) is None:
            return []
        unread = [begun, *later_in_series(self._path, begun, copies)]
        others = passed_over(self._path, copies[begun], {name: copies[name] for name in unread})
        lost = f". Any rows in {', '.join(others)} may be lost" * bool(others)
        self._notify(
            f"{self._path} was rotated since the last run, so {', '.join(unread)} will be finished first{lost}"
        )
        return [paths[name] for name in unread]

    def _has_position(self, path: str) -> bool:
        assert self._position is not None
        with suppress(InputError, OSError):
            if os.path.isfile(path):
                with closing(Source(path, self._options, FIRST_CHUNK_BYTES, lambda _: None, follow=False)) as source:
                    return Lines(source, 0, lambda _: None, Tally()).skip_to(self._position["mark"])
        return False

    def _finish(self, copy: str, *, may_grow: bool) -> Iterator[Batch]:
        """While the new file is empty, the writer may still be writing to the old one."""
        read_at_size = None
        while may_grow and not _written(self._path).size:
            if (size := _written(copy).size) != read_at_size:
                read_at_size = size
                yield from self._read(copy, wants_whole_lines=True)
            time.sleep(IDLE_SECONDS)
            yield Batch()
        yield from (replace(batch, unfinished=False) for batch in self._read(copy))

    def _read(self, path: str, *, follow: bool = False, wants_whole_lines: bool = False) -> Iterator[Batch]:
        kind = _NextFileReader if self._is_at_top else Reader
        self.reader = kind(
            path, self._options, live=self._live, follow=follow, resume=self._position, notify=self._notify
        )
        self.reader.tally, self._opened = self.tally, (path, _written(path))
        with closing(iter(self.reader)) as batches:
            for batch in batches:
                if batch.unfinished and wants_whole_lines:
                    return
                if batch.position is not None:
                    self._position, self._is_at_top = batch.position, False
                yield batch
