"""Whether a sensor needs a look now, why, and how soon."""

import math
from enum import IntEnum
from typing import NamedTuple

from monodrift._for_adapters import SIGNS, State, introspection

from ..history import LIMIT_SIDES
from ..sensor import Sensor


class Concern(IntEnum):
    """The most pressing first."""

    PAST_LIMIT = 0
    NEAR_LIMIT = 1
    OVER_RATE = 2
    UNDER_RATE = 3
    UNEXPECTED = 4
    FROZEN = 5
    SILENT = 6
    MOVING = 7  # nothing is expected of it, but a move that raised an alert goes on
    NONE = 8


_OF_RULES = {"max_rate": Concern.OVER_RATE, "min_rate": Concern.UNDER_RATE, "frozen": Concern.FROZEN}


class Standing(NamedTuple):
    """They sort by urgency."""

    concern: Concern
    is_counted: bool = False  # `left` is in readings, not in seconds
    left: float = math.inf  # until it reaches a limit
    rule: str = ""  # whose limit that is
    waited: float = 0.0  # since the newest reading, which `left` has been reduced by


def standing(sensor: Sensor, state: State, now: float) -> Standing:
    if state == "stale":
        return Standing(Concern.SILENT)
    limits = [_by_limit(sensor, rule, state, now) for rule in LIMIT_SIDES if rule in sensor.history.open]
    return min(limits) if limits else Standing(_concern(sensor, state))


def _concern(sensor: Sensor, state: State) -> Concern:
    expect, incidents = sensor.options["expect"], sensor.history.open
    found = [_OF_RULES.get(rule, Concern.NONE) for rule in incidents]
    is_astray = state not in (expect, "warming") and sensor.hears("turn", "drift")
    if expect and ("movement" in incidents or is_astray):
        found.append(Concern.UNEXPECTED)
    elif "movement" in incidents and state not in ("flat", "warming"):
        found.append(Concern.MOVING)
    return min(found, default=Concern.NONE)


def _by_limit(sensor: Sensor, rule: str, state: State, now: float) -> Standing:
    """From the present trend, as the alert's own forecast is out of date."""
    options, side = sensor.options, sensor.history.open[rule]
    trend = introspection.trend(sensor.monitor)
    level = None if trend is None else trend.level
    unknown = Standing(Concern.NEAR_LIMIT, True)
    if level is None and side and (points := introspection.glance(sensor.monitor).points):
        level = points[-1][1]  # one that starts beyond a floor or a ceiling alerts before it has figures
    if level is None or options.get(rule) is None:
        return unknown
    distance = options[rule] - level
    if options.get("wrap") and not options.get("resets"):
        distance = math.remainder(distance, options["wrap"])
    # An earlier release did not save the side. What does not head for its limit would have recovered, if short of it.
    is_short = distance * (side or SIGNS.get(state, 0)) > 0
    if not is_short:
        return Standing(Concern.PAST_LIMIT)
    if trend is None or (left := trend.time_to(options[rule])) is None:
        return unknown
    if sensor.silence is None:
        return Standing(Concern.NEAR_LIMIT, True, left, rule)
    waited = max(now - sensor.heard_at, 0.0) if sensor.heard_at and not options.get("hold") else 0.0
    return Standing(Concern.NEAR_LIMIT, False, max(left - waited, 0.0), rule, waited)
