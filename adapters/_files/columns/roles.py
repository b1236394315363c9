"""Which columns hold the value, the time and the key."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..cells.dates import parse_stamp
from ..cells.kinds import Kind, column_kind, kind_of
from ..cells.numbers import is_number, to_float
from ..cells.time_parser import epoch_unit, words
from ..options import InputError, ReadOptions, UndecidedError, quoted

_TIME_WORDS = {*words("time timestamp datetime date ts epoch unixtime elapsed uptime millis zeit datum fecha")}
_TIME_QUALIFIERS = {*words("unix utc local event sample stamp s sec secs seconds ms us ns min minutes h hours d days")}
_TIME_NAMES = {*words("seconds secs sec ms minutes hours day days")}
_COUNTER_NAMES = {*words("index idx id i k n x no nr row record sample seq step cycle unnamed")}
_VALUE_NAMES = {*words("value val reading measurement state")}
_KEY_WORDS = {*words("sensor device entity key topic station series tag machine host channel")}
_NAMES_LISTED = 40
_SUCCESSIVE_ROWS = 100
FEW_ROWS = 3
_LONG_OUTAGE = 20  # rows; a column that is missing for longer is taken to be unused


@dataclass(frozen=True)
class Sample:
    """The first rows, column by column. A column without a name has ""."""

    names: Sequence[str]
    columns: Sequence[Sequence[str]]
    may_grow: bool = False  # later records can have other fields

    def describe(self, index: int) -> str:
        return f"column {quoted(self.names[index])}" if self.names[index] else f"column {index + 1}"

    def listing(self, indices: Sequence[int] | None = None) -> str:
        if indices is None:
            indices = [at for at, name in enumerate(self.names) if name or any(map(str.strip, self.columns[at]))]
        shown = [
            f"{at + 1} {quoted(self.names[at])}"
            if self.names[at]
            else f"{at + 1} (as in {quoted(self.example(at), 20)})"
            for at in indices[:_NAMES_LISTED]
        ]
        return ", ".join(shown) + (f" and {len(indices) - len(shown):,} more" if len(indices) > len(shown) else "")

    def error(self, message: str) -> InputError:
        """Without names, columns are told apart by how their numbers run, and that takes a few rows."""
        is_too_short = not any(self.names) and len(self.columns[0]) < FEW_ROWS
        return UndecidedError(message) if is_too_short else InputError(message)

    def example(self, index: int) -> str:
        return next((cell.strip() for cell in self.columns[index] if kind_of(cell) != Kind.MISSING), "")


@dataclass(frozen=True)
class Choice:
    value: int
    time: tuple[int, ...]  # none, one, or a date and a clock
    key: int | None


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def is_time_name(name: str) -> bool:
    """True for "Time (sec)" and "event_time", but not for "response time", which is something measured."""
    leaf = name.rpartition(".")[2] or name
    parts = words(leaf.partition("(")[0].partition("[")[0].partition(",")[0])
    if leaf == "t" or (len(parts) == 1 and parts[0] in _TIME_NAMES):  # a capital T is more often a temperature
        return not any(map(str.isdigit, leaf))
    if parts[:1] == ["t"]:
        rest = set(words(leaf)[1:])
        return bool(rest) and rest <= _TIME_QUALIFIERS
    return bool(_TIME_WORDS & set(parts)) and set(parts) <= _TIME_WORDS | _TIME_QUALIFIERS


def _matches(sample: Sample, wanted: str) -> list[int]:
    """By exact name, then in any case, then by number, then without the unit: "Temp" finds "Temp (°C)"."""
    names = sample.names
    by_number = [int(wanted) - 1] if wanted.isdecimal() and len(wanted) < 9 and 0 < int(wanted) <= len(names) else []
    return (
        [at for at, name in enumerate(names) if name and name == wanted]
        or [at for at, name in enumerate(names) if name and folded(name) == folded(wanted)]
        or by_number
        or [at for at, name in enumerate(names) if _letters(name) and _letters(name) == _letters(wanted)]
        or [at for at, name in enumerate(names) if folded(name).startswith(_with_units(folded(wanted)))]
    )


def _letters(name: str) -> str:
    """What "Water Temp", "water_temp" and "waterTemp" share."""
    return re.sub(r"[ _-]", "", folded(name))


def _with_units(name: str) -> tuple[str, ...]:
    return tuple(name + opening for opening in (" (", "(", " [", "[", ", ", " °", " %"))


def _find(sample: Sample, wanted: str, option: str) -> int:
    found = _matches(sample, wanted)
    if len(found) > 1:
        raise InputError(f"{option} {quoted(wanted)} fits several columns; give a number: {sample.listing(found)}")
    if not found:
        error = UndecidedError if sample.may_grow else InputError
        raise error(f"{option}: there is no column {quoted(wanted)}; the columns are {sample.listing()}")
    return found[0]


def _is_date_alone(cells: Sequence[str]) -> bool:
    stamps = [parse_stamp(cell) for cell in cells]
    return 2 * sum(bool(stamp and stamp.has_date and stamp.clock is None) for stamp in stamps) > len(stamps)


def _is_clock_alone(cells: Sequence[str]) -> bool:
    return 2 * sum(parse_stamp(cell, is_clock=True) is not None for cell in cells) > len(cells)


def _with_partner(sample: Sample, index: int) -> tuple[int, ...]:
    """A date and a clock side by side are one time, whichever of them was named."""
    for date, clock in ((index, index + 1), (index - 1, index), (index, index - 1), (index + 1, index)):
        is_inside = min(date, clock) >= 0 and max(date, clock) < len(sample.columns)
        if is_inside and _is_date_alone(sample.columns[date]) and _is_clock_alone(sample.columns[clock]):
            return date, clock
    return (index,)


def _named_time(sample: Sample, wanted: str) -> tuple[int, ...]:
    if not _matches(sample, wanted):
        for joint in ",+":
            parts = [part.strip() for part in wanted.split(joint)]
            if len(parts) == 2 and all(_matches(sample, part) for part in parts):
                first, second = (_find(sample, part, "--time") for part in parts)
                return (first, second) if _is_clock_alone(sample.columns[second]) else (second, first)
    return _with_partner(sample, _find(sample, wanted, "--time"))


def _numbers(cells: Sequence[str]) -> list[float]:
    """From the top of the sample only, where its rows are successive."""
    return [to_float(cell, None) for cell in cells[:_SUCCESSIVE_ROWS] if is_number(cell)]


def _nearly_all(checks: list[bool]) -> bool:
    """A lost row or a restart must not change what a column is taken for."""
    return sum(checks) >= 0.9 * len(checks)


def _is_axis(cells: Sequence[str]) -> bool:
    """Numbers that are epoch times, or go up in even steps."""
    numbers = _numbers(cells)
    if numbers and all(map(epoch_unit, numbers)):
        return True
    steps = [after - before for before, after in pairwise(numbers)]
    usual = sorted(steps)[len(steps) // 2] if len(steps) > 1 else 0
    return usual > 0 and _nearly_all([abs(step - usual) <= usual / 4 for step in steps])


def _obvious_time(sample: Sample, kinds: list[Kind], taken: set[int | None]) -> tuple[int, ...]:
    free = [at for at in range(len(kinds)) if at not in taken]
    named = [at for at in free if is_time_name(sample.names[at])]
    dated = [at for at in free if kinds[at] == Kind.TIME]
    if dated:
        # A date that never changes, such as a day of calibration, is not the time of the readings.
        times = [_with_partner(sample, at) for at in sorted(dated, key=lambda at: at not in named)]
        return max(times, key=lambda time: any(len(set(sample.columns[at])) > 1 for at in time))
    numeric = [at for at in free if kinds[at] == Kind.NUMBER]
    if len(numeric) == 1 and None in taken and not any(kinds[at] == Kind.NUMBER for at in taken if at is not None):
        has_other = any(kind == Kind.MISSING and name for kind, name in zip(kinds, sample.names, strict=True))
        if len(kinds) == 1 or (numeric[0] not in named and not has_other):
            return ()  # the only numbers are the readings
    if named:
        return (min(named, key=lambda at: kinds[at] != Kind.NUMBER),)
    is_unnamed_axis = numeric and not any(sample.names) and numeric[0] == 0 and _is_axis(sample.columns[0])
    return (0,) if is_unnamed_axis else ()


def _is_counter(sample: Sample, index: int) -> bool:
    name, numbers = sample.names[index], _numbers(sample.columns[index])
    if words(name)[-1:] == ["id"]:
        return True
    is_named_so = set(words(name)) <= _COUNTER_NAMES if any(sample.names) else False
    is_first_or_named = index == 0 or bool(words(name)) or name == "#"
    return is_named_so and is_first_or_named and _nearly_all([abs(b - a) == 1 for a, b in pairwise(numbers)])


def _obvious_value(sample: Sample, kinds: list[Kind], taken: set[int | None]) -> int:
    free = [at for at in range(len(kinds)) if at not in taken]
    numeric = [at for at in free if kinds[at] == Kind.NUMBER]
    candidates = [at for at in numeric if not _is_counter(sample, at) and not is_time_name(sample.names[at])]
    # A sensor can be unavailable in all of the first rows.
    waiting = [at for at in free if kinds[at] == Kind.MISSING and any(map(str.strip, sample.columns[at]))]
    called_value = [
        at
        for at in free
        if folded(sample.names[at].rpartition(".")[2]).strip("_") in _VALUE_NAMES and at in candidates + waiting
    ]
    if len(called_value) == 1:
        return called_value[0]
    if not candidates or len(sample.columns[0]) < _LONG_OUTAGE:
        candidates = sorted(candidates + waiting) or numeric
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        raise sample.error(f"several columns hold numbers; choose one with --value: {sample.listing(candidates)}")
    raise UndecidedError(f"no column of readings is mostly numbers; the columns are {sample.listing()}")


def choose_columns(sample: Sample, options: ReadOptions) -> Choice:
    gaps = {token.casefold() for token in options.missing if not is_number(token)}
    kinds = [column_kind(cell for cell in cells if cell.strip().casefold() not in gaps) for cells in sample.columns]
    value = None if options.value is None else _find(sample, options.value, "--value")
    key = None if options.key is None else _find(sample, options.key, "--key")
    time = _obvious_time(sample, kinds, {value, key}) if options.time is None else _named_time(sample, options.time)
    if value is None:
        value = _obvious_value(sample, kinds, {key, *time})
    if key == value:
        raise InputError(f"{sample.describe(value)} cannot be both the value and the key")
    return Choice(value, time, key)


def likely_key(sample: Sample, choice: Choice) -> int | None:
    """A column that seems to name several sensors, whose readings would be mixed without --key."""
    for at, name in enumerate(sample.names):
        parts = words(name)
        is_named_so = parts in (["id"], ["name"]) or (
            parts and parts[0] in _KEY_WORDS and set(parts[1:]) <= {"id", "name"}
        )
        if is_named_so and at != choice.value and not any(map(str.isdigit, name)):
            cells = [cell.strip() for cell in sample.columns[at] if cell.strip()]
            if len(set(cells)) > 1 and (column_kind(cells) == Kind.TEXT or 2 * len(set(cells)) <= len(cells)):
                return at
    return None
