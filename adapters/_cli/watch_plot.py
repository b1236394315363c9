"""`watch --plot`: the readings are held, and replayed into a picture at the end."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np

from monodrift.adapters._cli._output import UsageError, terminal_safe
from monodrift.adapters._cli.index import _check_plot
from monodrift.adapters._live._rows import NO_KEY, Clock, Rows

MOST_READINGS = 2_000_000
MOST_KEYS = 24
_LONGEST_KEY_IN_FILE_NAME = 40


class Drawing:
    def __init__(self, path: Path) -> None:
        _check_plot(path)
        self._path, self._held = path, 0
        self._series: defaultdict[str, array[float]] = defaultdict(lambda: array("d"))  # value, time, value, ...
        self._clock: Clock = "number"

    def hold(self, rows: Rows) -> None:
        self._held += len(rows.values)
        keys, times = rows.keys or repeat(NO_KEY), rows.seconds or repeat(np.nan)
        for key, value, seconds in zip(keys, rows.values, times, strict=False):
            self._series[key].extend((value, seconds))
        if self._held > MOST_READINGS or len(self._series) > MOST_KEYS:
            raise UsageError(f"--plot has a limit of {MOST_READINGS:,} readings and {MOST_KEYS} keys")
        self._clock = rows.clocks[-1] if rows.clocks else self._clock

    def draw(self, value_name: str, options: dict[str, Any]) -> Iterator[Path]:
        from monodrift.adapters.plot import plot

        for number, (key, pairs) in enumerate(self._series.items(), 1):
            values, seconds = np.array(pairs).reshape(-1, 2).T
            if np.isnan(values).all():
                continue
            times = seconds if self._clock == "number" else np.rint(seconds * 1e6).astype("datetime64[us]")
            target = self._path
            if len(self._series) > 1:
                name = re.sub(r"[^\w-]+", "_", key)[:_LONGEST_KEY_IN_FILE_NAME]
                target = target.with_stem(f"{target.stem}-{number}-{name}")
            title = terminal_safe(value_name if key == NO_KEY else f"{key}: {value_name}")
            plot(values, None if np.isnan(seconds).all() else times, title=title, path=target, **options)
            yield target
