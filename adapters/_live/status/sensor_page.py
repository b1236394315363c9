"""All that the status page tells of one sensor."""

import math

from monodrift import Estimate
from monodrift._for_adapters import introspection

from ..feed import Clock
from ..history import PastAlert
from ..sensor import Sensor
from . import words
from .concern import Concern
from .overview import Line, line_of
from .pictures import Path, chart


def sensor_page(key: str, sensor: Sensor, now: float) -> str:
    line = line_of(key, sensor, now)
    cause = _cause(line, sensor)
    found = sensor.monitor.estimate()
    path = introspection.forecast_path(found, line.options[line.standing.rule]) if line.standing.rule else []
    named = _facts(line, found, path, _onset(cause, sensor.clock) if cause else "")
    facts = "".join(f"<div><dt>{name}</dt><dd>{fact}</dd></div>" for name, fact in named if fact)
    total = sensor.alerts.total()
    alerts = "".join(_alert(total - at, *each, sensor.clock) for at, each in enumerate(line.alerts))
    return (
        f'<p class="state">{words.state(line)}</p><dl>{facts}</dl>'
        f'<div id="chart">{chart(line, _ends(line, sensor), cause and _place_of_onset(cause, sensor), path)}'
        f'<p class="faint">{words.terms(line.options)}{_taken_out(line)}</p></div>'
        f'<p id="why">{words.text(str(sensor.monitor.explain()))}</p>'
        f"<h3>Recent alerts</h3>{f'<ol>{alerts}</ol>' if alerts else '<p>There are none.</p>'}"
    )


def _cause(line: Line, sensor: Sensor) -> PastAlert | None:
    """The newest alert about the present trouble."""
    rules = {"stale"} if line.state == "stale" else sensor.history.open.keys() - {"stale"}
    faults = (each for each, _ in line.alerts if each.rule in rules and each.onset is not None)
    return next(faults, None) if line.standing.concern != Concern.NONE else None


def _facts(line: Line, found: Estimate, path: Path, onset: str) -> list[tuple[str, str]]:
    """The amounts come before the index."""
    index = "" if found.index is None else f"{found.index:.2f} ({found.low:.2f} to {found.high:.2f})"
    return [
        ("Level", words.figure(line.glance.level)),
        ("Rate", words.rate(line)),
        ("Forecast", words.forecast(path[-1][1], line.standing) if path else ""),
        ("Over the window", "" if found.change is None else words.signed(found.change, 3)),
        ("Onset", onset),
        ("Last reading", words.ago(line.reading_age)),
        ("Index of increase", index),
    ]


def _taken_out(line: Line) -> str:
    features = {"period": "cycle", "resets": "restarts", "wrap": "wrapping", "refills": "refills"}
    return "".join(f"; drawn without its {word}" for option, word in features.items() if line.options.get(option))


def _ends(line: Line, sensor: Sensor) -> tuple[str, str]:
    if sensor.silence is None:
        start = sensor.monitor.n - line.options["window"] + 1
        return f"reading {start:,}" if start > 0 else "", f"reading {sensor.monitor.n:,}"
    heard, window = introspection.last_heard(sensor.monitor), sensor.silence.window
    start = heard - window * introspection.place_of(sensor.monitor, heard)
    if not math.isfinite(start):
        return "", ""
    return words.when(start, sensor.clock), words.when(start + window, sensor.clock)


def _place_of_onset(alert: PastAlert, sensor: Sensor) -> float:
    assert alert.onset is not None
    if alert.t is None:
        return float(1 - (sensor.monitor.n - alert.onset) / sensor.options["window"])
    return introspection.place_of(sensor.monitor, alert.onset)


def _onset(alert: PastAlert, clock: Clock) -> str:
    if alert.onset is None or not math.isfinite(alert.onset):
        return ""
    return f"reading {alert.onset:,.0f}" if alert.t is None else words.when(alert.onset, clock)


def _alert(number: int, alert: PastAlert, age: float | None, clock: Clock) -> str:
    parts = [
        "" if alert.level is None else f"level {words.figure(alert.level)}",
        "" if alert.change is None else f"{words.signed(alert.change, 3)} since its onset",
        (onset := _onset(alert, clock)) and f"onset {onset}",
        "" if alert.t is None or not math.isfinite(alert.t) else f"seen {words.when(alert.t, clock)}",
    ]
    detail = words.text(alert.sentence) if alert.sentence else " · ".join(filter(None, parts))
    return f'<li id="a{number}">{words.headline(alert)} <span>{words.ago(age)}</span><small>{detail}</small></li>'
