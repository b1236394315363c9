"""Readings whose alerts nobody hears."""

from collections.abc import Iterator
from contextlib import contextmanager

from .stream import Stream

_TOLD = ("reported", "largest_rise", "largest_fall", "heard", "heard_at", "heard_way_back")
_LONG_ENOUGH = 1e18  # bin widths, for any rule's pending time


@contextmanager
def untold(stream: Stream) -> Iterator[None]:
    """Afterwards the owner knows what they knew before, so whatever differs from that is news at the next bin."""
    incidents, rulebook = stream.incidents, stream.rulebook
    told = {name: getattr(incidents, name) for name in _TOLD} | {"reported": list(incidents.reported)}
    before, queue = rulebook.told()["rules"], list(rulebook.queue)
    yield
    for name, value in told.items():
        setattr(incidents, name, value)
    after = rulebook.told()
    for name, rule in after["rules"].items():
        if rule["is_firing"] != before[name]["is_firing"]:
            rule |= {"is_firing": not rule["is_firing"], "held": _LONG_ENOUGH}
    rulebook.restore(after | {"queue": queue})
