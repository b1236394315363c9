"""JSON that is not one record a line (an array, or indented records), rewritten as JSON Lines while it streams."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import accumulate, chain

from ..formats.fields import Wanted
from ..formats.json_lists import records_in
from ..formats.senml import BASE_FIELDS, is_senml
from ..options import DEEPEST_NESTING, LONGEST_LINE, InputError, quoted

# Numbers stay text, so that they are read by the same rules as a table's cells, and a key such as 1.10 is kept.
DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)

_LARGEST_DOCUMENT = 1 << 25  # it is decoded whole, which takes many times its size
_RECORDS_IN_A_CHUNK = 250
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
_BETWEEN_RECORDS = re.compile(r"[\s,\]`]*")
_LEADING_COMMENTS = re.compile(rb"(?:\xef\xbb\xbf)?(?:\s*(?://|#|```)[^\r\n]*+)*+")
_INDENTED_RECORDS = re.compile(rb"\s*\{[ \t]*[\r\n]")
# A line such as [3, 20.5] is one record, unless it is long and the only line.
_ARRAY = re.compile(rb"\s*\[(?=[ \t]*[\r\n\[{]|(?:[^,\]\[{\r\n]*+,){15}[^\]\[{\r\n]*+(?:\]?\s*\Z|[\r\n]))")


def refuse_deep_nesting(text: str) -> None:
    if text.count("{") + text.count("[") > DEEPEST_NESTING:
        brackets = re.findall(r"[\[\]{}]", _STRING.sub("", text))
        if any(depth > DEEPEST_NESTING for depth in accumulate(1 if mark in "[{" else -1 for mark in brackets)):
            raise InputError(f"a JSON record is nested deeper than the limit of {DEEPEST_NESTING} levels")


def first_record_offset(head: bytes) -> int | None:
    """None if the input needs no rewriting."""
    start = comments.end() if (comments := _LEADING_COMMENTS.match(head)) else 0
    if array := _ARRAY.match(head, start):
        return array.end()
    return start if _INDENTED_RECORDS.match(head, start) else None


def _document_as_lines(start: bytes, rest: Iterator[bytes], wanted: Wanted) -> Iterator[bytes]:
    """An object that is too long for a line, as a line for each of the records in it."""
    data = bytearray(start)
    for chunk in rest:
        data += chunk
        if len(data) > _LARGEST_DOCUMENT:
            raise InputError(
                f"the JSON that starts on line 1 is longer than the limit of {_LARGEST_DOCUMENT >> 20} MiB for one "
                "object: save its records as JSON Lines"
            )
    text = data.decode("utf-8-sig", "monodrift-1252")
    refuse_deep_nesting(text)
    try:
        records = records_in(DECODER.decode(text), wanted) or []
    except ValueError as error:
        raise InputError(f"the record on line 1 is over the limit of 1 MiB, or the JSON is damaged: {error}") from None
    for at in range(0, len(records), _RECORDS_IN_A_CHUNK):
        yield "".join(f"{json.dumps(record)}\n" for record in records[at : at + _RECORDS_IN_A_CHUNK]).encode()


def unless_one_document(chunks: Iterator[bytes], wanted: Wanted, on_rewriting: Callable[[], None]) -> Iterator[bytes]:
    """JSON Lines pass as they are."""
    start = b""
    for chunk in chunks:
        start += chunk
        if re.search(rb"[\r\n]", start[: LONGEST_LINE + 1]):
            break
        if len(start) > LONGEST_LINE:
            on_rewriting()
            yield from _document_as_lines(start, chunks, wanted)
            return
    yield from chain([start], chunks)


def as_lines(chunks: Iterator[bytes], wanted: Wanted) -> Iterator[bytes]:
    pending, is_first = "", True
    base: dict[str, str] | None = None  # SenML's base fields hold for the records after them
    for chunk in chunks:
        lines: list[str] = []
        text, done = pending + chunk.decode("latin-1"), 0  # Latin-1 carries any byte through
        while (start := _next_record(text, done)) < len(text):
            try:
                item, end = DECODER.raw_decode(text, start)
            except RecursionError:
                refuse_deep_nesting(text[start:])
                raise
            except ValueError:
                break  # perhaps the rest is still to come
            if text[start] not in '[{"' and text[end : end + 1] not in tuple(" \t\r\n,]"):
                break  # so may a number's last digits
            line = text[start:end].replace("\n", " ").replace("\r", " ")
            if is_first and is_senml(item, opens_pack=True):
                base = {"bn": ""}
            if base and isinstance(item, dict):
                item = DECODER.decode(line.encode("latin-1").decode(errors="replace"))
                base |= {name: item[name] for name in BASE_FIELDS if name in item}
                line = json.dumps(base | item)
            if len(line) > LONGEST_LINE and line[0] == "{":
                yield "".join(lines).encode("latin-1")
                yield from _document_as_lines(line.encode("latin-1"), iter(()), wanted)
                lines = []
            else:
                lines.append(line + "\n")
            done, is_first = end, False
        pending = text[start:]
        yield "".join(lines).encode("latin-1")
        if len(pending) > LONGEST_LINE and is_first:
            yield from _document_as_lines(pending.encode("latin-1"), chunks, wanted)
            return
        if len(pending) > LONGEST_LINE:
            raise InputError(f"the JSON at {quoted(pending)} is damaged, or over the limit of {LONGEST_LINE:,} bytes")
    if pending:
        raise InputError(f"the JSON is damaged or cut short at {quoted(pending)}")


def _next_record(text: str, offset: int) -> int:
    gap = _BETWEEN_RECORDS.match(text, offset)
    return gap.end() if gap else offset
