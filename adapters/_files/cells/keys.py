"""Cells as the names of sensors."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..options import LONGEST_KEY

_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")


def key_name(cell: str) -> str:
    """One spelling for names that look the same."""
    return _spelled(cell) if len(cell) <= LONGEST_KEY else _spelled.__wrapped__(cell)


@lru_cache(maxsize=1 << 14)
def _spelled(cell: str) -> str:
    text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", cell)).strip(" \t\0")
    return unicodedata.normalize("NFC", text).encode(errors="replace").decode()


def series_key(*parts: str | None) -> str:
    """Such as a sensor's name and one of its columns."""
    return "/".join(filter(None, parts))


def number_keys(
    spellings: Sequence[str], ids: NDArray[np.intp], nulls: Sequence[str]
) -> tuple[list[str], NDArray[np.intp]]:
    """Merge the spellings of each key. A row without one, or with one of the format's `nulls`, gets -1."""
    places = {"": -1}
    merged = [-1 if each in nulls else places.setdefault(key_name(each), len(places) - 1) for each in spellings]
    is_unchanged = len(places) - 1 == len(merged)
    return list(places)[1:], ids if is_unchanged else np.array(merged, dtype=np.intp).take(ids)
