"""JSON: a record on each line, arrays and documents; and SenML and Prometheus replies, with their own rules."""

import re
from collections.abc import Iterator
from typing import Any

from ...cells.kinds import is_comment
from ...columns.sample import FROM_NOW, SERIES
from ...options import InputError, ReadOptions
from ..base import Head, Layout
from ..fields import UNIT, Fields, Wanted
from ..records import RecordFormat, Records
from . import prometheus, senml
from .lines import decoded, parse_json
from .rewriting import rewritten
from .template import JsonRecords

_LINES_JUDGED = 40
_RECORD_START = re.compile(r'\s*(?:\{\s*(?:["}]|$)|\[\s*(?:[\[{"]|$|[-+.\deE]+\s*(?:,|\]\s*$)))')


def _json_lines(head: Head) -> list[str]:
    """Of the first lines; none unless most are."""
    content = [line for line in head.lines[:_LINES_JUDGED] if not is_comment(line)]
    found = list(filter(_RECORD_START.match, content))
    return found if 2 * len(found) >= len(content) else []


def _first_item(head: Head, word: str) -> Any:
    """Decoded only if it has the word, as it can be long."""
    try:
        return next((decoded(line) for line in _json_lines(head)[:1] if word in line), None)
    except InputError:  # the reading itself will come to it
        return None


class Json(RecordFormat):
    name, title, rank = "json", "JSON", 12

    def recognise(self, head: Head) -> str | None:
        return "most lines begin with { or [" if _json_lines(head) else None

    def layout(self, head: Head) -> Layout:
        return JsonRecords(self, head, Wanted.of(head.options))

    def parse(self, line: str, wanted: Wanted) -> list[Fields] | None:
        return parse_json(line, wanted)

    def as_lines(self, start: bytes, rest: Iterator[bytes], options: ReadOptions) -> Iterator[bytes] | None:
        return rewritten(start, rest, Wanted.of(options))


class Prometheus(Json):
    name, title, rank = prometheus.NAME, "a reply from Prometheus", 10

    def recognise(self, head: Head) -> str | None:
        item = _first_item(head, 'Type"')
        is_so = isinstance(item, dict) and prometheus.is_reply(item, Wanted.of(head.options))
        return "it has a resultType or an errorType" if is_so else None


class Senml(Json):
    name, title, rank = senml.NAME, "SenML", 11

    def recognise(self, head: Head) -> str | None:
        item = _first_item(head, '"b')
        is_so = isinstance(item, dict) and senml.is_record(item, Wanted.of(head.options))
        return "its records have fields such as bn, n and v" if is_so else None

    def layout(self, head: Head) -> Layout:
        wanted = Wanted.of(head.options)
        if head.options.sorts and self._has_one_now(head, wanted):
            wanted = wanted._replace(others=(*wanted.others, "t"))
        return Records(self, head, wanted)

    def _has_one_now(self, head: Head, wanted: Wanted) -> bool:
        """Times that count from now can be followed in a finished file of one pack, whose records are its lines."""
        records = [each for line in head.lines for each in self.parse(line, wanted) or () if FROM_NOW in each]
        moments = {(each.get(SERIES), each.get(UNIT), each[FROM_NOW], *each) for each in records}
        is_one_pack = not any(line.startswith("[") for line in head.lines)
        return is_one_pack and len({each[FROM_NOW] for each in records}) > 1 and len(moments) >= 0.9 * len(records)
