"""Readings kept in a temporary file for a second pass, so that a pipe too can be read twice in flat memory."""

from collections.abc import Iterator

import numpy as np

from monodrift._for_adapters import Floats

_LABEL = np.dtype([("series", np.int64), ("count", np.int64)])


class Spool:
    """Runs of one series' readings. Each has its label at both ends, so the file can be walked either way."""

    def __init__(self) -> None:
        import tempfile  # few runs need a spool, and the import is slow

        self._file = tempfile.TemporaryFile(prefix="monodrift-")  # noqa: SIM115 (closed by close)
        self._size = 0

    def close(self) -> None:
        self._file.close()

    def add(self, series: int, values: Floats) -> None:
        label = np.array((series, len(values)), _LABEL).tobytes()
        self._size += self._file.write(label + values.tobytes() + label)

    def _read(self, offset: int, size: int) -> bytes:
        self._file.seek(offset)
        return self._file.read(size)

    def replay(self, *, backwards: bool) -> Iterator[tuple[int, Floats]]:
        done, label_size = 0, _LABEL.itemsize
        while done < self._size:
            label = self._read(self._size - done - label_size if backwards else done, label_size)
            series, count = np.frombuffer(label, _LABEL)[0].item()
            size = 8 * count + 2 * label_size
            start = self._size - done - size if backwards else done
            values = np.frombuffer(self._read(start + label_size, 8 * count))
            yield series, (values[::-1] if backwards else values).copy()
            done += size
