"""Estimates and alerts in words. What a person needs comes first, in sensible units and digits."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._results import Alert, Estimate, Explanation

_UNITS = ((86400, "a day", "days"), (3600, "an hour", "hours"), (60, "a minute", "minutes"), (1, "a second", "seconds"))
_PAST = {"rising": "Rose", "falling": "Fell"}


def of_estimate(found: Estimate) -> str:
    amounts = _amounts(found, _if_it_agrees(found.change, found.state), "")
    wild = f", leaving out {found._left_out:,} with wild times" if found._left_out else ""
    return f"{found.state}: {amounts}{_index(found)}, from {found.n:,} reading{'' if found.n == 1 else 's'}{wild}"


def _if_it_agrees(change: float | None, way: str | None) -> float | None:
    """A move between two moments can go against a verdict on all that lies between. The sentence then leaves it out."""
    return 0.0 if change and way in _PAST and (change > 0) != (way == "rising") else change


def of_alert(alert: Alert) -> str:
    if alert.t is None:
        onset, seen = f"reading {alert.onset}", f"reading {alert.n}"
    else:
        onset, seen = _moment(alert.onset), f"{_moment(alert.t)}, reading {alert.n}"
    if alert.rule == "stale":
        return f"No readings since {onset} (seen at {seen})."
    if alert._is_lifted:
        rule = "No state is expected" if alert.rule == "movement" else f"There is no {alert.rule}"
        rule += "" if alert.limit is None else f" of {alert.limit:,.12g}"
        return f"{rule} any more, so the incident is closed; the signal is {alert.state}. Seen at {seen}."
    if alert._news and (alert.estimate.level is None or alert.rule == "frozen"):
        level = alert.estimate.level
        return f"{alert._news}{'' if level is None else f', at {_number(level, level / 1000)}'}. Seen at {seen}."
    way = None if alert.rule != "movement" else alert.direction if alert.kind == "turn" else alert.state
    amounts = _amounts(alert.estimate, _if_it_agrees(alert.change, way), " since", alert.rule != "movement")
    return f"{_news(alert)} about {onset}: {amounts}{_index(alert.estimate)}. Seen at {seen}."


def of_explanation(why: Explanation) -> str:
    if why.move is None or why.needed is None or why.noise is None:
        return "Nothing can page for moving until there is a verdict."
    move = f"{'down' if why.move < 0 else 'up'} {_number(abs(why.move), why.move)}"
    reason = "min_change" if why.by_min_change else "what this sensor usually does"
    start = f"Moving: {move}" if why._is_unusual else f"Quiet: the nearest to paging is {move}"
    needed, noise = _number(why.needed, why.needed), _number(why.noise, why.noise)
    return f"{start}, where it takes about {needed}, by {reason}. A reading's noise is {noise}."


def _news(alert: Alert) -> str:
    found = alert.estimate
    if alert.rule != "movement":  # one that an earlier release pickled has no words of its own
        older = "Recovered, clear of the limit" if alert.kind == "recovered" else "Is near the limit"
        return f"{alert._news or older}. The pace dates from"
    if alert.kind == "turn":
        return f"Turned to {alert.direction} at"
    if alert.kind == "recovered":
        return f"Recovered, {alert.state} again from"
    if alert.state in _PAST:
        goes_on = found.rate is None or (found._is_moving() and (found.rate > 0) == (alert.state == "rising"))
        return f"Now {alert.state}, from" if goes_on else f"{_PAST[alert.state]} from"
    if alert.state == "mixed":
        return f"Now moving both ways, last {'up' if alert.direction == 'rising' else 'down'} from"
    return "Now flat, from"


def _amounts(found: Estimate, change: float | None, since: str, is_news: bool = False) -> str:
    if found.level is None or found.rate is None or change is None:
        return ""
    if (found.index is None and not is_news) or change == 0:
        return f"at {_number(found.level, found.level / 100)}; "
    level, move = (
        _number(found.level, change),
        f"{'up' if change > 0 else 'down'} {_number(abs(change), change)}{since}",
    )
    if not found._is_moving():
        return f"{move}, now {level}; "
    way = "" if found.rate * change > 0 else "lately up " if found.rate > 0 else "lately down "
    seconds, unit = _unit(2 * abs(change / found.rate))[:2] if found._per_second else (1, "a reading")
    rate = abs(found.rate) * seconds
    return f"{move}, {way}{_number(rate, rate)} {unit}, now {level}; "


def _index(found: Estimate) -> str:
    return "no index" if found.index is None else f"index {found.index:.2f} ({found.low:.2f} to {found.high:.2f})"


def _unit(seconds: float) -> tuple[int, str, str]:
    """The longest unit that fits into this time."""
    return next((unit for unit in _UNITS if unit[0] <= seconds), _UNITS[-1])


def pace(rate: float, per_second: bool) -> str:
    """A rate that a person has set, in the shortest unit that makes it at least 1 and round."""
    units = _UNITS[::-1] if per_second else ((1, "a reading", ""),)
    fitting = (
        unit for unit in units if abs(rate * unit[0]) >= 1 and abs(rate * unit[0] - round(rate * unit[0])) < 1e-6
    )
    seconds, words, _ = next(fitting, units[-1] if abs(rate) < 1 else units[0])
    return f"{rate * seconds:,.6g} {words}"


def length(length: float, found: Estimate) -> str:
    size, _, units = _unit(length / 2) if found._per_second else (1, "", "readings")
    return f"{_number(length / size, length / size)} {units}"


def _number(value: float, resolved: float) -> str:
    """`value`, to the place of the second digit of `resolved`."""
    if value == 0 or resolved == 0 or not math.isfinite(value + resolved):
        return f"{value:g}"
    places = 1 - math.floor(math.log10(abs(resolved)))
    digits = min(max(places + 1 + math.floor(math.log10(abs(value))), 1), 12)
    if not 1e-5 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    text = f"{value:,.{min(max(places, 0), 12)}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def _moment(t: Any) -> str:
    if isinstance(t, float):
        return f"time {round(t, 3):.15g}"
    if hasattr(t, "dtype") and t.dtype.kind == "M":
        t = t.astype("datetime64[us]").item()
    if hasattr(t, "isoformat"):
        return str(t.isoformat(" ", "milliseconds" if t.microsecond else "seconds")) if hasattr(t, "hour") else str(t)
    return f"time {t}"
