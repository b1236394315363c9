"""`--plot`, for `index` and `watch`: its limits, and the name and title of each key's picture."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import Floats

from .._extras import needs_extra
from .output import UsageError, notice, terminal_safe

MOST_READINGS = 2_000_000
MOST_KEYS = 24
_LONGEST_KEY_IN_FILE_NAME = 40

Line = tuple[str | None, Floats, NDArray[Any] | None]  # a key, if there is one, with its values and times


def check_path(path: Path) -> None:
    """Before the input is read, which can take a while."""
    with needs_extra("plot"):
        from matplotlib.backend_bases import FigureCanvasBase

    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise UsageError(f"--plot needs a name that ends in .png, .svg or .pdf, not '{path.name}'")
    if not path.parent.is_dir():
        raise UsageError(f"--plot: there is no folder {path.parent}")


def check_size(readings: int, keys: int) -> None:
    if readings > MOST_READINGS or keys > MOST_KEYS:
        raise UsageError(f"--plot is limited to {MOST_READINGS:,} readings and {MOST_KEYS} keys")


def draw(lines: Sequence[Line], path: Path, value_name: str, **options: Any) -> None:
    """A picture for each line that has a reading."""
    from ..plot import plot

    for number, (key, values, times) in enumerate(lines, 1):
        if np.isnan(values).all():
            continue
        target = path
        if len(lines) > 1:  # the number keeps apart keys that differ only in what a file name cannot hold
            name = re.sub(r"[^\w-]+", "_", key or "")[:_LONGEST_KEY_IN_FILE_NAME]
            target = path.with_stem(f"{path.stem}-{number}-{name}")
        plot(values, times, title=terminal_safe(f"{key}: {value_name}" if key else value_name), path=target, **options)
        notice(f"drew {target}")
