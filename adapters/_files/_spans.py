"""One column of a block as spans of its bytes, converted for all rows at once, eight bytes at a time.

Each conversion handles the usual spellings, and leaves the other rows to the careful parsers.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from monodrift._values import Floats

Indices = NDArray[np.intp]
Words = NDArray[np.uint64]
Mask = NDArray[np.bool_]

PADDING = 80  # around a block, so that no word is loaded from outside it
_LONGEST_SPAN = 64
_EACH_BYTE = 0x0101010101010101
_ZEROS = np.uint64(ord("0") * _EACH_BYTE)
# Words are little-endian: a span's first byte is the lowest.
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], dtype=np.uint64)
_LAST_BYTES = ~_FIRST_BYTES[::-1]
_POWERS = np.array([float(10**exponent) for exponent in range(23)])  # all that are exact as floats
_EXACT_INTEGERS = 2**53
_CLOCK = re.compile(rb"(?<![\d:+-])\d\d:\d\d:\d\d(?:\.(\d{1,6}))?")
_HALF_DAY = re.compile(rb"[ap]\.?m", re.IGNORECASE)
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio


class Spans(NamedTuple):
    data: bytes  # padded
    starts: Indices
    ends: Indices

    def bytes_at(self, offsets: Indices) -> NDArray[np.uint8]:
        return np.frombuffer(self.data, np.uint8).take(offsets)

    def words_at(self, offsets: Indices, count: int) -> Words:
        """`count` successive words from each offset: all the first ones, then all the second ones, and so on."""
        windows = np.ndarray((len(self.data) - 8 * count + 1,), f"V{8 * count}", self.data, strides=(1,))
        return np.ascontiguousarray(windows[offsets].view("<u8").reshape(-1, count).T, np.uint64)

    def cells(self, rows: Indices) -> list[bytes]:
        return [self.data[a:b] for a, b in zip(self.starts[rows].tolist(), self.ends[rows].tolist(), strict=True)]

    def take(self, rows: Indices) -> "Spans":
        return Spans(self.data, self.starts[rows], self.ends[rows])


def _not_digits(word: Words) -> Words:
    """1 in each byte that is above 9."""
    flags = word + 0x76 * _EACH_BYTE
    flags |= word
    flags >>= 7
    flags &= _EACH_BYTE
    return flags


def _as_integer(digits: Words) -> Words:
    """Eight digits, one in each byte, merged pairwise three times. The argument is overwritten."""
    for width, keep in ((1, 0x00FF00FF00FF00FF), (2, 0x0000FFFF0000FFFF), (4, 0xFFFFFFFF)):
        digits *= (10**width << 8 * width) + 1
        digits >>= 8 * width
        digits &= keep
    return digits


def _exponents(spans: Spans) -> tuple[Indices | int, Indices]:
    """The exponents spelled like e-05, and where each number ends without one."""
    has_exponent = (spans.bytes_at(spans.ends - 4) | 0x20 == ord("e")) & (spans.ends - spans.starts > 4)
    if not has_exponent.any():
        return 0, spans.ends
    sign, tens, units = (spans.bytes_at(spans.ends - back) for back in (3, 2, 1))
    tens, units = tens - ord("0"), units - ord("0")
    has_exponent &= ((sign == ord("+")) | (sign == ord("-"))) & (tens <= 9) & (units <= 9)
    exponents = (10 * tens + units).astype(np.intp) * has_exponent
    return np.where(sign == ord("-"), -exponents, exponents), spans.ends - 4 * has_exponent


def _halves(numbers: Floats) -> tuple[Floats, Floats]:
    scaled = numbers * (2.0**27 + 1)
    high = scaled - (scaled - numbers)
    return high, numbers - high


def _long_quotient(integers: Words, divisors: Floats) -> Floats:
    """Integers too long for a float, divided with one rounding: Dekker's exact product gives the remainder."""
    rounded = integers.astype(np.float64)
    lost = (integers - rounded.astype(np.uint64)).view(np.int64)
    quotient = rounded / divisors
    product = quotient * divisors
    (a, b), (c, d) = _halves(quotient), _halves(divisors)
    error = ((a * c - product) + a * d + b * c) + b * d
    corrected: Floats = quotient + (((rounded - product) - error) + lost) / divisors
    return corrected


def floats(spans: Spans, decimal_mark: str) -> tuple[Floats, Mask]:
    """Plain numbers of up to 19 digits, rounded as `float` rounds them, and the mask of the rows that are not."""
    first = spans.bytes_at(spans.starts)
    is_negative = first == ord("-")
    exponents, ends = _exponents(spans)
    lengths = ends - spans.starts - (is_negative | (first == ord("+")))
    word_count = min(3, max(1, (int(lengths.max()) + 7) // 8))
    is_odd = lengths > 8 * word_count
    integers, marks, decimals = np.zeros((3, len(first)), np.uint64)
    words = spans.words_at(ends - 8 * word_count, word_count)
    for word, behind in zip(words, reversed(range(word_count)), strict=True):
        word ^= _ZEROS
        word &= _LAST_BYTES.take(lengths - 8 * behind, mode="clip")
        flags = _not_digits(word)
        scale: Any = np.uint64(10**8)
        if flags.any():
            word ^= flags * (ord(decimal_mark) ^ ord("0"))
            is_odd |= (word & flags * 0xFF) != 0
            found = flags * _EACH_BYTE >> 56
            marks += found
            decimals += flags * (0x0706050403020100 + 8 * behind * _EACH_BYTE) >> 56
            word += (word & (flags - found)) * 0xFF  # the digits before the mark move up, over it
            scale = scale - found * (10**8 - 10**7) if word_count > 1 else scale
        if word_count == 3 and not behind:
            is_odd |= integers * np.float64(scale) > 1e19
        integers *= scale
        integers += _as_integer(word)
    places = decimals.view(np.int64) - exponents
    is_odd |= (marks > 1) | (lengths <= marks.view(np.int64)) | (np.abs(places) >= len(_POWERS))
    divisors = _POWERS.take(places, mode="clip")
    is_long = integers > _EXACT_INTEGERS
    with np.errstate(invalid="ignore"):  # in odd rows
        values = integers.view(np.int64) / divisors
        if len(long := np.flatnonzero(is_long)):
            values[long] = _long_quotient(integers[long], divisors[long])
    if isinstance(exponents, np.ndarray):
        values *= _POWERS.take(-places, mode="clip")
        is_odd |= is_long & (places < 0)
    if is_negative.any():
        values *= 1 - 2 * is_negative.view(np.int8)
    return values, is_odd


def distinct(spans: Spans) -> tuple[list[bytes], Indices] | None:
    """The different cells in order of appearance, and each row's place among them. None if a cell is too long."""
    lengths = spans.ends - spans.starts
    if lengths.max() > _LONGEST_SPAN:
        return None
    words = spans.words_at(spans.starts, max(1, (int(lengths.max()) + 7) // 8))
    for count, word in enumerate(words):
        word &= _FIRST_BYTES.take(lengths - 8 * count, mode="clip")
    hashes = np.zeros(len(lengths), np.uint64)
    for word in words:
        hashes = (hashes ^ hashes >> 32 ^ word) * _HASH_FACTOR
    rows = pending = np.arange(len(lengths))
    first_alike, slots, unsettled = np.empty_like(rows), np.empty(1 << 16, np.intp), words
    while len(pending):  # the first row in each slot settles its equals; the others are hashed again
        slot = (hashes >> 48).view(np.int64)
        slots[slot[::-1]] = pending[::-1]
        first_alike[pending] = candidate = slots[slot]
        differs = np.logical_or.reduce([word[candidate] != own for word, own in zip(words, unsettled, strict=True)])
        pending, hashes = pending[differs], hashes[differs] * _HASH_FACTOR
        unsettled = words[:, pending]
    firsts = np.flatnonzero(first_alike == rows)
    rows[firsts] = np.arange(len(firsts))
    cells = np.ascontiguousarray(words[:, firsts].T, "<u8").view(f"S{8 * len(words)}")
    return cells.ravel().tolist(), rows[first_alike]


def _clocks_and_runs(spans: Spans) -> tuple[NDArray[np.int64], Mask]:
    """For cells of one length: the time of day in microseconds, and whether all else equals the row before."""
    length = int(spans.ends[0] - spans.starts[0])
    match = _CLOCK.search(spans.data[spans.starts[0] : spans.ends[0]]) if length <= _LONGEST_SPAN else None
    continues = np.zeros(len(spans.starts), bool)
    if match is None:
        return np.zeros(len(continues), np.int64), continues
    before = (match.start() + 7) // 8  # words are loaded so that one of them is exactly the clock
    origin = match.start() - 8 * before
    words = spans.words_at(spans.starts + origin, (length - origin + 7) // 8)
    clock = words[before] ^ np.uint64(int.from_bytes(b"00:00:00", "little"))
    is_sound = (_not_digits(clock) | clock & 0x0000FF0000FF0000) == 0
    pairs = (clock * ((10 << 8) + 1) >> 8).view(np.int64)
    hours, minutes, seconds = pairs & 0xFF, pairs >> 24 & 0xFF, pairs >> 48 & 0xFF
    is_sound &= (hours < 24) & (minutes < 60) & (seconds < 60)
    micro = ((hours * 60 + minutes) * 60 + seconds) * 1_000_000
    is_compared = np.zeros(8 * len(words), bool)
    is_compared[-origin : length - origin] = True
    is_compared[8 * before : 8 * before + 8] = False
    if match[1]:
        fraction = (words[before + 1] ^ _ZEROS) >> 8 & _FIRST_BYTES[len(match[1])]
        is_sound &= _not_digits(fraction) == 0
        micro += _as_integer(fraction << 16).view(np.int64)
        end = match.end()
        while len(match[1]) == 6 and end < length and (spans.bytes_at(spans.starts + end) - ord("0") <= 9).all():
            end += 1  # digits finer than a microsecond are dropped, so they may differ
        is_compared[match.start(1) - origin : end - origin] = False
    continues[1:] = is_sound[1:] & is_sound[:-1]
    for word, compared in zip(words, (is_compared * np.uint8(0xFF)).view("<u8"), strict=True):
        if compared:
            continues[1:] &= (word[1:] ^ word[:-1]) & compared == 0
    if match.end() < length:  # 12:59 PM comes before 01:00 PM, so such clocks cannot be added up
        continues &= not any(map(_HALF_DAY.search, spans.cells(np.flatnonzero(~continues))))
    return micro, continues


def dates(spans: Spans, parse: Callable[[Indices], NDArray[Any]]) -> NDArray[Any]:
    """`parse` reads the first row of each run with one date and zone; the clocks of the others are added to it."""
    lengths = spans.ends - spans.starts
    rows = np.arange(len(lengths))
    if (lengths == lengths[0]).all():
        clocks, continues = _clocks_and_runs(spans)
        leaders = np.maximum.accumulate(np.where(continues, 0, rows))
    else:
        clocks, leaders = np.empty(len(rows), np.int64), np.empty_like(rows)
        for length in np.unique(lengths).tolist():
            alike = np.flatnonzero(lengths == length)
            clocks[alike], continues = _clocks_and_runs(spans.take(alike))
            leaders[alike] = np.maximum.accumulate(np.where(continues, 0, alike))
    firsts = np.flatnonzero(leaders == rows)
    midnights = np.empty(len(rows), "datetime64[us]")
    midnights[firsts] = parse(firsts) - clocks[firsts].view("timedelta64[us]")
    times: NDArray[Any] = midnights[leaders] + clocks.view("timedelta64[us]")
    return times
