"""Which columns hold the time, and which others hold timestamps and so are no readings."""

from typing import NamedTuple

from ..cells.dates import DAY, MICROSECONDS, parse_stamp
from ..cells.kinds import Kind
from ..cells.numbers import is_number
from ..cells.time_parser import COMPACT_DATE, epoch_unit, words
from ..options import ARRIVAL, SECONDS_IN
from .date_parts import Parts, is_clock_alone, is_date_alone, listed_parts, obvious_parts, part_names
from .names import hints_at_time, is_time_name, is_value_name
from .sample import Sample, nearly_all

_VERSION_WORDS = {*words("version ver fw firmware sw build rev revision")}


class Time(NamedTuple):
    columns: tuple[int, ...] = ()
    parts: tuple[str, ...] = ()  # what each column is, if the date is split into numbers


def _split(sample: Sample, parts: Parts) -> Time:
    return Time(tuple(parts.values()), part_names(sample, parts))


def _with_partners(sample: Sample, index: int) -> tuple[int, ...]:
    """A date and a clock side by side are one time, whichever of them was named. So is an AM after a clock."""
    found: tuple[int, ...] = (index,)
    for date, clock in ((index, index + 1), (index - 1, index), (index, index - 1), (index + 1, index)):
        is_inside = min(date, clock) >= 0 and max(date, clock) < len(sample.columns)
        if is_inside and is_date_alone(sample.columns[date]) and is_clock_alone(sample.columns[clock]):
            if not _is_version(sample, date):
                found = date, clock
            break
    after = found[-1] + 1
    has_half_day = after < len(sample.columns) and sample.example(after).lower() in ("am", "pm")
    return (*found, after) if has_half_day else found


def named_time(sample: Sample, wanted: str) -> Time:
    if wanted == ARRIVAL and ARRIVAL not in map(str.lower, sample.names):
        return Time()
    items = sample.split_list(wanted if "," in wanted or sample.matches(wanted) else wanted.replace("+", ","))
    indices = [sample.find(item, "--time") for item in items]
    if len(indices) == 1:
        is_year = words(sample.names[indices[0]]) == ["year"] and obvious_parts(sample, indices)
        return Time((indices[0],), ("year",)) if is_year else Time(_with_partners(sample, indices[0]))
    if parts := listed_parts(sample, indices):
        return _split(sample, parts)
    is_clock_first = len(indices) == 2 and is_date_alone(sample.columns[indices[1]])
    return Time(tuple(indices[::-1] if is_clock_first and not is_clock_alone(sample.columns[indices[1]]) else indices))


def _is_version(sample: Sample, index: int) -> bool:
    """23.5.12 could be a date."""
    return bool(_VERSION_WORDS & set(words(sample.names[index]))) and not hints_at_time(sample.names[index])


def _looks_like_moments(sample: Sample, index: int) -> bool:
    numbers = sample.numbers(index)
    if not numbers:
        return False
    return nearly_all([epoch_unit(number) is not None for number in numbers]) or all(
        map(COMPACT_DATE.fullmatch, sample.filled(index))
    )


def _runs_one_way(sample: Sample, index: int) -> bool:
    steps = sample.steps(index)
    return any(steps) and (nearly_all([step >= 0 for step in steps]) or nearly_all([step <= 0 for step in steps]))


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
    if time.columns:
        own, other = _first_moment(sample, index), _first_moment(sample, time.columns[0])
        return own is not None and other is not None and abs(own - other) <= 2 * DAY / MICROSECONDS
    if len(sample.columns) == 1 or (name and not name.isdecimal()):
        return _has_even_steps(sample, index)
    return index == 0 or _runs_one_way(sample, index)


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
    return (
        advances,
        calendar,
        -depth,
        is_written_out or is_time_name(sample.names[first]),
        hints_at_time(sample.names[first]),
    )


def _could_be_the_time(sample: Sample, index: int) -> bool:
    """Of a column of dates. A record's one date, under another name, is of a calibration or the like."""
    is_fixed_day = sample.are_fields and is_date_alone(sample.columns[index]) and len(set(sample.filled(index))) == 1
    return not _is_version(sample, index) and (is_time_name(sample.names[index]) or not is_fixed_day)


def is_measured_time(sample: Sample, index: int) -> bool:
    """As in ping's time=12.3 ms."""
    example = sample.example(index)
    return sample.are_fields and example.endswith("s") and is_number(example.rstrip("mµuns "))


def obvious_time(sample: Sample, kinds: list[Kind], taken: set[int], *, has_value: bool) -> Time:
    free = [at for at in range(len(kinds)) if at not in taken]
    numeric = [at for at in free if kinds[at] == Kind.NUMBER]
    found = []
    for at in free:
        if kinds[at] == Kind.TIME and _could_be_the_time(sample, at):
            columns = _with_partners(sample, at)
            parts = obvious_parts(sample, free, at) if columns == (at,) and is_date_alone(sample.columns[at]) else {}
            found.append(_split(sample, parts) if parts else Time(columns))
    if (parts := obvious_parts(sample, free)) and (has_value or len(parts) > 1 or len(free) > 1):
        found.append(_split(sample, parts))
    named = [at for at in free if is_time_name(sample.names[at]) and not is_measured_time(sample, at)]
    stamps = [at for at in numeric if holds_timestamps(sample, at, found[0] if found else Time(tuple(named[:1])))]
    if len(numeric) == 1 and not (has_value or found or stamps):
        has_other = any(kind == Kind.MISSING and sample.filled(at) for at, kind in enumerate(kinds))
        if len(kinds) == 1 or (numeric[0] not in named and not has_other):
            return Time()  # the only numbers are the readings
    found += [Time((at,)) for at in sorted({*named, *stamps}) if kinds[at] != Kind.TIME]
    if found:
        return max(found, key=lambda time: _rank(sample, time, kinds))
    is_axis = numeric[:1] == [0] and not any(sample.names) and _has_even_steps(sample, 0) and sum(sample.steps(0)) > 0
    return Time((0,)) if is_axis else Time()
