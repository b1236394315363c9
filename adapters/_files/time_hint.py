"""Which --time to suggest. Each is first tried on the sample, as the reader and the estimate would take it."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from monodrift._for_adapters import SeriesSummary

from .batch import Tally
from .batching import RowParser
from .cells.dates import Stamp
from .columns.date_parts import joined
from .columns.roles import RUN_TIME, choose_columns
from .columns.sample import Sample, for_a_shell
from .columns.time_column import TimeColumn
from .options import ALL, InputError, ReadOptions, is_mostly_bad

_FINE_ENOUGH = 0.9  # of the rows have a time of their own


def _is_warming(count: int, times: object = None) -> bool:
    summary = SeriesSummary()
    summary.update_many(np.zeros(count), times)
    return summary.estimate().state == "warming"


def _spelling(sample: Sample, columns: tuple[int, ...]) -> str:
    """Empty if there is none. In a list, numbers are easier to type than names that need quotes."""
    each = [sample.spellings(at) for at in columns]
    if not all(each):
        return ""
    return ",".join(ways[0] if len(each) == 1 or for_a_shell(ways[0]) == ways[0] else ways[-1] for ways in each)


def _share_told_apart(parser: RowParser, options: ReadOptions) -> float:
    """Of the longest series' rows, by the times that these options give. 0 if they would cost the verdict."""
    sample, head = parser.layout.sample, replace(parser.head, options=options, notify=lambda _: None, tally=Tally())

    def ahead() -> Iterator[list[Stamp | None]]:
        yield parser.time.span.probed_stamps(parser.time.form) if parser.time.form else []

    choice = choose_columns(sample, options)
    time = TimeColumn(sample, choice, head, ahead)
    times = time.parse(joined([sample.columns[at] for at in time.columns], time.parts))
    if choice.key is not None:
        keys = sample.columns[choice.key][: len(times)]
        longest = Counter(keys).most_common(1)[0][0]
        times = times[[row for row, key in enumerate(keys) if key == longest]]
    known = times[~np.isnan(times)]
    if not len(known) or is_mostly_bad(len(times) - len(known), len(known), None):
        return 0
    goes_both_ways = (known[1:] < known[:-1]).any() and (known[1:] > known[:-1]).any()
    if goes_both_ways and time.columns != parser.time.columns:  # a run time that starts again would mix its runs
        return 0
    if _is_warming(len(known), np.sort(known)) and not _is_warming(len(times)):
        return 0
    return len(np.unique(known)) / len(known)


def _tried(parser: RowParser, columns: tuple[int, ...]) -> tuple[float, str]:
    """How well these columns tell the rows apart, and the flags that name them."""
    option = _spelling(parser.layout.sample, columns)
    options = replace(parser.head.options, time=option, times="required")
    flags = f"--time {for_a_shell(option)}"
    ways = [(options, flags), (replace(options, day_first=True), f"{flags} with --day-first or --month-first")]
    for own_options, own_flags in ways if option else ():
        with suppress(InputError):
            return _share_told_apart(parser, own_options), own_flags
    return 0, ""


def _run_times(parser: RowParser) -> list[int]:
    try:
        reasons = choose_columns(parser.layout.sample, replace(parser.head.options, value=ALL)).left_out
    except InputError:
        return []
    return [at for at, reason in reasons.items() if reason == RUN_TIME and at not in parser.choice.values]


def time_hint(parser: RowParser) -> str | None:
    """The time that was found, if it is not in use; or, if many rows share each of its times, a finer run time."""
    if parser.time.form is None or parser.time.is_count:
        return None
    tried = [(0.0, "") if parser.time.is_read else _tried(parser, parser.time.columns)]
    if tried[0][0] < _FINE_ENOUGH:
        tried += [_tried(parser, (at,)) for at in _run_times(parser)]
    share, flags = max(tried, key=lambda each: each[0])
    return flags if share else None
