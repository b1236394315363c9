"""One cell as a date, a time of day, or both."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

MICROSECONDS = 1_000_000
DAY = 86_400 * MICROSECONDS
EPOCH = date(1970, 1, 1).toordinal()
_LONGEST_STAMP = 100
_FIRST_YEAR_OF_1900S = 69  # POSIX's rule for two-digit years
_UNLIKELY_YEARS = range(40, _FIRST_YEAR_OF_1900S)  # so 45-12-03 is a part's number
LEAP_YEAR = 2000  # in which a date without a year is put for the time being

_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:length]: month for month, name in enumerate(_MONTH_NAMES.split(), 1) for length in (3, 4, 9)}
# Hours east of UTC. Abbreviations with several meanings (IST, AST) are left out; CST is North America's.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2}
_ZONES |= {"eet": 2, "eest": 3, "msk": 3, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13}
_ZONES |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}

_CLOCK = (
    r"(?P<hour>\d{1,2})(?::|\.(?=\d\d\.\d\d))(?P<minute>\d\d|\d(?=:\d))"
    r"(?:(?::|\.(?=\d\d))(?P<second>\d\d?)(?:[.,:](?P<fraction>\d+))?)?"
    r" ?(?P<half>[ap])?(?(half)\.?m\.?)"
)
_ZONE = r" ?(?P<zone>[a-z]{1,4})? ?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?(?: utc)?"
_OFFSET = r"[+-]\d\d?(?::?\d\d)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/]\d\d?[-/](?:\d{4}|\d\d)|\d\d?\. ?\d\d?\. ?(?:\d{4}|\d\d)|\d{4}-\d\d"
    r"|\d\d?(?:st|nd|rd|th|\.)?[-/ ]?[a-z]{3,9}\.?[-/ ]?(?:\d{4}|\d\d)"
    r"|[a-z]{3,9}\.?[-/ ]\d\d?(?:st|nd|rd|th)?,?[-/ ]\d{4}"
    r"|\d{4}[-/ ][a-z]{3,9}[-/ ]\d\d?|[a-z]{3,9}[- ]\d{4}|\d{4}年\d\d?月\d\d?日"
    r"|\d\d(?:[-/]\d\d?[-/]\d|\.\d\d?\.\d(?= ))"
)
_DAY_OF_MONTH = r"\d\d?(?:[-/]\d\d?|\.\d\d?\.|\.?[-/ ]?[a-z]{3,9})|[a-z]{3,9}\.?[-/ ]\d\d?"
_AFTER_DATE = _CLOCK.replace("|\\d(?=:\\d)", "?") + _ZONE  # alone, 9:5 could as well be a ratio
_STAMP = re.compile(rf"{_WEEKDAY}(?P<date>{_DATE})(?:(?:,? |[t_:-]| at | - | @ ){_AFTER_DATE})?", re.ASCII)
_YEARLESS = rf"{_WEEKDAY}(?P<date>{_DAY_OF_MONTH})(?:,? | at ){_AFTER_DATE}"  # compiled only if need be
_DAYS_OR_SIGN = r"(?:(?P<days>-?\d{1,5}) days?,? \+?|-(?=\d+:\d+:))?"
_CLOCK_ALONE = re.compile(_DAYS_OR_SIGN + _CLOCK.replace("{1,2}", "{1,5}") + _ZONE, re.ASCII)
_YEAR_LAST = rf"([a-z]{{3}} \d\d?) (\d\d:\d\d:\d\d(?:\.\d+)?(?: [a-z]+)*(?: ?{_OFFSET})?) (\d{{4}})( {_OFFSET})?"
# These are respelled first: date(1)'s and Java's, ISO 8601 without separators, and a zone's name after its offset.
_REWRITES = [
    (re.compile(_WEEKDAY + _YEAR_LAST), r"\1 \3 \2\4"),
    (re.compile(r"(\d{4})-?(\d\d)-?(\d\d)[t_ -](\d\d)[-:]?(\d\d)[-:]?(\d\d)(.*)"), r"\1-\2-\3 \4:\5:\6\7"),
    (re.compile(r"(\d{4})(\d\d)(\d\d)[t_ :](\d\d):?(\d\d)(z?)"), r"\1-\2-\3 \4:\5\6"),
    (
        re.compile(rf"(.*\d(?:[-+]\d\d:?\d\d|z)|.* (?:gmt)?[-+]\d{{4}})(?: \(.*\)|\[.*\]| (?:{'|'.join(_ZONES)}))"),
        r"\1",
    ),
]


class Stamp(NamedTuple):
    """The first three are days since 1970 in each order, or None for no such date. Most spellings make them equal."""

    day_first: int | None
    month_first: int | None
    year_first: int | None
    clock: int | None  # microseconds after midnight, less the zone's offset
    aware: bool = False
    has_year: bool = True

    @property
    def has_date(self) -> bool:
        return self[:3] != _NO_DATE


Days = tuple[int | None, int | None, int | None]
_NO_DATE = (None, None, None)


def day_number(year: int, month: int, day: int) -> int | None:
    try:
        return date(year, month, day).toordinal() - EPOCH
    except ValueError:
        return None


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= _FIRST_YEAR_OF_1900S else 2000)


@lru_cache(maxsize=1024)
def _days(text: str) -> Days:
    numbers = re.findall(r"\d+", text)
    if name := re.search(r"[a-z]{3,}", re.sub(r"(?<=\d)(?:st|nd|rd|th)", "", text)):
        day, year = ["1", *numbers][-2:]
        if len(day) == 4:
            day, year = year, day
        days = day_number(full_year(year), MONTHS.get(name[0], 0), int(day))
    elif len(numbers[0]) == 4:
        days = day_number(*map(int, [*numbers, "1"][:3]))
    else:
        return _in_each_order(*numbers)
    return days, days, days


def _in_each_order(first: str, second: str, last: str) -> Days:
    could_lead = len(first) == 2 and len(last) <= 2 and int(first) not in _UNLIKELY_YEARS
    year_first = day_number(full_year(first), int(second), int(last)) if could_lead else None
    if len(last) == 1:
        return None, None, year_first
    year = full_year(last)
    return day_number(year, int(second), int(first)), day_number(year, int(first), int(second)), year_first


def _offset(match: re.Match[str]) -> int | None:
    """In minutes east of UTC; None if the word after the clock is no zone."""
    if match["zone"] and match["zone"] not in _ZONES:
        return None
    if match["sign"]:
        return int(match["sign"] + "1") * (60 * int(match["hours"]) + int(match["minutes"] or 0))
    return 60 * _ZONES.get(match["zone"], 0)


def _clock(match: re.Match[str], last_hour: int) -> int | None:
    hour, minute, second = int(match["hour"]), int(match["minute"]), int(match["second"] or 0)
    offset = _offset(match)
    if offset is None or hour > (12 if match["half"] else last_hour) or minute > 59 or second > 60:
        return None
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "p")
    fraction = int((match["fraction"] or "")[:6].ljust(6, "0"))
    return ((hour * 60 + minute - offset) * 60 + second) * MICROSECONDS + fraction


def _has_zone(match: re.Match[str]) -> bool:
    return bool(match["zone"] or match["sign"])


def _with_clock(match: re.Match[str], days: Days, *, has_year: bool = True) -> Stamp | None:
    clock = None if days == _NO_DATE else _clock(match, 24)
    return None if clock is None else Stamp(*days, clock, _has_zone(match), has_year)


@lru_cache(maxsize=1024)  # each guess about a sample comes back to its cells
def _dated(text: str) -> Stamp | None:
    could_lack_year = not text[:4].isdigit() and (":" in text or text.count(".") > 2)
    if could_lack_year and (match := re.fullmatch(_YEARLESS, text, re.ASCII)):
        return _with_clock(match, _days(f"{match['date']} {LEAP_YEAR}"), has_year=False)
    respelled = (found.expand(usual) for spelling, usual in _REWRITES if (found := spelling.fullmatch(text)))
    if not (match := _STAMP.fullmatch(text) or next(filter(None, map(_STAMP.fullmatch, respelled)), None)):
        return None
    days = _days(match["date"])
    if match["hour"]:
        return _with_clock(match, days)
    is_clock = days[:2] == (None, None) and "." in text  # as 00.10.15 is
    return None if is_clock or days == _NO_DATE else Stamp(*days, None)


def parse_stamp(cell: str, *, is_clock: bool = False) -> Stamp | None:
    """None if the cell is neither. 10.11.12 is a date unless `is_clock`. A date without a year needs a clock."""
    if cell.replace(".", "", 1).removeprefix("-").isdigit():  # the commonest cell, and a long way round below
        return None
    text = " ".join(cell.lower().split())
    if len(text) > _LONGEST_STAMP:
        return None
    if not is_clock and (stamp := _dated(text)):
        return stamp
    match = _CLOCK_ALONE.fullmatch(text)
    if not match or (clock := _clock(match, 99_999)) is None:  # a stopwatch goes past 24 hours, and below zero
        return None
    clock = int(match["days"]) * DAY + clock if match["days"] else -clock if text[0] == "-" else clock
    return Stamp(*_NO_DATE, clock, _has_zone(match))


def parse_day(cell: str) -> Stamp | None:
    """Of a cell that is known to be a date, and so can do without both its year and its clock."""
    return parse_stamp(cell) or parse_stamp(f"{cell} 0:00")
