"""Which sensors the status page shows, the troubled ones first."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from monodrift._for_adapters import State, introspection

from ..history import PastAlert
from ..plan import MonitorOptions
from ..sensor import Sensor
from ..sensors import Sensors
from .concern import Concern, Standing, standing

PAGE_SIZE = 100  # readings wait while these are looked at, and a phone must lay them out
_NUMBER = re.compile("0*([0-9]+)")


@dataclass(frozen=True)
class Line:
    key: str
    standing: Standing
    state: State
    options: MonitorOptions
    glance: introspection.Glance
    reading_age: float | None  # in seconds, as are the alerts'
    alerts: list[tuple[PastAlert, float | None]]  # newest first, with their ages


@dataclass(frozen=True)
class Overview:
    states: Counter[State]  # of all sensors
    troubled: int
    found: int  # the sensors whose names have the text that was looked for
    page: int  # from 1
    pages: int
    lines: dict[int, Line]  # by the sensors' numbers, which count them as they first came


def overview(sensors: Sensors, now: float, find: str, page: int, held: Sequence[int] = ()) -> Overview:
    """`held` are the numbers of the sensors that a reader has before them, which then keep their places."""
    with sensors.lock:
        keys, states = list(sensors.by_key), [sensor.monitor.state for sensor in sensors.by_key.values()]
        standings = [standing(*each, now) for each in zip(sensors.by_key.values(), states, strict=True)]
    find = find.casefold()
    found = [number for number, key in enumerate(keys) if find in key.casefold()]
    pages = max(-(-len(found) // PAGE_SIZE), 1)
    page = min(max(page, 1), pages)
    if not (shown := [number for number in held[:PAGE_SIZE] if number < len(keys)]):
        found.sort(key=lambda number: (standings[number], _in_natural_order(keys[number]), keys[number]))
        shown = found[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]
    with sensors.lock:
        lines = {number: line_of(keys[number], sensors.by_key[keys[number]], now) for number in shown}
    troubled = sum(each.concern != Concern.NONE for each in standings)
    return Overview(Counter(states), troubled, len(found), page, pages, lines)


def _in_natural_order(key: str) -> str:
    """With its length before each number, pump-2 sorts before pump-10."""
    return _NUMBER.sub(lambda number: f"{len(number[1]):05}{number[1]}", key.casefold())


def line_of(key: str, sensor: Sensor, now: float) -> Line:
    monitor, state = sensor.monitor, sensor.monitor.state
    age = None if sensor.heard_at is None else max(now - sensor.heard_at, 0.0)
    alerts = [(alert, _age(alert, sensor, now, age or 0.0)) for alert in reversed(sensor.history.alerts)]
    return Line(key, standing(sensor, state, now), state, sensor.options, introspection.glance(monitor), age, alerts)


def _age(alert: PastAlert, sensor: Sensor, now: float, reading_age: float) -> float | None:
    """One that came of a backlog is older than the wall clock says."""
    ages = [] if alert.raised_at is None else [now - alert.raised_at]
    if sensor.silence and alert.t is not None and math.isfinite(heard := introspection.last_heard(sensor.monitor)):
        ages.append(heard - alert.t + reading_age)
    return max(*ages, 0.0) if ages else None
