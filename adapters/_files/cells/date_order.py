"""Which part of a date such as 01/02/03 is the day, the month and the year."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import TYPE_CHECKING

from ..options import Notify, quoted
from .dates import EPOCH, Days, Stamp

if TYPE_CHECKING:
    from .time_parser import TimeFormat

_SHORTER = 1.5  # times; a wrong order makes a leap of years out of each change of day or month
_YEARLY_DAYS = (1, 30, 31)  # yearly figures are dated at the start or the end of a month


DatesAhead = Callable[[], Iterator[list[Stamp | None]]]


def _travel(days: Iterable[int | None]) -> int:
    return sum(abs(after - before) for before, after in pairwise(day for day in days if day is not None))


def _shown_day_first(dates: Sequence[Days]) -> bool | None:
    """By the dates that exist in one order only."""
    votes = sum((month_first is None) - (day_first is None) for day_first, month_first, _ in dates)
    return votes > 0 if votes else None


def _shown_year_first(dates: Sequence[Days]) -> bool | None:
    """By the dates that exist in one order only, and then by the order in which they lie closest together."""
    *year_last, year_first = ((days.count(None), _travel(days)) for days in zip(*dates, strict=True))
    (misses, travel), (own_misses, own_travel) = min(year_last), year_first
    if misses != own_misses:
        return own_misses < misses
    if max(travel, own_travel) <= _SHORTER * min(travel, own_travel):
        return None
    days = {date.fromordinal(EPOCH + day).timetuple()[1:3] for day, _, _ in dates if day is not None}
    return own_travel < travel and not (len(days) == 1 and days.pop()[1] in _YEARLY_DAYS)


def _dates(stamps: Iterable[Stamp | None]) -> list[Days]:
    return list(dict.fromkeys(stamp[:3] for stamp in stamps if stamp and stamp.has_date))


@dataclass
class DateOrder:
    """Settles the order from the cells at hand, then from those `ahead`. `ask` has the last word on day and month."""

    notify: Notify = lambda _: None
    ahead: DatesAhead = lambda: iter(())
    ask: Callable[[str], bool | None] = lambda _: None
    _has_asked: bool = False

    def settle(self, form: "TimeFormat", stamps: Mapping[str, Stamp | None]) -> None:
        if form.day_first is not None or form.year_first:
            return
        dates = _dates(stamps.values())
        if form.year_first is None:
            self._settle_year(form, stamps, dates)
        unclear = next((cell for cell, stamp in stamps.items() if stamp and stamp[0] != stamp[1]), None)
        if unclear is not None and not form.year_first:
            form.day_first = self._day_first(unclear, stamps, dates)

    def _settle_year(self, form: "TimeFormat", stamps: Mapping[str, Stamp | None], dates: list[Days]) -> None:
        unclear = (cell for cell, stamp in stamps.items() if stamp and stamp.year_first not in (None, *stamp[:2]))
        if (example := next(unclear, None)) is None:
            return
        shown = self._look(_shown_year_first, dates)
        form.year_first = bool(shown)
        if shown:
            self.notify(
                f"reading {quoted(example)} as year, month, day; if it is not, give --day-first or --month-first"
            )
        elif shown is None:
            self.notify(f"reading {quoted(example)} with the year last; if it comes first, give --time-format")

    def _day_first(self, example: str, stamps: Mapping[str, Stamp | None], dates: list[Days]) -> bool | None:
        shown = _shown_day_first(dates) if self._has_asked else self._look(_shown_day_first, dates)
        if shown is not None or self._has_asked:
            return shown
        self._has_asked = True
        if (stamp := stamps[example]) and stamp.has_year:
            return self.ask(example)
        # Without years, clocks alone would order the rows, so a doubt about the dates must not stop them.
        by_day, by_month, _ = map(_travel, zip(*dates, strict=True))
        is_day_first = by_day < by_month if by_day != by_month else "/" not in example
        taken, other = ("day", "month") if is_day_first else ("month", "day")
        self.notify(f"reading {quoted(example)} with the {taken} first; if it is not, give --{other}-first")
        return is_day_first

    def _look(self, shows: Callable[[Sequence[Days]], bool | None], dates: list[Days]) -> bool | None:
        seen, ahead = dict.fromkeys(dates), self.ahead()
        while (shown := shows(list(seen))) is None and (stamps := next(ahead, None)) is not None:
            seen |= dict.fromkeys(_dates(stamps))
        return shown
