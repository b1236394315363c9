"""One cell as a date, a time of day, or both."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

MICROSECONDS = 1_000_000
DAY = 86_400 * MICROSECONDS
_EPOCH = date(1970, 1, 1).toordinal()
_LONGEST_STAMP = 64
_FIRST_YEAR_OF_1900S = 69  # POSIX's rule for two-digit years

_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:length]: month for month, name in enumerate(_MONTH_NAMES.split(), 1) for length in (3, 4, 9)}
# Hours east of UTC. Abbreviations with several meanings (IST, AST) are left out; CST is North America's.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2}
_ZONES |= {"eet": 2, "eest": 3, "msk": 3, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13}
_ZONES |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}

_CLOCK = (
    r"(?P<hour>\d{1,2})(?::|\.(?=\d\d\.\d\d))(?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?"
    r" ?(?P<half>[ap])?(?(half)\.?m\.?)"
)
_ZONE = r" ?(?P<zone>[a-z]{1,4})? ?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?(?: utc)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/]\d\d?[-/](?:\d{4}|\d\d)|\d\d?\. ?\d\d?\. ?(?:\d{4}|\d\d)|\d{4}-\d\d"
    r"|\d\d?(?:st|nd|rd|th|\.)?[-/ ]?[a-z]{3,9}\.?[-/ ]?(?:\d{4}|\d\d)"
    r"|[a-z]{3,9}\.?[-/ ]\d\d?(?:st|nd|rd|th)?,?[-/ ]\d{4}"
    r"|\d{4}[-/ ][a-z]{3,9}[-/ ]\d\d?|[a-z]{3,9}[- ]\d{4}|\d{4}年\d\d?月\d\d?日"
)
_STAMP = re.compile(rf"{_WEEKDAY}(?P<date>{_DATE})(?:(?:,? |[t_:-]| at | - ){_CLOCK}{_ZONE})?", re.ASCII)
_CLOCK_ALONE = re.compile(_CLOCK.replace("{1,2}", "{1,5}") + _ZONE, re.ASCII)
# Spellings that are put in the usual order first: date(1)'s, and ISO 8601 without separators.
_REWRITES = [
    (re.compile(rf"{_WEEKDAY}([a-z]{{3}} \d\d?) (\d\d:\d\d:\d\d(?: [a-z]+)*) (\d{{4}})"), r"\1 \3 \2"),
    (re.compile(r"(\d{4})-?(\d\d)-?(\d\d)[t_ -](\d\d)[-:]?(\d\d)[-:]?(\d\d)(.*)"), r"\1-\2-\3 \4:\5:\6\7"),
    (re.compile(r"(\d{4})(\d\d)(\d\d)[t_ ](\d\d):?(\d\d)(z?)"), r"\1-\2-\3 \4:\5\6"),
]


class Stamp(NamedTuple):
    day_first: int | None  # days since 1970 if 01/02 is in February; None if there is then no such date
    month_first: int | None  # the same if it is in January; equal to day_first for most spellings
    clock: int | None  # microseconds after midnight, less the zone's offset
    aware: bool

    @property
    def has_date(self) -> bool:
        return self.day_first is not None or self.month_first is not None


def day_number(year: int, month: int, day: int) -> int | None:
    try:
        return date(year, month, day).toordinal() - _EPOCH
    except ValueError:
        return None


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= _FIRST_YEAR_OF_1900S else 2000)


@lru_cache(maxsize=1024)
def _days(text: str) -> tuple[int | None, int | None]:
    numbers = re.findall(r"\d+", text)
    if name := re.search(r"[a-z]{3,}", re.sub(r"(?<=\d)(?:st|nd|rd|th)", "", text)):
        day, year = ["1", *numbers][-2:]
        if len(day) == 4:
            day, year = year, day
        days = day_number(full_year(year), MONTHS.get(name[0], 0), int(day))
    elif len(numbers[0]) == 4:
        days = day_number(*map(int, [*numbers, "1"][:3]))
    else:
        first, second, last = int(numbers[0]), int(numbers[1]), full_year(numbers[2])
        return day_number(last, second, first), day_number(last, first, second)
    return days, days


def _clock(match: re.Match[str], last_hour: int) -> int | None:
    hour, minute, second = int(match["hour"]), int(match["minute"]), int(match["second"] or 0)
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (match["half"] == "p")
    if hour > last_hour or minute > 59 or second > 60 or (match["zone"] and match["zone"] not in _ZONES):
        return None
    if match["sign"]:
        minute -= int(match["sign"] + "1") * (60 * int(match["hours"]) + int(match["minutes"] or 0))
    elif match["zone"]:
        hour -= _ZONES[match["zone"]]
    return ((hour * 60 + minute) * 60 + second) * MICROSECONDS + int((match["fraction"] or "")[:6].ljust(6, "0"))


def parse_stamp(cell: str, *, is_clock: bool = False) -> Stamp | None:
    """None if the cell is neither. 10.11.12 is a date unless `is_clock`."""
    if cell.replace(".", "", 1).removeprefix("-").isdigit():  # the commonest cell, and a long way round below
        return None
    text = " ".join(cell.lower().split())
    if len(text) > _LONGEST_STAMP:
        return None
    match = None if is_clock else _STAMP.fullmatch(text)
    if match is None and not is_clock:
        for spelling, usual in _REWRITES:
            if unusual := spelling.fullmatch(text):
                match = match or _STAMP.fullmatch(unusual.expand(usual))
    if match and (days := _days(match["date"])) != (None, None):
        clock = _clock(match, 24) if match["hour"] else None
        return None if match["hour"] and clock is None else Stamp(*days, clock, bool(match["zone"] or match["sign"]))
    match = _CLOCK_ALONE.fullmatch(text)
    clock = _clock(match, 99_999) if match else None  # the hours of a stopwatch go past 24
    return None if clock is None else Stamp(None, None, clock, False)
