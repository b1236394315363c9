"""Which columns hold the time, and which others hold timestamps and so are no readings."""

import re
from collections.abc import Sequence
from functools import partial

from ..cells.dates import DAY, MICROSECONDS, parse_day, parse_stamp
from ..cells.kinds import Kind
from ..cells.numbers import is_number
from ..cells.time_parser import (
    are_compact_dates,
    are_spreadsheet_days,
    by_pattern,
    could_be_spreadsheet_days,
    epoch_unit,
    words,
)
from ..options import ARRIVAL, SECONDS_IN, ReadOptions, quoted
from .counters import is_in_order, own_steps
from .date_parts import (
    DAY_AND_FRACTION,
    Time,
    fraction_of_day,
    is_clock_alone,
    is_date_alone,
    joined,
    listed_parts,
    obvious_parts,
    spell_a_time,
)
from .names import (
    counted_unit,
    folded,
    hints_at_time,
    is_amount_name,
    is_axis_name,
    is_count_name,
    is_run_time_name,
    is_time_name,
    is_value_name,
)
from .sample import FEW_ROWS, Sample, nearly_all

_VERSION_WORDS = {*words("version ver fw firmware sw build rev revision")}
_MOST_COLUMNS_IN_A_PATTERN = 6
_COLUMNS_TRIED = 40


def _is_one_time(sample: Sample, run: tuple[int, ...], named: int) -> bool:
    """A date and its clock. After a clock, 14/05 could be a measured ratio, unless it is named or called a date."""
    if min(run) < 0 or max(run) >= len(sample.columns):
        return False
    day, clock, columns = run[0], run[-1], [sample.columns[at] for at in run]
    is_clock = is_clock_alone(columns[-1])
    if not (is_clock or words(sample.names[clock]) == ["time"]) or not spell_a_time(columns, parse_stamp):
        return False
    # 093000 could be seconds, so nearly all such cells must fit.
    is_clock = is_clock or nearly_all([bool(parse_stamp(cell)) for cell in joined(columns, ()) if cell.strip()])
    is_day = day < clock or day == named or is_time_name(sample.names[day]) or is_date_alone(columns[0])
    return is_clock and is_day and bool(sample.filled(day)) and not _is_version(sample, day)


def _is_day_and_fraction(sample: Sample, day: int) -> bool:
    """A spreadsheet's date that was saved as a number, and its time."""
    if day < 0 or [words(name) for name in sample.names[day : day + 2]] != [["date"], ["time"]]:
        return False
    days, fractions = sample.numbers(day), list(map(fraction_of_day, sample.filled(day + 1)))
    are_days = all(each.is_integer() and could_be_spreadsheet_days(each) for each in days)
    return bool(days and fractions) and are_days and nearly_all([0 <= each <= 1 for each in fractions])


def _with_partners(sample: Sample, at: int) -> Time:
    """Neighbours that spell a time together, such as "Mar", "23", a clock and "AM", whichever of them was named."""
    if days := [day for day in (at, at - 1) if _is_day_and_fraction(sample, day)]:
        return Time((days[0], days[0] + 1), DAY_AND_FRACTION)
    pairs = [(at, at + 1), (at - 1, at), (at, at - 1), (at + 1, at)]
    longer = [tuple(range(clock - width, clock + 1)) for clock in (at, at + 1) for width in (3, 2)]
    found = next((run for run in pairs + longer if _is_one_time(sample, run, at)), (at,))
    after = found[-1] + 1
    has_half_day = after < len(sample.columns) and sample.example(after).lower() in ("am", "pm")
    return Time((*found, after) if has_half_day else found)


def _listed_time(sample: Sample, indices: list[int]) -> Time:
    if len(indices) == 1:
        year = obvious_parts(sample, indices) if words(sample.names[indices[0]]) == ["year"] else None
        return year or _with_partners(sample, indices[0])
    if indices == [indices[0], indices[0] + 1] and _is_day_and_fraction(sample, indices[0]):
        return Time(tuple(indices), DAY_AND_FRACTION)
    if split := listed_parts(sample, indices):
        return split
    is_clock_first = len(indices) == 2 and _is_one_time(sample, (indices[1], indices[0]), indices[1])
    return Time(tuple(indices[::-1] if is_clock_first and not is_clock_alone(sample.columns[indices[1]]) else indices))


def _named_time(sample: Sample, wanted: str, pattern: str | None) -> Time:
    if wanted == ARRIVAL and ARRIVAL not in map(str.lower, sample.names):
        return Time()
    items = sample.split_list(wanted if "," in wanted or sample.matches(wanted) else wanted.replace("+", ","))
    indices = [sample.find(item, "--time") for item in items]
    return Time(tuple(indices)) if pattern else _listed_time(sample, indices)


def _fitting_time(sample: Sample, free: Sequence[int], pattern: str) -> Time:
    """The first column, or run of neighbours, that is spelled as the user says."""
    for count in range(1, min(len(pattern.split()), _MOST_COLUMNS_IN_A_PATTERN) + 1):
        for at in free[:_COLUMNS_TRIED]:
            if spell_a_time(sample.columns[at : at + count], partial(by_pattern, pattern)):
                return Time(tuple(range(at, min(at + count, len(sample.columns)))))
    raise sample.error(f"--time-format {quoted(pattern)} fits no column; name one with --time: {sample.listing()}")


def _is_version(sample: Sample, index: int) -> bool:
    """23.5.12 could be a date."""
    return bool(_VERSION_WORDS & set(words(sample.names[index]))) and not hints_at_time(sample.names[index])


def _looks_like_moments(sample: Sample, index: int) -> bool:
    numbers, cells = sample.numbers(index), sample.filled(index)
    are_epochs = nearly_all([epoch_unit(number) is not None for number in numbers])
    return bool(numbers) and (are_epochs or are_compact_dates(cells) or are_spreadsheet_days(cells))


def _has_even_steps(sample: Sample, index: int) -> bool:
    steps = sample.steps(index)
    usual = sorted(steps)[len(steps) // 2] if len(steps) > 1 else 0
    return usual != 0 and nearly_all([abs(step - usual) <= abs(usual) / 4 for step in steps])


def _first_moment(sample: Sample, index: int) -> float | None:
    """In seconds since 1970."""
    stamp, numbers = parse_stamp(sample.example(index)), sample.numbers(index)
    if stamp and stamp.has_date:
        return ((stamp.day_first or stamp.month_first or 0) * DAY + (stamp.clock or 0)) / MICROSECONDS
    unit = epoch_unit(numbers[0]) if numbers else None
    return numbers[0] * SECONDS_IN[unit] if unit else None


def holds_timestamps(sample: Sample, index: int, time: Time) -> bool:
    """A byte counter can be as large as an epoch time, so size alone does not tell."""
    name = sample.names[index]
    if is_value_name(name) or not _looks_like_moments(sample, index):
        return False
    if hints_at_time(name):
        return True
    if is_amount_name(name) or Kind.TIME in sample.types:  # a file that can type its times would have typed these
        return False
    if time.columns:
        own, its = _first_moment(sample, index), _first_moment(sample, time.columns[0])
        return own is not None and its is not None and abs(own - its) <= 2 * DAY / MICROSECONDS
    if len(sample.columns) == 1 or (name and not name.isdecimal()):
        return _has_even_steps(sample, index)
    return index == 0 or sample.runs_one_way(index)


def _rank(sample: Sample, time: Time, kinds: list[Kind]) -> tuple[bool, int, int, bool, bool]:
    """Best is a time that advances, is on the calendar, is not nested, and is called a time."""
    first = time.columns[0]
    is_written_out = kinds[first] == Kind.TIME
    if is_written_out:
        calendar = 2 - (is_clock_alone(sample.columns[first]) and not is_date_alone(sample.columns[first]))
    else:
        calendar = 2 if time.parts or _looks_like_moments(sample, first) else -(kinds[first] != Kind.NUMBER)
    advances = calendar >= 0 and any(len(set(sample.filled(at))) > 1 for at in time.columns)
    depth = sample.names[first].count(".") if sample.are_fields else 0
    name = sample.names[first]
    return advances, calendar, -depth, is_written_out or is_time_name(name), hints_at_time(name)


def is_called_time(sample: Sample, index: int) -> bool:
    """Not so ping's time=12.3 ms, which is measured, nor a training run's epoch and the seconds that each took."""
    name = sample.names[index]
    if not is_time_name(name):
        return False
    example = sample.example(index)
    if "epoch" in words(name) and is_number(example) and not _looks_like_moments(sample, index):
        return not is_count_name(name) and (len(sample.steps(index)) < 2 or sample.runs_one_way(index))
    return not (sample.are_fields and example.endswith("s") and is_number(example.rstrip("mµuns ")))


def _could_be_the_time(sample: Sample, kinds: list[Kind], key: int | None, at: int) -> bool:
    """By its name. But numbers that go up and down are measured durations, unless they lead rows that are shuffled."""
    name = sample.names[at]
    if not is_called_time(sample, at):
        return is_run_time_name(name) and _has_even_steps(sample, at)
    steps = [step for step in own_steps(sample, at, key) if abs(step) > 0]
    if len(steps) < FEW_ROWS or is_in_order(steps) or _looks_like_moments(sample, at):
        return True
    is_first = sample.are_fields or all(kinds[other] != Kind.NUMBER or other == key for other in range(at))
    return is_in_order(sample.steps(at)) or (is_axis_name(name) and is_first)


def _with_hours(sample: Sample, free: list[int], at: int) -> Time:
    time = _with_partners(sample, at)
    is_day = time.columns == (at,) and is_date_alone(sample.columns[at])
    return (obvious_parts(sample, free, at) if is_day else None) or time


def _is_written_out(sample: Sample, kinds: list[Kind], at: int) -> bool:
    """Without a year or a clock, as in 14-Mar, a date needs the column's name to show what it is."""
    if kinds[at] == Kind.TEXT:
        return is_time_name(sample.names[at]) and spell_a_time([sample.columns[at]], parse_day)
    if kinds[at] != Kind.TIME or _is_version(sample, at):
        return False
    # A record's one date, under another name, is of a calibration or the like.
    is_fixed_day = sample.are_fields and is_date_alone(sample.columns[at]) and len(set(sample.filled(at))) == 1
    return is_time_name(sample.names[at]) or not is_fixed_day


def _on_the_calendar(sample: Sample, kinds: list[Kind], free: list[int], *, has_value: bool) -> list[Time]:
    found = [_with_hours(sample, free, at) for at in free if _is_written_out(sample, kinds, at)]
    if (split := obvious_parts(sample, free)) and (has_value or len(split.columns) > 1 or len(free) > 1):
        found.append(split)
    return found


def _are_the_readings(sample: Sample, kinds: list[Kind], numeric: list[int]) -> bool:
    """The only numbers are, unless they are called a time, or a dead sensor is beside them."""
    has_other = any(kind == Kind.MISSING and sample.filled(at) for at, kind in enumerate(kinds))
    return len(numeric) == 1 and (len(kinds) == 1 or not (has_other or is_called_time(sample, numeric[0])))


def _unnamed_axis(sample: Sample, numeric: list[int]) -> Time:
    is_axis = numeric[:1] == [0] and not any(sample.names) and _has_even_steps(sample, 0) and sum(sample.steps(0)) > 0
    return Time((0,)) if is_axis else Time()


def _obvious_time(sample: Sample, kinds: list[Kind], free: list[int], key: int | None, *, has_value: bool) -> Time:
    numeric = [at for at in free if kinds[at] == Kind.NUMBER]
    found = _on_the_calendar(sample, kinds, free, has_value=has_value)
    named = list(filter(partial(_could_be_the_time, sample, kinds, key), free))
    known = next(iter(found), Time(tuple(named[:1])))
    stamps = list(filter(lambda at: holds_timestamps(sample, at, known), numeric))
    if not (has_value or found or stamps) and _are_the_readings(sample, kinds, numeric):
        return Time()
    found += [_with_partners(sample, at) for at in sorted({*named, *stamps}) if kinds[at] != Kind.TIME]
    return max(found, key=lambda time: _rank(sample, time, kinds)) if found else _unnamed_axis(sample, numeric)


def _finest_count(sample: Sample, free: list[int]) -> Time:
    rising = [at for at in free if is_count_name(sample.names[at]) and min(sample.steps(at), default=-1) >= 0]
    finest = max(rising, key=lambda at: len(set(sample.numbers(at))), default=None)
    return Time() if finest is None or not any(sample.steps(finest)) else Time((finest,))


def _axis_column(sample: Sample, kinds: list[Kind], free: list[int], options: ReadOptions) -> Time:
    """The one that is named, or has the axis for its name or its unit, or else is called plain time or x."""
    if options.time is not None:
        return Time() if options.time == ARRIVAL else Time((sample.find(options.time, "--time"),))
    axis, numeric = options.axis or "", [at for at in free if kinds[at] == Kind.NUMBER]
    unit = re.compile(rf"{re.escape(axis.removesuffix('s') if len(axis) > 3 else axis)}(e?s)?", re.IGNORECASE)
    names = {at: sample.names[at] for at in numeric}
    for found in (
        [at for at, name in names.items() if unit.fullmatch(name)],
        [at for at, name in names.items() if counted_unit(name) and counted_unit(name) == counted_unit(axis)],
        [at for at, name in names.items() if any(map(unit.fullmatch, re.findall(r"[(\[](.*?)[)\]]", name)))],
        [at for at, name in names.items() if folded(name) in ("time", "x") or name == "t"],
    ):
        if len(found) == 1:
            return Time((found[0],))
    return _unnamed_axis(sample, numeric) if len(sample.columns) > 1 else Time()


def choose_time(
    sample: Sample, kinds: list[Kind], free: list[int], key: int | None, options: ReadOptions, *, has_value: bool
) -> Time:
    if options.axis:
        return _axis_column(sample, kinds, free, options)
    if options.time is not None:
        return _named_time(sample, options.time, options.time_format)
    if options.time_format:
        return _fitting_time(sample, free, options.time_format)
    time = _obvious_time(sample, kinds, free, key, has_value=has_value)
    # Steps can say where a run starts and ends, but must never pass for seconds.
    return _finest_count(sample, free) if not time.columns and options.times == "ignore" else time
