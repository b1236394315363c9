"""Cells as numbers: decimal commas, grouped thousands, a unit after each, and the words for a missing reading."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import LARGEST_READING, Floats

from ..batch import Tally
from ..options import InputError, Notify, are_strays, quoted
from .dates import MICROSECONDS, parse_stamp

_MISSING_WORDS = "unavailable unknown nan -nan +nan na n/a n.a. <na> null none nil missing undefined inf -inf +inf"
SPREADSHEET_ERRORS = ("#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "#nv")
MISSING = frozenset(["", "-", "--", "---", "?", ".", "infinity", "-infinity", "\\n"]).union(
    _MISSING_WORDS.split(), SPREADSHEET_ERRORS
)

_EXPONENT = r"(?:[eE][+-]?\d+)?"
_WITH_POINT = re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[, ']\d{{3}})+)(?:\.\d*)?|\.\d+){_EXPONENT}")
_WITH_COMMA = re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[. ']\d{{3}})+)(?:,\d+)?|,\d+){_EXPONENT}")
_BARE_COMMA = re.compile(r",(?!\d)")  # 5. is a number, but 5, is not
_WITH_UNIT = re.compile(r"(.*\d) ?((?:[^\W\d]|[°%‰$€£])(?:[^\W\d]|[/°%]){0,7}[23]?)")
_CURRENCY = re.compile(r"^(-?)[$€£¥] ?")
_OUT_OF = re.compile(r"(?:(?<=[^\W\d])| )/ ?\d[\d.,]* ?[^\W\d]{0,3}$")  # as in 100MiB / 512MiB
BYTES = {"B": 1, "KB": 1000} | {f"{prefix}B": 1000**power for power, prefix in enumerate("kMGT", 1)}
BYTES |= {f"{prefix}iB": 1024**power for power, prefix in enumerate("KMGT", 1)}
CLOCK = "h:mm:ss"  # as a unit: the readings are durations, and become seconds
_UNGROUP = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_LONGEST_NUMBER = 400


def _tidy(cell: str) -> str:
    if "/" in cell:
        cell = _OUT_OF.sub("", cell.rstrip())
    if not cell.isascii():
        cell = cell.replace("\u2212", "-").replace("\u2013", "-").replace("\u2019", "'")
        # Full-width digits and no-break spaces become plain; a superscript must not become a digit.
        cell = "".join(c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell)
    return _CURRENCY.sub(r"\1", cell.strip()) if "$" in cell or not cell.isascii() else cell.strip()


def _possible_marks(text: str) -> str:
    """The decimal marks with which this is a number."""
    if len(text) > _LONGEST_NUMBER:
        return ""
    return "." * bool(_WITH_POINT.fullmatch(text)) + "," * bool(_WITH_COMMA.fullmatch(text))


def _split_unit(text: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    return (match[1], match[2]) if match and _possible_marks(match[1]) else (text, "")


def is_number(cell: str) -> bool:
    return bool(_possible_marks(_tidy(cell)))


def is_quantity(cell: str) -> bool:
    """A number, with or without a unit."""
    return bool(_possible_marks(_split_unit(_tidy(cell))[0]))


def is_part_of_a_whole(cell: str) -> bool:
    return bool(_OUT_OF.search(cell.rstrip())) and is_quantity(cell)


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark shown by most of the cells that can be read only one way: 1,5 shows one, and 1,500 does not."""
    marks = Counter(_possible_marks(_split_unit(_tidy(cell))[0]) for cell in cells)
    return None if marks["."] == marks[","] else "." if marks["."] > marks[","] else ","


def reads_both_ways(cell: str) -> bool:
    """Such as 1,500 and 1.500."""
    return ("," in cell or "." in cell) and _possible_marks(_split_unit(_tidy(cell))[0]) == ".,"


def has_unclear_comma(cell: str) -> bool:
    return "," in cell and reads_both_ways(cell)


def common_unit(cells: Iterable[str], *, allows_strays: bool = False) -> str:
    """The unit after most of the numbers. A mix such as W and kW is an error: dropping either would bias the rest.

    Sizes in bytes can be mixed, as they are converted to the first one's unit.
    """
    units = Counter(_split_unit(_tidy(cell))[1] for cell in cells if is_quantity(cell))
    if units.pop("", 0) >= units.total():
        return ""
    if len(units) > 1 and not units.keys() <= BYTES.keys():
        usual, count = units.most_common(1)[0]
        if allows_strays and are_strays(units.total() - count, units.total()):
            return usual
        raise InputError(f"the numbers have different units ({', '.join(list(units)[:4])}): export them unformatted")
    return next(iter(units))


def to_float(cell: str, decimal: str | None, unit: str = "") -> float:
    """NaN if the cell is no number. The mark decides only what can be read both ways; None reads 1.234 as usual."""
    if unit == CLOCK:
        stamp = parse_stamp(cell, is_clock=True)
        return (stamp.clock or 0) / MICROSECONDS if stamp else math.nan
    text = _tidy(cell)
    if unit in BYTES and (own := _split_unit(text)[1]) != unit and own in BYTES:
        return to_float(text, decimal, own) * BYTES[own] / BYTES[unit]
    text = text.removesuffix(unit).rstrip()
    marks = _possible_marks(text)
    if not marks:
        return math.nan
    return float(text.translate(_UNGROUP[marks if len(marks) == 1 else decimal or "."]))


def plain_floats(cells: Sequence[str], decimal: str | None) -> Floats | None:
    """All the cells at once, if `float` reads each as `to_float` would."""
    text = "\0".join(cells)
    if "_" in text or (decimal == "," and ("." in text or _BARE_COMMA.search(text))):
        return None
    try:
        floats = np.array(text.replace(",", ".").split("\0") if decimal == "," else cells, dtype=np.float64)
    except ValueError:
        return None
    return floats if len(floats) == len(cells) else None


class ValueParser:
    """Reads the value column, and counts what it skips."""

    def __init__(self, missing: Sequence[str], decimal: str | None, unit: str, tally: Tally) -> None:
        self.decimal, self.unit, self._tally = decimal, unit, tally
        self._missing_words = MISSING.union(token.strip().casefold() for token in missing)
        self._missing_numbers = {token: to_float(token, None) for token in missing if is_number(token)}
        self.not_numbers = 0
        self.first_not_number = ""
        self.on_unclear: Notify | None = None  # if it is set, a number such as 1,500 is skipped and no error

    def parse(self, cells: Sequence[str]) -> Floats:
        values = plain_floats(cells, self.decimal)
        if values is None:
            self.decimal = self.decimal or decimal_mark(cells)
            known = {cell: to_float(cell, self.decimal, self.unit) for cell in set(cells)}
            known |= dict.fromkeys(self._unclear(cells), math.nan)
            values = np.array([known[cell] for cell in cells], dtype=np.float64)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            self._skip(cells[row].strip())
        return self.screen(values)

    def screen(self, values: Floats) -> Floats:
        """Turn the numbers that stand for a missing reading into NaN."""
        for token, number in self._missing_numbers.items():
            self._blank(values, values == number, quoted(token))
        self._blank(values, np.abs(values) > LARGEST_READING, "infinite")
        return values

    def _blank(self, values: Floats, chosen: NDArray[np.bool_], reason: str) -> None:
        if count := int(np.count_nonzero(chosen)):
            values[chosen] = math.nan
            self._tally.skip(reason, count)

    def _skip(self, text: str) -> None:
        if text.casefold() in self._missing_words:
            word = "infinite" if "inf" in text.casefold()[:4] else quoted(text, 20)
            self._tally.skip(word if text else "without a value")
            return
        self.not_numbers += 1
        self.first_not_number = self.first_not_number or text
        self._tally.skip(f"not a number (such as {quoted(self.first_not_number, 30)})")

    def _unclear(self, cells: Sequence[str]) -> list[str]:
        unclear = [] if self.decimal else list(filter(has_unclear_comma, cells))
        if unclear:
            problem = "may mark decimals or thousands: give --decimal comma or --decimal point"
            if self.on_unclear is None:
                raise InputError(f"the comma in {quoted(unclear[0].strip())} {problem}")
            self.on_unclear(f"numbers such as 1,500 are skipped, as the comma {problem}")
        return unclear
