"""JSON Lines whose records differ only in their values, as a grid. The first line is the template."""

import re
from collections.abc import Callable

from ...options import LONGEST_LINE
from ...scanner.split_block import Grid, split_between
from ...text.decoding import decode
from ..fields import Fields

_TOKEN = re.compile(rb'"([^"\\]*)"(\s*:)?|([-+.\w]+)')


def _literals(line: bytes) -> list[bytes]:
    """The text around the values."""
    spans = [token.span(1 if token[3] is None else 3) for token in _TOKEN.finditer(line) if not token[2]]
    bounds = [0, *(bound for span in spans for bound in span), len(line)]
    return [line[start:end] for start, end in zip(bounds[::2], bounds[1::2], strict=True)]


def as_grid(piece: bytes, parse: Callable[[str], list[Fields] | None]) -> tuple[Grid | None, dict[str, int]]:
    """And each field's column in it. The careful parser says which field each of a line's values is."""
    line = piece[: piece.find(b"\n") + 1]
    if len(line) > LONGEST_LINE:
        return None, {}
    literals = _literals(line)
    if b"\\" in line or b"[" in b"".join(literals)[1:]:  # whether a list holds records can depend on its values
        return None, {}
    numbers = [b"%d" % place for place in range(len(literals) - 1)]
    numbered = b"".join(map(bytes.__add__, literals, [*numbers, b""]))
    found, real = parse(decode(numbered)) or [], parse(decode(line)) or []
    is_alike = len(found) == len(real) == 1 and found[0].keys() == real[0].keys()
    if not is_alike or sorted(found[0].values()) != sorted(map(bytes.decode, numbers)):
        return None, {}
    return split_between(piece, literals), {name: int(place) for name, place in found[0].items()}
