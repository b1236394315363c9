"""JSON Lines whose records differ only in their values, as a grid."""

import re
from typing import NamedTuple

from ..formats.records import Records
from ..formats.syntaxes import JSON
from ..text.lines import decode
from .split_block import Grid, split_between

_TOKEN = re.compile(rb'"([^"\\]*)"(\s*:)?|([-+.\w]+)')


class Template(NamedTuple):
    grid: Grid
    places: dict[str, int]  # each field's column


def split_json(block: bytes, records: Records) -> Template | None:
    """The first line is the template. The careful parser says which field each of its values is."""
    line = block[: block.find(b"\n") + 1]
    if records.format is not JSON or b"\\" in line:
        return None
    spans = [token.span(1 if token[3] is None else 3) for token in _TOKEN.finditer(line) if not token[2]]
    bounds = [0, *(bound for span in spans for bound in span), len(line)]
    literals = [line[start:end] for start, end in zip(bounds[::2], bounds[1::2], strict=True)]
    numbered = b"".join(literal + b"%d" % place for place, literal in enumerate(literals[:-1])) + literals[-1]
    found, real = (JSON.parse(decode(text), records.wanted) for text in (numbered, line))
    if not found or not real or len(found) != 1 or found[0].keys() != real[0].keys():
        return None
    # Whether a list holds records, or a record is SenML, can depend on its values.
    is_plain = sorted(found[0].values()) == sorted(map(str, range(len(spans)))) and b"[" not in b"".join(literals)[1:]
    grid = split_between(block, literals) if is_plain and spans and found[0].keys() <= records.known_names else None
    return Template(grid, {name: int(place) for name, place in found[0].items()}) if grid else None
