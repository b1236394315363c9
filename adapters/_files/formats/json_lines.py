"""JSON Lines. Nested fields are columns with dotted names."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ..cells.kinds import is_comment
from ..columns.roles import Sample
from ..options import MOST_COLUMNS, InputError, UndecidedError, quoted
from ..text.json_text import DECODER, refuse_deep_nesting
from .table import MALFORMED

_RECORDS_SAMPLED = 400
_RECORD_START = re.compile(r'\s*(?:\{\s*(?:["}]|$)|\[\s*(?:[\[{"]|$|[-+.\deE]+\s*(?:,|\]\s*$)))')
_TRAILING_COMMA = re.compile(r",(?= ?[\]} ]{1,32}$)")
_LITERALS = {None: "null", True: "true", False: "false"}


def is_json(lines: Sequence[str]) -> bool:
    content = [line for line in lines[:40] if not is_comment(line)]
    return 2 * sum(bool(_RECORD_START.match(line)) for line in content) >= max(1, len(content))


def _flatten(item: Any, path: str, fields: dict[str, str]) -> None:
    for name, child in item.items() if isinstance(item, dict) else enumerate(item, 1 if not path else 0):
        if isinstance(child, dict | list):
            _flatten(child, f"{path}{name}.", fields)
        else:
            fields[f"{path}{name}"] = child if isinstance(child, str) else _LITERALS[child]


def _records(lines: Sequence[str]) -> Iterator[dict[str, str] | None]:
    """The fields of each record; None for a line that is not one."""
    for line in lines:
        text = line.strip().removesuffix(",")
        if is_comment(text) or text in ("[", "]"):
            continue
        refuse_deep_nesting(text)
        try:
            record = DECODER.decode(_TRAILING_COMMA.sub("", text))
        except ValueError:
            record = None
        fields: dict[str, str] = {}
        if isinstance(record, dict | list):
            _flatten(record, "", fields)
            yield fields
        else:
            yield None


class Records:
    """Finds the fields from the first lines, then gives the chosen fields of any lines as cells."""

    def __init__(self, lines: list[str]) -> None:
        names: dict[str, None] = {}
        sampled = []
        for count, fields in enumerate(filter(None, _records(lines))):
            if count < _RECORDS_SAMPLED or not fields.keys() <= names.keys():
                sampled.append(fields)
                names.update(dict.fromkeys(fields))
            if len(names) > MOST_COLUMNS:
                raise InputError(f"the records have more than the limit of {MOST_COLUMNS:,} fields")
        if not names:
            raise UndecidedError(f"the input has no JSON record on a line of its own (it begins {quoted(lines[0])})")
        columns = [[fields[name] for fields in sampled if name in fields] for name in names]
        self.sample = Sample(list(names), columns, may_grow=True)
        self.open_lines: list[str] = []
        self.records_to_skip = 0

    def cells(self, lines: list[str], columns: Sequence[int], *, is_last: bool) -> list[list[str]]:
        names = [self.sample.names[index] for index in columns]
        records = list(_records(lines))
        return [[MALFORMED if fields is None else fields.get(name, "") for fields in records] for name in names]
