"""A sensor's window as SVG: a small line for the table, and a chart for its own page."""

import math
from typing import NamedTuple

from monodrift import Forecast

from ..plan import window_seconds
from . import words
from .overview import Line

_FLAT_SHARE = 0.25  # of a picture's height; at full height, mere noise would look like the wildest sensor
_FURTHEST_LIMIT = 4  # times the signal's range. One further off would flatten the line, and is left out.
_LABEL_HEIGHT = 8  # percent of a chart's
_LONGEST_RANGE = 2  # times the expected time. The rest of a forecast's range is cut off.
Path = list[tuple[float, Forecast]]  # values on the way to a limit, each with its forecast


class _Scale(NamedTuple):
    low: float
    high: float
    share: float = 1.0

    def y(self, value: float) -> float:
        """In percent, from the top."""
        return 50 - 100 * self.share * ((value - (self.low + self.high) / 2) / (self.high - self.low or 1))


def _points(line: Line) -> list[tuple[float, float]]:
    """Restarts, an angle's turns and refills have been added up, so such a line is moved to end at the level."""
    points = [(x, value) for x, value in line.glance.points if math.isfinite(x + value)]
    is_unwound = any(line.options.get(name) for name in ("resets", "wrap", "refills"))
    shift = line.glance.level - points[-1][1] if is_unwound and points and line.glance.level is not None else 0.0
    return [(x, value + shift) for x, value in points] if len(points) > 1 else []


def _line(points: list[tuple[float, float]], scale: _Scale, title: str, digits: int) -> str:
    path = " ".join(f"{100 * x:.1f},{scale.y(value):.{digits}f}" for x, value in points)
    return (
        '<svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img">'
        f'<title>{title}</title><polyline points="{path}"/></svg>'
    )


def _range(values: list[float]) -> str:
    return f"From {words.figure(min(values))} to {words.figure(max(values))}"


def sparkline(line: Line) -> str:
    if not (points := _points(line)):
        return ""
    values = [value for _, value in points]
    return _line(
        points, _Scale(min(values), max(values), _FLAT_SHARE if line.state == "flat" else 1), _range(values), 0
    )


def chart(line: Line, ends: tuple[str, str], onset: float | None, path: Path) -> str:
    """`ends` label the start and the end of the window, and `onset` is a place between them.

    A forecast's `path` is drawn beside the window.
    """
    if not (points := _points(line)):
        return ""
    values = [value for _, value in points]
    low, high = min(values), max(values)
    reach = math.inf if math.isfinite(line.standing.left) else _FURTHEST_LIMIT * (high - low)
    limits = {name: at for name, at in words.limits_of(line.options).items() if low - reach <= at <= high + reach}
    share = _FLAT_SHARE if line.state == "flat" and not limits else 1
    shown = [*values, *limits.values(), *(value for value, _ in path)]
    scale = _Scale(min(shown), max(shown), share)
    ticks = [high, low] if scale.y(low) - scale.y(high) > _LABEL_HEIGHT else [values[-1]]
    marks = [_level_mark("grid", scale.y(value), words.figure(value)) for value in ticks]
    marks += [_level_mark("limit", scale.y(at), f"{name} {at:,.12g}") for name, at in limits.items()]
    if onset is not None and 0 <= onset <= 1:
        x, anchor = f"{100 * onset:.1f}%", "start" if onset < 0.1 else "end" if onset > 0.9 else "middle"
        marks.append(
            f'<g class="onset"><line x1="{x}" x2="{x}" y2="100%"/>'
            f'<text x="{x}" y="100%" dy="16" text-anchor="{anchor}">onset</text></g>'
        )
    return (
        '<div class="charts">'
        f'<figure><svg class="chart">{"".join(marks)}{_line(points, scale, _range(values), 1)}</svg>'
        f"<figcaption><span>{ends[0]}</span><span>{ends[1]}</span></figcaption></figure>"
        f"{_forecast(line, path, scale) if path else ''}</div>"
    )


def _forecast(line: Line, path: Path, scale: _Scale) -> str:
    """The curve to the limit, within its range. Time has the window's scale, unless the limit is over a window away."""
    limit, last = path[-1]
    window = window_seconds(line.options) or line.options["window"]
    thirds = min(max(math.ceil(3 * min(last.latest, _LONGEST_RANGE * last.expected) / window), 1), 3)
    end = thirds * window / 3 if last.expected <= window else min(last.latest, _LONGEST_RANGE * last.expected)
    expected, earliest, latest = (
        [f"{100 * min(forecast[k] / end, 1):.1f},{scale.y(value):.1f}" for value, forecast in path] for k in range(3)
    )
    y = f"{scale.y(limit):.1f}%"
    return (
        f'<figure class="forecast thirds{thirds}"><svg class="chart"><line x2="100%" y1="{y}" y2="{y}"/>'
        '<svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img"><title>The forecast and its range</title>'
        f'<polygon points="{" ".join(earliest + latest[::-1])}"/><polyline points="{" ".join(expected)}"/></svg></svg>'
        f"<figcaption><span>forecast</span><span>+{words.ahead(end, line.standing)}</span></figcaption></figure>"
    )


def _level_mark(kind: str, y: float, label: str) -> str:
    """Limits are labelled in the middle and values at the left, so that they never cover each other."""
    place = 'x="50%" text-anchor="middle"' if kind == "limit" else 'x="0"'
    return (
        f'<g class="{kind}"><line x2="100%" y1="{y:.1f}%" y2="{y:.1f}%"/>'
        f'<text {place} y="{y:.1f}%" dy="-5">{label}</text></g>'
    )
