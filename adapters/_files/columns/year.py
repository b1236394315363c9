"""The year of dates that have none."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from ..cells.dates import EPOCH, parse_stamp
from ..cells.time_parser import TimeFormat, parse_times

_WITH_YEAR = r"\b(?:\d{4}[-/.]\d\d?[-/.]\d\d?(?!\d)|(?:\d\d?[-/. ]+(?:\d\d?|[a-z]+)[-/. ]+|[a-z]+ \d\d?,? )\d{4}\b)"
_YEAR = r"(?<![\w.])(?:19[7-9]|20\d)\d(?![\w.])"
_SLACK = timedelta(days=7)  # between setting a logger up and its first row


def _latest_start(preamble: str) -> date | None:
    """A date above the rows is that of their start or of their export, so they do not begin much after it."""
    stamps = filter(None, map(parse_stamp, re.findall(_WITH_YEAR, preamble.lower())))
    days = (date.fromordinal(EPOCH + day) for stamp in stamps for day in stamp[:2] if day is not None)
    dates = [day + _SLACK for day in days if 1900 < day.year <= date.today().year]
    years = [date(year, 12, 31) for year in map(int, re.findall(_YEAR, preamble)) if year <= date.today().year]
    return max(dates or years, default=None)


def guess_year(form: TimeFormat, cells: Sequence[str], preamble: str) -> str:
    """Sets it in `form`, and gives a notice of it."""

    def unreadable(years_back: int) -> int:
        form.start_by(latest - timedelta(days=round(365.25 * years_back)))
        return int(np.count_nonzero(np.isnan(parse_times(cells, replace(form)))))

    written = _latest_start(preamble)
    latest = written or date.today() + timedelta(days=1)
    unreadable(0 if written else min(range(4), key=unreadable))  # a 29 February needs a leap year
    times = parse_times(cells, replace(form))
    start = next((f" in {time.astype('datetime64[Y]')}" for time in times if not np.isnan(time)), "")
    source = "by the lines above them" if written else "the latest year that they can"
    return f"the dates have no year, so they are taken to start{start}, {source}; --year gives another"
