"""InfluxDB's line protocol: `measurement,tag=text field=1.5,other=2i 1710288000000000000`."""

import re

from ..cells.kinds import kind_of
from ..columns.sample import SERIES
from .fields import Fields, Wanted

_NAME = r"(?:[^\\ ,=]|\\.)++"
_VALUE = r'"(?:[^"\\]|\\.)*+"|[-+.\w]++'
_LINE = re.compile(rf"({_NAME})((?:,{_NAME}={_NAME})*+) ({_NAME}=(?:{_VALUE})(?:,{_NAME}=(?:{_VALUE}))*+)(?: (-?\d+))?")
_TAG = re.compile(rf",({_NAME})=({_NAME})")
_FIELD = re.compile(rf",?({_NAME})=({_VALUE})")
_ESCAPE = re.compile(r'\\([ ,="\\])')


def _plain(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


def is_line_protocol(line: str) -> bool:
    """Without a tag or a timestamp, it could as well be a log's "INFO level=3"."""
    match = _LINE.fullmatch(line.strip())
    return bool(match and (match[2] or match[4]) and not kind_of(match[1]).is_typed)


def parse_line_protocol(line: str, wanted: Wanted) -> list[Fields] | None:
    match = _LINE.fullmatch(line.strip())
    if not match:
        return None
    measurement = _plain(match[1])
    tags = sorted((_plain(name), _plain(text)) for name, text in _TAG.findall(match[2]))
    fields = {"time": match[4]} if match[4] else {}
    for name, value in _FIELD.findall(match[3]):
        is_integer = value[-1] in "iu" and value[:-1].lstrip("-").isdigit()
        name = _plain(name)
        if f"{measurement}.{name}" in wanted.values:
            name = f"{measurement}.{name}"
        fields.setdefault(name, value[:-1] if is_integer else _plain(value[1:-1]) if value[0] == '"' else value)
    if wanted.others:
        fields |= {name: text for name, text in [("measurement", measurement), *tags] if wanted.is_label(name)}
    return [fields | {SERIES: ",".join([measurement, *map("=".join, tags)])}]
