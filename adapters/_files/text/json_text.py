"""JSON that is not one record a line (an array, or indented records), rewritten as JSON Lines while it streams."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate

from ..options import DEEPEST_NESTING, LONGEST_LINE, InputError, quoted

# Numbers stay text, so that they are read by the same rules as a table's cells, and a key such as 1.10 is kept.
DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
_BETWEEN_RECORDS = re.compile(r"[\s,\]]*")
_INDENTED_RECORDS = re.compile(rb"(?:\xef\xbb\xbf)?\s*\{[ \t]*[\r\n]")
# A line such as [3, 20.5] is one record, unless it is long and the only line.
_ARRAY = re.compile(
    rb"(?:\xef\xbb\xbf)?\s*\[(?=[ \t]*[\r\n\[{]|(?:[^,\]\[{\r\n]*+,){15}[^\]\[{\r\n]*+(?:\]?\s*\Z|[\r\n]))"
)


def refuse_deep_nesting(text: str) -> None:
    if text.count("{") + text.count("[") > DEEPEST_NESTING:
        brackets = re.findall(r"[\[\]{}]", _STRING.sub("", text))
        if any(depth > DEEPEST_NESTING for depth in accumulate(1 if mark in "[{" else -1 for mark in brackets)):
            raise InputError(f"a JSON record is nested deeper than the limit of {DEEPEST_NESTING} levels")


def first_record_offset(head: bytes) -> int | None:
    """None if the input needs no rewriting."""
    if array := _ARRAY.match(head):
        return array.end()
    return len(head) - len(head.lstrip(b"\xef\xbb\xbf")) if _INDENTED_RECORDS.match(head) else None


def as_lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    pending = ""
    for chunk in chunks:
        text, lines, done = pending + chunk.decode("latin-1"), [], 0  # Latin-1 carries any byte through
        while (start := _next_record(text, done)) < len(text):
            try:
                end = DECODER.raw_decode(text, start)[1]
            except RecursionError:
                refuse_deep_nesting(text[start:])
                raise
            except ValueError:
                break  # perhaps the rest is still to come
            if text[start] not in '[{"' and text[end : end + 1] not in tuple(" \t\r\n,]"):
                break  # so may a number's last digits
            lines.append(text[start:end].replace("\n", " ").replace("\r", " ") + "\n")
            done = end
        pending = text[start:]
        yield "".join(lines).encode("latin-1")
        if len(pending) > LONGEST_LINE:
            raise InputError(f"the JSON at {quoted(pending)} is damaged, or over the limit of {LONGEST_LINE:,} bytes")
    if pending:
        raise InputError(f"the JSON is damaged or cut short at {quoted(pending)}")


def _next_record(text: str, offset: int) -> int:
    gap = _BETWEEN_RECORDS.match(text, offset)
    return gap.end() if gap else offset
