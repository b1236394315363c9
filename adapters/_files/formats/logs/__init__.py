"""Logs: JSON or pairs such as `a=1` after a prefix, among lines that hold no readings."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import filterfalse

from ...cells.kinds import Kind, is_comment, kind_of
from ...columns.sample import FEW_ROWS, RESERVED
from ...head import Head, judged
from ..fields import ASIDES, Fields, Wanted
from ..records import Records
from .syntax import parse_pairs, parse_prefixed_json

_FIRST_LINES = 30
_FEWEST_IN_A_LOG = 0.1  # of the lines, if the others are chatter without numbers of their own
_COULD_BE_LOG = re.compile(r'=|\{\s*"|[^\W\d][ \']?:|[^\W\d] ?\d+: |[)\]%]:')
_NUMBER_AS_CELL = re.compile(r"(?:^|[,;|\t])\s*[-+]?\d[\d.]*\s*(?:[,;|\t]|$)|\s[-+]?\d+\.\d+\s*$")


def _has_header(first: str, records: Sequence[str]) -> bool:
    """Of a table with pairs or JSON in a column. Its rows have a first cell that is neither."""
    if _COULD_BE_LOG.search(first):
        return False
    return any(
        all(
            0 < first.count(mark) <= line.count(mark) and not _COULD_BE_LOG.search(line.split(mark)[0])
            for line in records
        )
        for mark in ",;\t|"
    )


def _readings(records: list[Fields]) -> list[str]:
    cells = (item for record in records for item in record.items() if item[0] not in (*RESERVED, *ASIDES, "time"))
    return [name for name, cell in cells if kind_of(cell) in (Kind.NUMBER, Kind.MISSING)]


def _is_log(first: str, body: list[str], found: dict[str, list[Fields]]) -> bool:
    names = Counter(name for line in body for name in _readings(found.get(line, [])))
    others = list(filterfalse(found.__contains__, body))
    count, rows = len(body) - len(others), sum(map(bool, map(_NUMBER_AS_CELL.search, others)))
    if not names or count < max(_FEWEST_IN_A_LOG * len(body), rows + 1) or _has_header(first, list(found)):
        return False
    # If each name comes once, these are a log's first lines, or settings above a table, or "Reading 12: 20.5".
    is_numbered = count == len(names) >= FEW_ROWS and len({name.rstrip("0123456789") for name in names}) == 1
    return max(names.values()) > 1 or (not any((rows, is_numbered)) and len(body) < _FIRST_LINES)


class _Log(Records):
    is_log = True

    @classmethod
    def recognise(cls, head: Head) -> str | None:
        """A column that is given by its number, or a delimiter, makes a log a table."""
        wanted = Wanted.of(head.options)
        if head.options.delimiter or any(map(str.isdecimal, wanted.values + wanted.others)):
            return None
        content = list(filterfalse(is_comment, head.lines))
        body = judged(content)
        found = {line: records for line in filter(_COULD_BE_LOG.search, body) if (records := cls.parse(line, wanted))}
        return "the same names come with numbers on many lines" if found and _is_log(content[0], body, found) else None


class PrefixedJson(_Log):
    name, title, rank = "prefixed-json", "a log with JSON after a prefix", 30
    parse = staticmethod(parse_prefixed_json)


class Pairs(_Log):
    name, title, rank = "pairs", "a log of pairs", 31
    parse = staticmethod(parse_pairs)
