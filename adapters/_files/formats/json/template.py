"""JSON Lines whose records differ only in their values, as a grid."""

import re

from ...columns.block import Block, Needs
from ...scanner.scanned_block import ScannedBlock, is_worth_scanning
from ...scanner.split_block import split_between
from ...text.decoding import decode
from ..fields import ASIDES, Fields
from ..records import Records

_TOKEN = re.compile(rb'"([^"\\]*)"(\s*:)?|([-+.\w]+)')


def _literals(line: bytes) -> list[bytes]:
    """The text around the values."""
    spans = [token.span(1 if token[3] is None else 3) for token in _TOKEN.finditer(line) if not token[2]]
    bounds = [0, *(bound for span in spans for bound in span), len(line)]
    return [line[start:end] for start, end in zip(bounds[::2], bounds[1::2], strict=True)]


class JsonRecords(Records):
    def read(self, piece: bytes, needs: Needs, *, is_last: bool) -> Block:
        scanned = self._scan(piece, needs) if is_worth_scanning(piece) else None
        if scanned is None or scanned.has_blanks or scanned.could_settle_decimal:
            return super().read(piece, needs, is_last=is_last)
        if needs.key is not None and b"null" in piece and "null" in scanned.keys(needs.key)[0]:
            return super().read(piece, needs, is_last=is_last)  # the grid cannot tell it from the word
        self._more = ""
        return scanned

    def _one_record(self, line: bytes) -> Fields:
        records = self._syntax.parse(decode(line), self._wanted)
        return records[0] if records and len(records) == 1 else {}

    def _places(self, line: bytes, literals: list[bytes]) -> dict[str, int]:
        """The careful parser says which field each of the line's values is."""
        if b"\\" in line or b"[" in b"".join(literals)[1:]:  # whether a list holds records can depend on its values
            return {}
        numbers = [b"%d" % place for place in range(len(literals) - 1)]
        found = self._one_record(b"".join(map(bytes.__add__, literals, [*numbers, b""])))
        is_plain = sorted(found.values()) == sorted(map(bytes.decode, numbers))
        is_known = found.keys() == self._one_record(line).keys() <= self._known_names.difference(ASIDES)
        return {name: int(place) for name, place in found.items()} if is_plain and is_known else {}

    def _scan(self, piece: bytes, needs: Needs) -> ScannedBlock | None:
        """The first line is the template."""
        line = piece[: piece.find(b"\n") + 1]
        literals, names = _literals(line), self.sample.names
        places = self._places(line, literals)
        if not all(names[at] in places for at in needs.columns) or not (grid := split_between(piece, literals)):
            return None
        return ScannedBlock(grid, {at: places[names[at]] for at in needs.columns}, needs)
