"""Which sensors the status page shows, the troubled ones first."""

from collections import Counter
from dataclasses import dataclass
from enum import IntEnum

from monodrift._for_adapters import State, introspection

from ..plan import MonitorOptions
from ..sensor import Sensor
from ..sensors import Sensors

PAGE_SIZE = 100  # readings wait while these are looked at, and a phone must lay them out


class Concern(IntEnum):
    """The most pressing first."""

    LIMIT = 0
    UNEXPECTED = 1
    SILENT = 2
    CHANGED = 3  # nothing is expected of it, but it has raised an alert within its window
    NONE = 4


@dataclass(frozen=True)
class Line:
    key: str
    concern: Concern
    state: State
    options: MonitorOptions
    glance: introspection.Glance
    last_alert: str | None


@dataclass(frozen=True)
class Overview:
    states: Counter[State]  # of all sensors
    troubled: int
    found: int  # the sensors whose names have the text that was looked for
    page: int  # from 1
    pages: int
    lines: list[Line]


def _concern(sensor: Sensor, state: State) -> Concern:
    expect, last = sensor.options["expect"], sensor.last_alert
    if state == "stale":
        return Concern.SILENT
    if introspection.is_near_limit(sensor.monitor):
        return Concern.LIMIT
    if expect and state not in (expect, "warming"):
        return Concern.UNEXPECTED
    if last is None or last.kind == "recovered":
        return Concern.NONE
    if expect:  # it has turned, though its window as a whole has not yet
        return Concern.UNEXPECTED
    if sensor.silence:
        is_recent = introspection.last_heard(sensor.monitor) - last.at < sensor.silence.window
    else:
        is_recent = sensor.monitor.n - last.at < sensor.options["window"]
    return Concern.CHANGED if is_recent else Concern.NONE


def overview(sensors: Sensors, find: str, page: int) -> Overview:
    with sensors.lock:
        states = {key: sensor.monitor.state for key, sensor in sensors.by_key.items()}
        concerns = {key: _concern(sensor, states[key]) for key, sensor in sensors.by_key.items()}
    find = find.casefold()
    found = sorted((concern, key) for key, concern in concerns.items() if find in key.casefold())
    pages = max(-(-len(found) // PAGE_SIZE), 1)
    page = min(max(page, 1), pages)
    with sensors.lock:
        lines = [_line(key, sensors.by_key[key]) for _, key in found[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]]
    troubled = sum(concern != Concern.NONE for concern in concerns.values())
    return Overview(Counter(states.values()), troubled, len(found), page, pages, lines)


def _line(key: str, sensor: Sensor) -> Line:
    state, seen = sensor.monitor.state, introspection.glance(sensor.monitor)
    last = sensor.last_alert.sentence if sensor.last_alert else None
    return Line(key, _concern(sensor, state), state, sensor.options, seen, last)
