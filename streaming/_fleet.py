"""Many sensors in one stream."""

import json
import reprlib
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any, Self

import numpy as np

from ._input.times import Duration, joined, to_seconds
from ._input.values import whole_number
from ._monitor import Monitor
from ._options import LONGEST_KEY, MAX_KEYS
from ._results import Alert
from ._saved.envelope import framed, reading, seal, unframe, unseal

Key = str | int


class Fleet(Mapping[Key, Monitor]):
    """One `Monitor` for each key, made at the key's first reading, all with the same options.

    Keys are whole numbers, or text of at most 1,024 characters. A key past `max_keys` is a ValueError, and harms
    none of the others; `del fleet[key]` makes room.

    >>> fleet = Fleet(window=50)
    >>> fleet.update_many("tank 1", range(60))
    []
    >>> {key: monitor.state for key, monitor in fleet.items()}
    {'tank 1': 'rising'}
    """

    def __init__(self, window: int | Duration = 10_000, *, max_keys: int = MAX_KEYS, **options: Any) -> None:
        self.max_keys = whole_number("max_keys", max_keys, 1)
        self._options = Monitor(window, **options)._options
        self._monitors: dict[Key, Monitor] = {}

    def update(self, key: Key, x: float | None, t: Any = None) -> Alert | None:
        """`Monitor.update` for one key."""
        monitor = self._monitors.get(key)
        if monitor is not None:
            return monitor.update(x, t)
        key, monitor = self._new(key)
        alert = monitor.update(x, t)
        self._monitors[key] = monitor  # only now, so that a bad reading adds no key
        return alert

    def update_many(self, key: Key, values: Any, times: Any = None) -> list[Alert]:
        """`Monitor.update_many` for one key."""
        key, monitor = (key, self._monitors[key]) if key in self._monitors else self._new(key)
        alerts = monitor.update_many(values, times)
        self._monitors[key] = monitor
        return alerts

    def advance(self, t: Any) -> dict[Key, Alert]:
        """Tell every monitor that it is now `t`, and return the alerts of those that have gone stale."""
        family = to_seconds(t)[1]
        for monitor in self._monitors.values():  # an error halfway would lose the alerts so far
            joined(monitor._stream.family, family)
        return {key: alert for key, monitor in self._monitors.items() if (alert := monitor.advance(t))}

    def to_bytes(self) -> bytes:
        """The options and every monitor's state."""
        head = {"options": self._options.arguments(), "max_keys": self.max_keys, "keys": list(self._monitors)}
        states = (monitor.to_bytes() for monitor in self._monitors.values())
        return seal("Fleet", map(framed, chain([json.dumps(head).encode()], states)))

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """A fleet that continues exactly as the saved one would. Damaged or newer data is a ValueError."""
        rest = unseal("Fleet", data)[1]
        with reading("Fleet"):
            text, rest = unframe(rest)
            head = json.loads(text.tobytes())
            fleet = cls(max_keys=head["max_keys"], **head["options"])
            for key in head["keys"]:
                state, rest = unframe(rest)
                fleet._monitors[key] = Monitor.from_bytes(state.tobytes())
        return fleet

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (self.to_bytes(),)

    def __getitem__(self, key: Key) -> Monitor:
        return self._monitors[key]

    def __delitem__(self, key: Key) -> None:
        del self._monitors[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._monitors)

    def __len__(self) -> int:
        return len(self._monitors)

    def __repr__(self) -> str:
        return f"<Fleet of {len(self)} × {Monitor(**self._options.arguments())!r}>"

    def _new(self, key: object) -> tuple[Key, Monitor]:
        if not isinstance(key, str | int | np.integer):
            raise TypeError(f"a key must be text or a whole number, not {reprlib.repr(key)}")
        if isinstance(key, str) and len(key) > LONGEST_KEY:
            raise ValueError(f"key {reprlib.repr(key)} is longer than {LONGEST_KEY:,} characters")
        if len(self) >= self.max_keys:
            raise ValueError(f"key {reprlib.repr(key)} is one more than the limit of {self.max_keys:,} keys")
        return str(key) if isinstance(key, str) else int(key), Monitor(**self._options.arguments())
