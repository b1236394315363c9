"""The monitors behind an estimator, and how a row of features reaches them."""

import math
import numbers
import reprlib
from collections.abc import Hashable, Mapping
from decimal import Decimal
from typing import Any

from monodrift import Monitor
from monodrift._for_adapters import as_number, whole_number

Names = Hashable | list[Hashable]  # one feature, several, or None


def listed(names: Names) -> list[Hashable]:
    return [] if names is None else list(names) if isinstance(names, list | tuple) else [names]


class Monitors:
    """One monitor for each feature under each key, made at its first reading."""

    time: Hashable = None  # for those that were pickled without it

    def __init__(self, on: Names, by: Names, most: int, time: Hashable = None, **options: Any) -> None:
        Monitor(**options)  # a bad option should fail now, not at the first row
        self.on, self.by, self.options = listed(on), listed(by), options
        self.time = time
        if time is not None and time in self.on:
            raise ValueError(f"feature {time!r} cannot be both the time and a reading")
        if on is not None and not self.on:
            raise ValueError("on must name at least one feature, or be None for every numeric one")
        self.most, self.count = whole_number("max_monitors", most, 1), 0
        self.keyed: dict[tuple[Hashable, ...], dict[Hashable, Monitor]] = {}

    def readings(self, x: Any) -> dict[Hashable, float]:
        """The watched features of a row. A bare number is the reading of the only feature."""
        if not isinstance(x, Mapping):
            if len(self.on) > 1 or self.by:
                raise TypeError(f"x must be a dict of features, not {reprlib.repr(x)}")
            return {self.on[0] if self.on else "x": as_number(x)}
        if not self.on:
            others = self.by if self.time is None else [*self.by, self.time]
            return {name: as_number(value) for name, value in x.items() if _is_numeric(value) and name not in others}
        found = {}
        for name in filter(x.__contains__, self.on):
            try:
                found[name] = as_number(x[name])
            except TypeError as error:
                raise TypeError(f"feature {name!r}: {error}") from None
        return found

    def key(self, x: Any) -> tuple[Hashable, ...]:
        # NaN equals nothing, so each one would otherwise be a new key.
        return tuple(None if isinstance(part, float) and part != part else part for part in (x.get(n) for n in self.by))

    def of(self, x: Any) -> dict[Hashable, Monitor]:
        return self.keyed.get(self.key(x), {})

    def learn(self, x: Any, t: Any) -> None:
        if t is None and self.time is not None:
            if not isinstance(x, Mapping) or self.time not in x:
                raise ValueError(f"the time is in feature {self.time!r}, which {reprlib.repr(x)} lacks")
            t = math.nan if x[self.time] is None else x[self.time]
        readings, known = self.readings(x), self.of(x)
        new = [name for name in readings if name not in known]
        if self.count + len(new) > self.most:
            raise ValueError(
                f"feature {reprlib.repr(new[-1])} would need one more than the limit of {self.most:,} monitors, "
                "one for each feature under each key"
            )
        monitors = known | {name: Monitor(**self.options) for name in new} if new else known
        for name, value in readings.items():
            monitors[name].update(value, t)
        if new:  # only now, so that a bad row adds no monitor
            self.keyed[self.key(x)] = monitors
            self.count += len(new)


def _is_numeric(value: object) -> bool:
    return type(value) is float or (isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool))
