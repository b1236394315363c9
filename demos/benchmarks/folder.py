"""A folder of series: files of one reading a line, plain or gzipped, grouped by the subfolder that they are in."""

import gzip
import math
import reprlib
import zlib
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Groups = dict[str, list[NDArray[np.float64]]]

GZIP_MAGIC = b"\x1f\x8b"
NOTES = ("readme", "license", "licence")
MISSING = ("", "na", "n/a", "null", "none")


def load(folder: Path) -> Groups:
    """Hidden files and notes are left out. Anything else that is no series is a ValueError."""
    if not folder.is_dir():
        raise ValueError(f"there is no folder {folder}")
    groups: Groups = {}
    for path in sorted(folder.rglob("*")):
        inner = path.relative_to(folder)
        is_note = path.suffix.lower() == ".md" or path.stem.lower() in NOTES
        if path.is_file() and not is_note and not any(name.startswith(".") for name in inner.parts):
            groups.setdefault(inner.parent.as_posix(), []).append(read(path))
    if not groups:
        raise ValueError(f"{folder} holds no series")
    return groups


def read(path: Path) -> NDArray[np.float64]:
    """The first line may be a header. A missing reading is NaN."""
    try:
        data = path.read_bytes()
        data = gzip.decompress(data) if data.startswith(GZIP_MAGIC) else data
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"{path} cannot be read: {error}") from None
    encoding = "utf-16" if data.startswith((BOM_UTF16_BE, BOM_UTF16_LE)) else "utf-8-sig"
    values = []
    for number, line in enumerate(data.decode(encoding, "replace").rstrip().splitlines(), 1):
        try:
            values.append(math.nan if line.strip().lower() in MISSING else float(line))
        except ValueError:
            if number > 1:
                raise ValueError(f"{path}, line {number}: {reprlib.repr(line)} is not one number") from None
    if not np.isfinite(values).any():
        raise ValueError(f"{path} holds no readings")
    return np.array(values)
