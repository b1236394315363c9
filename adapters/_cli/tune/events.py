"""`tune --events`: the times of what should have paged, typed or in a file."""

import csv
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from ..._files.options import quoted
from ..._live.feed import Clock
from ..._live.report import moment
from ..output import UsageError
from ..recording import Recording, Series

_LARGEST_FILE = 1 << 22  # bytes


def events_by_key(given: list[str], recording: Recording, timezone: str | None) -> dict[str, list[float]]:
    """On the scale of each series' seconds, or its positions. One without a key is of each series that covers it."""
    found = defaultdict(list)
    spans = {key: _span(series) for key, series in recording.series.items()}
    for key, text in (event for each in given for event in _listed(each)):
        if key is not None and key not in spans:
            raise UsageError(f"--events names the sensor {quoted(key)}, which the history does not have")
        at, own = _seconds(text, recording.clock, timezone), spans if key is None else {key: spans[key]}
        if not (covering := [name for name, (first, last) in own.items() if first <= at <= last]):
            ends = min(first for first, _ in own.values()), max(last for _, last in own.values())
            first, last = (moment(end, recording.clock) for end in ends)
            raise UsageError(f"--events: {quoted(text)} is not within the history, which runs from {first} to {last}")
        for name in covering:
            found[name].append(at)
    return found


def _span(series: Series) -> tuple[float, float]:
    places = np.arange(len(series.values)) if series.seconds is None else series.seconds
    return float(np.fmin.reduce(places)), float(np.fmax.reduce(places))


def _listed(given: str) -> Iterator[tuple[str | None, str]]:
    """Keys and times."""
    if re.match(r"\s*-?\d", given) and not os.path.exists(given):
        yield from ((None, text.strip()) for text in given.split(","))
        return
    with Path(given).open("rb") as file:
        data = file.read(_LARGEST_FILE + 1)
    if len(data) > _LARGEST_FILE:
        raise UsageError(f"{given} is over the limit of {_LARGEST_FILE >> 20} MiB for --events")
    try:
        rows = list(filter(any, csv.reader(data.decode("utf-8-sig").splitlines(), skipinitialspace=True)))
    except (UnicodeError, csv.Error):
        raise UsageError(f"--events: {given} is not UTF-8 text with a time on each line") from None
    rows = rows[1:] if rows and not re.search(r"\d", rows[0][-1]) else rows  # a header
    if not rows or any(len(row) > 2 for row in rows):
        raise UsageError(f"--events: each line of {given} must be TIME or KEY,TIME")
    yield from ((row[0] if len(row) > 1 else None, row[-1].strip()) for row in rows)


def _seconds(text: str, clock: Clock, timezone: str | None) -> float:
    try:
        return float(text)
    except ValueError:
        if clock == "number":
            raise UsageError(f"--events: {quoted(text)} must be a number, as the history has no dates") from None
    try:
        date = datetime.fromisoformat(text)
    except ValueError:
        raise UsageError(f"--events: {quoted(text)} must be a time such as 2026-05-01T14:30") from None
    if date.tzinfo and clock == "naive":
        raise UsageError(f"--events: {quoted(text)} has a zone and the history's times have none; give --timezone")
    return date.replace(tzinfo=date.tzinfo or (ZoneInfo(timezone) if timezone else UTC)).timestamp()
