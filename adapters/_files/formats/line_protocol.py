"""InfluxDB's line protocol: `measurement,tag=text field=1.5,other=2i 1710288000000000000`."""

import re
from functools import cache

from ..cells.kinds import Kind, is_comment, kind_of
from ..cells.numbers import to_float
from ..cells.time_parser import epoch_unit
from ..columns.sample import SERIES
from ..head import Head, judged
from .fields import Fields, Wanted
from .records import Records

_NAME = r"(?:[^\\ ,=]|\\.)++"
_VALUE = r'"(?:[^"\\]|\\.)*+"|[-+.\w]++'
_ESCAPE = re.compile(r'\\([ ,="\\])')


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str], re.Pattern[str]]:
    """Of a line, a tag and a field. They take a while to compile, and few runs need them."""
    fields = rf"{_NAME}=(?:{_VALUE})(?:,{_NAME}=(?:{_VALUE}))*+"
    line = re.compile(rf"((?:[^\\ ,]|\\.)++)((?:,{_NAME}={_NAME})*+) ++({fields})(?: ++(-?\d+))?")
    return line, re.compile(rf",({_NAME})=({_NAME})"), re.compile(rf",?({_NAME})=({_VALUE})")


def _plain(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


def _cell(value: str) -> str:
    if value[0] == '"':
        return _plain(value[1:-1])
    return value[:-1] if value[-1] in "iu" and value[:-1].lstrip("-").isdigit() else value


def _is_point(line: str) -> bool:
    """Without a tag or a timestamp, it could as well be a log's "INFO level=3". An odd name needs the timestamp."""
    if "=" not in line or not (match := _patterns()[0].fullmatch(line.strip())):
        return False
    name, tags, _, timestamp = match.groups()
    _, has_sign, after_sign = name.partition("=")
    if has_sign:
        return bool(timestamp) and not kind_of(after_sign).is_typed
    if kind_of(name).is_typed:
        return bool(timestamp) and kind_of(name) == Kind.NUMBER and epoch_unit(to_float(name, ".")) is None
    return bool(tags or timestamp)


class LineProtocol(Records):
    name, title, rank = "line-protocol", "line protocol", 20

    @staticmethod
    def is_comment(line: str) -> bool:
        """A measurement can be called %, as Home Assistant names them after their units."""
        return is_comment(line) and (line.lstrip()[0] == "#" or not _is_point(line))

    @classmethod
    def recognise(cls, head: Head) -> str | None:
        body = judged([line for line in head.lines if not cls.is_comment(line)])
        is_so = not head.options.delimiter and 2 * sum(map(_is_point, body)) > len(body)
        return "most lines are a measurement with fields, and tags or a timestamp" if is_so else None

    @staticmethod
    def parse(line: str, wanted: Wanted) -> list[Fields] | None:
        point, tag, field = _patterns()
        if not (match := point.fullmatch(line.strip())):
            return None
        measurement = _plain(match[1])
        tags = sorted((_plain(name), _plain(text)) for name, text in tag.findall(match[2]))
        fields = {"time": match[4]} if match[4] else {}
        for name, value in field.findall(match[3]):
            name = _plain(name)
            fields.setdefault(full if (full := f"{measurement}.{name}") in wanted.values else name, _cell(value))
        if wanted.others:
            fields |= {name: text for name, text in [("measurement", measurement), *tags] if wanted.is_label(name)}
        return [fields | {SERIES: ",".join([measurement, *map("=".join, tags)])}]
