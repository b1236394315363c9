"""Which syntax some lines have, if they are not a table."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..cells.kinds import Kind, is_comment, kind_of
from ..columns.sample import FEW_ROWS, RESERVED
from ..options import ReadOptions
from .fields import Syntax, Wanted
from .json_lines import is_json, parse_json

_LINES_JUDGED = 60
_FEW_LINES = 8  # of more, the first half may be a preamble
_FEWEST_IN_A_LOG = 0.1  # of the lines, if the others are chatter without numbers of their own
_COULD_BE_LOG = re.compile(r'=|\{\s*"|[^\W\d] ?:|[^\W\d] ?\d+: |[)\]%]:')
_NUMBER_AS_CELL = re.compile(r"(?:^|[,;|\t])\s*[-+]?\d[\d.]*\s*(?:[,;|\t]|$)|\s[-+]?\d+\.\d+\s*$")


class Format(NamedTuple):
    parse: Syntax
    is_log: bool = False  # other lines may come between the records, and are no fault


JSON = Format(parse_json)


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


def _is_log(parse: Syntax, wanted: Wanted, first: str, body: Sequence[str]) -> bool:
    found = {line: records for line in body if _COULD_BE_LOG.search(line) and (records := parse(line, wanted))}
    names = Counter(
        name
        for line in body
        for record in found.get(line, ())
        for name, cell in record.items()
        if name not in (*RESERVED, "time") and kind_of(cell) in (Kind.NUMBER, Kind.MISSING)
    )
    count = sum(line in found for line in body)
    rows = sum(line not in found and bool(_NUMBER_AS_CELL.search(line)) for line in body)
    if not names or count < _FEWEST_IN_A_LOG * len(body) or rows >= count or _has_header(first, list(found)):
        return False
    if max(names.values()) > 1:
        return True
    # Each name comes once: in a log's first lines, but also in settings above a table and in "Reading 12: 20.5".
    is_numbered = len({name.rstrip("0123456789") for name in names}) == 1 and count == len(names) >= FEW_ROWS
    return not (rows or is_numbered) and len(body) < _LINES_JUDGED // 2


def find_format(lines: Sequence[str], options: ReadOptions) -> Format | None:
    """A column that is given by its number, or a delimiter, makes a log a table."""
    if is_json(lines):
        return JSON
    content = [line for line in lines if not is_comment(line)]
    body = content[len(content) // 2 if len(content) > _FEW_LINES else 0 :][-_LINES_JUDGED:]
    marked = [line for line in body if _COULD_BE_LOG.search(line)]
    if options.delimiter or not marked:
        return None
    from .line_protocol import is_line_protocol, parse_line_protocol  # their patterns take a while to compile
    from .log_lines import parse_pairs, parse_prefixed_json

    wanted = Wanted.of(options)
    if 2 * sum(map(is_line_protocol, marked)) > len(body):
        return Format(parse_line_protocol)
    if any(map(str.isdecimal, wanted.values + wanted.others)):
        return None
    logs = (parse for parse in (parse_prefixed_json, parse_pairs) if _is_log(parse, wanted, content[0], body))
    return next((Format(parse, is_log=True) for parse in logs), None)
