"""The status page as HTML. Whatever colour says there, words and shapes say too."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from datetime import datetime
from html import escape
from urllib.parse import parse_qs, urlencode

from ..feed import NO_KEY
from ..plan import window_seconds
from ..sensors import Sensors
from .assets import REFRESH_SECONDS, SCRIPT, STYLE
from .overview import Concern, Line, Overview, overview

_SIGNS = {"rising": "↑", "falling": "↓", "mixed": "↕\ufe0e", "flat": "→", "stale": "×", "warming": "…"}  # not as emoji
_CONCERNS = {
    Concern.LIMIT: "near its limit",
    Concern.UNEXPECTED: "not as expected",
    Concern.SILENT: "no readings",
    Concern.CHANGED: "changed lately",
}
_REST_PER_PAGE = 9  # however many are looking, pages take at most a tenth of the processor's time from the readings
_RATE_UNITS = {"day": 86_400, "h": 3600, "min": 60, "s": 1}
_FLAT_HEIGHT = 25  # percent of a picture's; at full height, mere noise would look like the wildest sensor
_HEADINGS = (
    '<th>Sensor</th><th>State</th><th class="figure">Level</th><th class="figure">Rate</th>'
    "<th>Window</th><th>Last alert</th>"
)


class StatusPage:
    """`warnings` gives the watcher's own troubles, as sentences."""

    def __init__(self, sensors: Sensors, title: str, warnings: Callable[[], Iterable[str]] = tuple) -> None:
        self._sensors, self._title, self._warnings = sensors, title, warnings
        self._turn, self._rested_at = threading.Lock(), 0.0
        self._latest = (-math.inf, "", "")  # when it was made, its query, and the page

    def render(self, query: str) -> str:
        asked_at = time.monotonic()
        with self._turn:
            made_at, made_for, html = self._latest
            if made_at > asked_at and made_for == query:  # viewers who wait together share a page
                return html
            time.sleep(max(self._rested_at - time.monotonic(), 0.0))
            started = time.thread_time()
            html = self._html(query)
            self._rested_at = time.monotonic() + _REST_PER_PAGE * (time.thread_time() - started)
            self._latest = time.monotonic(), query, html
        return html

    def _html(self, query: str) -> str:
        asked = {name: values[0] for name, values in parse_qs(query).items()}
        find, page = asked.get("find", "").strip(), asked.get("page", "")[:9]
        seen = overview(self._sensors, find, int(page) if page.isdecimal() else 1)
        headline = _headline(seen)
        counts = "".join(f"{count:,}&nbsp;{state} · " for state, count in seen.states.most_common())
        warnings = "".join(f'<p class="warning">{_text(warning)}</p>' for warning in self._warnings())
        rows = "\n".join(map(_row, seen.lines))
        return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{headline} · {_text(self._title)}</title><link rel="icon" href="data:,"><style>{STYLE}</style>
<noscript><meta http-equiv="refresh" content="{REFRESH_SECONDS}"></noscript></head>
<body><header><h1>{_text(self._title)}</h1><form role="search">
<input type="search" name="find" value="{escape(find)}" placeholder="Find a sensor" aria-label="Find a sensor">
</form></header>
<p id="away" class="warning" role="alert" hidden>The watcher does not answer, so this page is out of date.</p>
<main>{warnings}<h2>{headline}</h2>
<p class="faint">{counts}at {datetime.now().astimezone():%Y-%m-%d %H:%M:%S %Z}</p>
{f"<p>Names with “{_text(find)}”: {seen.found:,}</p>" if find else ""}
{f"<table><thead><tr>{_HEADINGS}</tr></thead><tbody>{rows}</tbody></table>" if rows else ""}
{_navigation(seen, find)}</main><script>{SCRIPT}</script></body></html>
"""


def _text(text: str) -> str:
    """Control characters, and the marks that reorder the text around them, are spelled out."""
    return escape("".join(each if each.isprintable() else each.encode("unicode_escape").decode() for each in text))


def _headline(seen: Overview) -> str:
    if not (total := seen.states.total()):
        return "No readings yet"
    sensors = f"{total:,} sensor{'' if total == 1 else 's'}"
    if not seen.troubled:
        return f"{sensors}, no trouble"
    return f"{seen.troubled:,} of {sensors} need{'s' if seen.troubled == 1 else ''} a look"


def _navigation(seen: Overview, find: str) -> str:
    def link(page: int, label: str) -> str:
        target = escape(urlencode({"find": find, "page": page}))
        return f'<a href="?{target}">{label}</a>' if 1 <= page <= seen.pages else ""

    place = f"<span>Page {seen.page:,} of {seen.pages:,}</span>"
    return f"<nav>{link(seen.page - 1, 'Previous')}{place}{link(seen.page + 1, 'Next')}</nav>" if seen.pages > 1 else ""


def _row(line: Line) -> str:
    window, expect, concern = line.options["window"], line.options["expect"], _CONCERNS.get(line.concern)
    name = "the sensor" if line.key == NO_KEY else _text(line.key).replace("/", "/<wbr>")
    terms = window if isinstance(window, str) else f"{window:,} readings"
    terms = _text(f"window {terms}" + (f", expected {expect}" if expect else ""))
    if (limit := line.options.get("limit")) is not None:
        terms += f", limit&nbsp;{limit:,.12g}"
    return (
        f'<tr class="{"troubled" if concern else "calm"}"><th scope="row">'
        f"<bdi>{name}</bdi><small>{terms}</small></th>"
        f'<td class="state"><span aria-hidden="true">{_SIGNS[line.state]}</span> {line.state}'
        f"{f'<strong>{concern}</strong>' if concern else ''}</td>"
        f'<td class="figure" data-label="Level">{_level(line.glance.level)}</td>'
        f'<td class="figure" data-label="Rate">{_rate(line)}</td>'
        f'<td class="window">{_picture(line)}</td>'
        f'<td class="alert">{_text(line.last_alert or "")}</td></tr>'
    )


def _figure(number: float, digits: int) -> str:
    """A counter keeps all its whole digits."""
    return f"{number:,.0f}" if 10 ** (digits - 1) <= abs(number) < 1e12 else f"{number:#.{digits}g}".rstrip(".")


def _level(level: float | None) -> str:
    return "" if level is None else _figure(level, 4)


def _rate(line: Line) -> str:
    """For each of the longest unit that fits in the window."""
    rate, unit = line.glance.rate, "reading"
    if rate is None:
        return ""
    if line.glance.per_second:
        window = window_seconds(line.options) or 0
        unit = next((unit for unit, seconds in _RATE_UNITS.items() if seconds <= window), "s")
        rate *= _RATE_UNITS[unit]
    return f"{'+' if rate > 0 else '−' if rate < 0 else ''}{_figure(abs(rate), 2) if rate else 0} / {unit}"


def _picture(line: Line) -> str:
    points = [(x, value) for x, value in line.glance.points if math.isfinite(x + value)]
    if len(points) < 2:
        return ""
    low, high = min(value for _, value in points), max(value for _, value in points)
    middle, scale = (low + high) / 2, (_FLAT_HEIGHT if line.state == "flat" else 100) / (high - low or 1)
    path = " ".join(f"{100 * x:.1f},{50 - scale * (value - middle):.0f}" for x, value in points)
    return (
        '<svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img">'
        f'<title>From {_level(low)} to {_level(high)}</title><polyline points="{path}"/></svg>'
    )
