"""JSON on each line."""

import re
from collections.abc import Sequence

from ..cells.kinds import is_comment
from ..text.json_text import DECODER, refuse_deep_nesting
from .fields import Fields, Wanted
from .json_lists import records_in

_RECORD_START = re.compile(r'\s*(?:\{\s*(?:["}]|$)|\[\s*(?:[\[{"]|$|[-+.\deE]+\s*(?:,|\]\s*$)))')
_TRAILING_COMMA = re.compile(r",(?= ?[\]} ]{1,32}$)")


def is_json(lines: Sequence[str]) -> bool:
    content = [line for line in lines[:40] if not is_comment(line)]
    return 2 * sum(bool(_RECORD_START.match(line)) for line in content) >= max(1, len(content))


def parse_json(line: str, wanted: Wanted) -> list[Fields] | None:
    text = line.strip().removesuffix(",")
    if text in ("[", "]"):
        return []
    refuse_deep_nesting(text)
    try:
        item = DECODER.decode(_TRAILING_COMMA.sub("", text))
    except ValueError:
        return None
    return records_in(item, wanted)
