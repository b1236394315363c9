"""A column of a grid as numbers, keys or clocks. Only the usual spellings are read; the rest is left to others.

Compiled, nothing checks an index: each loop stays between a cell's start and its end.
"""

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import Floats, float_view

from .split_block import Grid

Indices = NDArray[np.intp]

NOT_PLAIN = float("nan")
LONGEST = 64  # number or date
MOST_DIGITS = 19  # that fit in 64 bits, not counting leading zeros
NO_EXPONENT = 1000  # they have three digits at most
EXACT_INTEGERS = 2**53
EXACT_POWERS = 22  # of ten, as floats
POWERS = [float(10**exponent) for exponent in range(23)]
SPLITTER = 2.0**27 + 1  # Veltkamp's, which parts a float into halves whose products are exact
DOUBT = 2.0**-48  # well above the two roundings in a correction
FNV_PRIME, FNV_BITS = 16_777_619, 0xFFFFFFFF


def _is_digit(code: int) -> bool:
    return (code - ord("0")) & 0xFF <= 9  # one comparison


def _long_quotient(integer: int, divisor: float) -> float:
    """For an integer too long for a float. Dekker's exact product gives the remainder; a near tie gives NaN."""
    low = integer & 0x7FF
    high = float(integer - low)
    quotient = high / divisor
    product = quotient * divisor
    a = quotient * SPLITTER - (quotient * SPLITTER - quotient)
    c = divisor * SPLITTER - (divisor * SPLITTER - divisor)
    b, d = quotient - a, divisor - c
    error = ((a * c - product) + a * d + b * c) + b * d
    correction = (((high - product) - error) + float(low)) / divisor
    value = quotient + correction * (1 + DOUBT)
    return value if value == quotient + correction * (1 - DOUBT) else NOT_PLAIN


def _scaled(integer: int, places: int) -> float:
    """Divided by ten to that power; NaN unless it is surely rounded rightly."""
    if not -EXACT_POWERS <= places <= EXACT_POWERS:
        return NOT_PLAIN
    if integer <= EXACT_INTEGERS:  # two exact floats, so there is one rounding
        return float(integer) / POWERS[places] if places > 0 else float(integer) * POWERS[-places]
    return _long_quotient(integer, POWERS[places]) if places >= 0 else NOT_PLAIN


def _exponent(data: bytes, at: int, end: int) -> int:
    if data[at] not in b"eE" or at + 1 == end:
        return NO_EXPONENT
    is_small = data[at + 1] == ord("-")
    at += 1 + (is_small | (data[at + 1] == ord("+")))
    size = _digits(data, at, end) if 0 < end - at <= 3 else -1
    return NO_EXPONENT if size < 0 else -size if is_small else size


def _number(data: bytes, start: int, end: int, mark: int) -> float:
    if not 0 < end - start <= LONGEST:
        return NOT_PLAIN
    is_negative = data[start] == ord("-")
    at = first = start + (is_negative | (data[start] == ord("+")))
    integer = places = 0
    while at < end and _is_digit(data[at]):
        integer = 10 * integer + (data[at] - ord("0"))
        at += 1
    whole_digits = at - first
    if at < end and data[at] == mark:
        at += 1
        while at < end and _is_digit(data[at]):
            integer = 10 * integer + (data[at] - ord("0"))
            at += 1
        places = at - first - whole_digits - 1
    digits = whole_digits + places
    if digits == 0 or data[at - 1] == ord(","):  # 5. is a number, but 5, is not
        return NOT_PLAIN
    while digits > MOST_DIGITS and (data[first] == ord("0") or data[first] == mark):
        digits -= data[first] != mark
        first += 1
    if at < end:
        exponent = _exponent(data, at, end)
        if exponent == NO_EXPONENT:
            return NOT_PLAIN
        places -= exponent
    value = _scaled(integer, places) if digits <= MOST_DIGITS else NOT_PLAIN
    if value != value:
        return float(data[start:end].replace(b",", b"."))
    return value * (1 - 2 * is_negative)


def _digits(data: bytes, start: int, end: int) -> int:
    """A few digits as a number; -1 if there is anything else."""
    number = 0
    for at in range(start, end):
        if not _is_digit(data[at]):
            return -1
        number = 10 * number + (data[at] - ord("0"))
    return number


def floats(grid: Grid, column: int, decimal_mark: str) -> Floats:
    """Plain numbers exactly as `float` reads them, and NaN for any other cell."""
    found = np.empty(grid.rows)
    data, values, mark, cell = grid.block, float_view(found), ord(decimal_mark), grid.checked(column)
    for row in range(grid.rows):
        values[row] = _number(data, grid.starts[cell], grid.ends[cell], mark)
        cell += grid.width
    return found


def _are_equal(data: bytes, one: int, other: int, length: int) -> bool:
    at = 0
    while at < length and data[one + at] == data[other + at]:
        at += 1
    return at == length


def distinct(grid: Grid, column: int) -> tuple[list[bytes], Indices]:
    """The different cells in order of appearance, and each row's place among them."""
    data, width, column = grid.block, grid.width, grid.checked(column)
    found = np.empty(grid.rows, np.intp)
    table = np.zeros(1 << int(2 * len(found)).bit_length(), np.intc)  # never half full, so every search ends
    places, slots, last_slot = found.data, table.data, len(table) - 1  # a slot holds a first row, plus 1
    spellings: list[bytes] = []
    for row in range(grid.rows):
        start, end = grid.starts[row * width + column], grid.ends[row * width + column]
        code = 0
        for at in range(start, end):
            code = (code ^ data[at]) * FNV_PRIME & FNV_BITS
        slot = (code ^ code >> 16) & last_slot
        while slots[slot]:
            cell = (slots[slot] - 1) * width + column
            if grid.ends[cell] - grid.starts[cell] == end - start and _are_equal(
                data, start, grid.starts[cell], end - start
            ):
                places[row] = places[slots[slot] - 1]
                break
            slot = (slot + 1) & last_slot
        else:
            slots[slot], places[row] = row + 1, len(spellings)
            spellings.append(data[start:end])
    return spellings, found


def _seconds_of_day(data: bytes, at: int) -> int:
    """Of the eight bytes HH:MM:SS; -1 if they are anything else."""
    hours, minutes = _digits(data, at, at + 2), _digits(data, at + 3, at + 5)
    seconds = _digits(data, at + 6, at + 8)
    if data[at + 2] == ord(":") == data[at + 5] and 0 <= hours < 24 and 0 <= minutes < 60 and 0 <= seconds < 60:
        return (hours * 60 + minutes) * 60 + seconds
    return -1


def _find_clock(data: bytes, start: int, end: int) -> int:
    """Where the first colon is part of a clock that stands apart from the date; else -1."""
    at = start
    while at < end and data[at] != ord(":"):
        at += 1
    at -= 2
    if at <= start or at + 8 > end or _seconds_of_day(data, at) < 0:
        return -1
    before = data[at - 1]
    return -1 if _is_digit(before) or before in b"+-./" else at


def _clock_end(data: bytes, clock: int, end: int) -> int:
    at = clock + 8
    if at + 1 < end and data[at] == ord(".") and _is_digit(data[at + 1]):
        at += 1
        while at < end and _is_digit(data[at]):
            at += 1
    return at


def _has_half_day(data: bytes, start: int, end: int) -> bool:
    at = start
    while at + 1 < end:
        if data[at] in b"apAP" and data[at + 1] in b"mM.":
            return True
        at += 1
    return False


def _microseconds(data: bytes, clock: int, end: int) -> int:
    micro = _seconds_of_day(data, clock)
    if micro < 0 or end == clock + 8:
        return micro * 1_000_000
    for at in range(clock + 9, clock + 15):  # finer digits are dropped
        micro = 10 * micro + (data[at] - ord("0") if at < end else 0)
    return micro


def date_runs(grid: Grid, first_column: int, last_column: int) -> tuple[list[int], Indices, NDArray[np.int64]]:
    """Rows that differ only in their clocks form a run.

    Gives the first row of each run, each row's run, and its microseconds after that first row.
    """
    data, first_column, last_column = grid.block, grid.checked(first_column), grid.checked(last_column)
    found, elapsed = np.empty(grid.rows, np.intp), np.zeros(grid.rows, np.longlong)
    runs, offsets = found.data, elapsed.data
    # A run is open for each length of cell, since a fraction of a second often loses its zeros.
    # It has its first cell's start; from there, the clock and the ends of what may differ; its number and first time.
    leaders, clocks, heads, tails, numbers, origins = [each.data for each in np.full((6, LONGEST + 1), -1, np.longlong)]
    firsts: list[int] = []
    for row in range(grid.rows):
        start, end = grid.starts[row * grid.width + first_column], grid.ends[row * grid.width + last_column]
        length = end - start if 0 < end - start <= LONGEST else 0
        leader, head, clock, tail = leaders[length], heads[length], clocks[length], tails[length]
        if (
            leader >= 0
            and _are_equal(data, start, leader, head)
            and _are_equal(data, start + tail, leader + tail, length - tail)
            and _clock_end(data, start + clock, end) == start + tail
        ):
            micro = _microseconds(data, start + clock, start + tail)
            if micro >= 0:
                runs[row], offsets[row] = numbers[length], micro - origins[length]
                continue
        runs[row] = len(firsts)
        firsts.append(row)
        clock = _find_clock(data, start, start + length)
        if clock >= 0:
            tail = _clock_end(data, clock, end)
            head = clock + 2 * _has_half_day(data, tail, end)  # 12:59 PM comes before 01:00 PM: keep to one hour
            leaders[length], heads[length] = start, head - start
            clocks[length], tails[length] = clock - start, tail - start
            numbers[length], origins[length] = runs[row], _microseconds(data, clock, tail)
    return firsts, found, elapsed
