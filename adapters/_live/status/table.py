"""The status page's table of sensors."""

from html import escape
from urllib.parse import urlencode

from . import words
from .concern import Concern
from .overview import Line, Overview
from .pictures import sparkline

_HEADINGS = (
    '<th>Sensor</th><th>State</th><th class="figure">Level</th><th class="figure">Rate</th>'
    '<th>Window</th><th class="figure">Last reading</th><th>Last alert</th>'
)


def headline(seen: Overview) -> str:
    if not (total := seen.states.total()):
        return "No readings yet"
    sensors = f"{total:,} sensor{'' if total == 1 else 's'}"
    if not seen.troubled:
        return f"{sensors}, no trouble"
    return f"{seen.troubled:,} of {sensors} need{'s' if seen.troubled == 1 else ''} a look"


def table(seen: Overview, find: str) -> str:
    found = f"<p>Names with “{words.text(find)}”: {seen.found:,}</p>" if find else ""
    rows = "".join(_row(number, line) for number, line in seen.lines.items())
    body = f"<table><thead><tr>{_HEADINGS}</tr></thead><tbody>{rows}</tbody></table>" if rows else ""
    return found + body + _navigation(seen, find)


def _navigation(seen: Overview, find: str) -> str:
    def link(page: int, label: str) -> str:
        target = escape(urlencode({"find": find, "page": page}))
        return f'<a id="{label}" href="?{target}">{label}</a>' if 1 <= page <= seen.pages else ""

    place = f"<span>Page {seen.page:,} of {seen.pages:,}</span>"
    return f"<nav>{link(seen.page - 1, 'Previous')}{place}{link(seen.page + 1, 'Next')}</nav>" if seen.pages > 1 else ""


def _row(number: int, line: Line) -> str:
    name, target = words.name(line.key).replace("/", "/<wbr>"), urlencode({"sensor": line.key}, errors="surrogatepass")
    alert = "".join(f"{words.headline(last)} <small>{words.ago(age)}</small>" for last, age in line.alerts[:1])
    return (
        f'<tr id="s{number}" class="{"calm" if line.standing.concern == Concern.NONE else "troubled"}"><th scope="row">'
        f'<a href="?{target}"><bdi>{name}</bdi></a><small>{words.terms(line.options)}</small></th>'
        f'<td class="state">{words.state(line)}</td>'
        f'<td class="figure" data-label="Level">{words.figure(line.glance.level)}</td>'
        f'<td class="figure" data-label="Rate">{words.rate(line)}</td>'
        f'<td class="window">{sparkline(line)}</td>'
        f'<td class="figure" data-label="Last reading">{words.ago(line.reading_age)}</td>'
        f'<td class="alert">{alert}</td></tr>'
    )
