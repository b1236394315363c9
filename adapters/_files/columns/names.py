"""What a column's name says, and which names a user's word fits."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from ..cells.time_parser import words

_TIME_WORDS = {*words("time timestamp datetime date ts epoch unixtime elapsed uptime millis zeit datum fecha yyyymmdd")}
_TIME_QUALIFIERS = {*words("unix utc local event sample stamp s sec secs seconds ms us ns min minutes h hours d days")}
_TIME_QUALIFIERS |= {*words("fix gps device")}
_TIME_NAMES = {*words("seconds secs sec ms minutes hours day days")}
_MOMENT_WORDS = _TIME_WORDS | {
    *words("timestamps times at when seen created updated changed received sent generated dt tst stamp")
}
_RUN_WORDS = {*words("run running test total rel relative")}
_LENGTH_WORDS = {*words("runtime duration s sec secs seconds ms us ns min minutes h hr hrs hours days")}
_DURATION_WORDS = {*words("elapsed ms sec secs seconds")}
_VALUE_NAMES = {*words("value val reading measurement state")}
_COUNT_WORDS = {*words("step epoch epochs iter iteration episode batch")}
_COUNT_QUALIFIERS = {*words("global train trainer training current num no nr number idx index")}
_AMOUNT_WORDS = {
    *words("bytes byte size memory mem rss heap used free count counter total packets octets rx tx disk energy")
}
_KEY_WORDS = {*words("sensor device entity key topic station series tag machine host channel")}
_KEY_WORDS |= {*words("field metric measurement parameter variable unit units")}
_ROW_NUMBER_NAMES = {*words("index idx id i k n x no nr row record sample seq step cycle unnamed dataset")}
_COUNTING_WORDS = _ROW_NUMBER_NAMES | {*words("rec point line scan frame packet sequence num number count counter")}


@lru_cache(maxsize=1 << 14)
def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def last_name(name: str) -> str:
    return name.rpartition(".")[2] or name


@lru_cache(maxsize=1 << 14)
def is_time_name(name: str) -> bool:
    """True for "Time (sec)" and "event_time", but not for "response time", which is something measured."""
    leaf = last_name(name)
    parts = words(leaf.partition("(")[0].partition("[")[0].partition(",")[0])
    if leaf == "t" or (len(parts) == 1 and parts[0] in _TIME_NAMES):  # a capital T is more often a temperature
        return not any(map(str.isdigit, leaf))
    if parts[:1] == ["t"]:
        rest = set(words(leaf)[1:])
        return bool(rest) and rest <= _TIME_QUALIFIERS
    return bool(_TIME_WORDS & set(parts)) and set(parts) <= _TIME_WORDS | _TIME_QUALIFIERS


@lru_cache(maxsize=1 << 14)
def hints_at_time(name: str) -> bool:
    """Such as "created_at" and "boot time": enough, if the cells look like times too."""
    return is_time_name(name) or bool(_MOMENT_WORDS & set(words(last_name(name))))


def hints_at_run_time(name: str) -> bool:
    """Such as "Step_Time" and "Run (Sec)", but not "Wind (m/s)"."""
    return hints_at_time(name) or ("/" not in name and bool(_LENGTH_WORDS & set(words(last_name(name)))))


def is_run_time_name(name: str) -> bool:
    parts = set(words(last_name(name)))
    return hints_at_run_time(name) and (bool(parts & _RUN_WORDS) or "runtime" in parts)


def is_duration_name(name: str) -> bool:
    """Such as "elapsed": as often how long each thing took, as how long the run has lasted."""
    return set(words(last_name(name))) <= _DURATION_WORDS


def is_axis_name(name: str) -> bool:
    return bool({"t", "time", "timestamp"} & {*words(name)})


def is_value_name(name: str) -> bool:
    return folded(last_name(name)).strip("_") in _VALUE_NAMES


def is_count_name(name: str) -> bool:
    """Of how far a run has come, such as "epoch" and "train/global_step"."""
    parts = set(words(last_name(name)))
    return bool(parts & _COUNT_WORDS) and parts <= _COUNT_WORDS | _COUNT_QUALIFIERS


def counted_unit(name: str) -> str | None:
    """What a column such as "Cycle_Index" or "train/global_step" counts."""
    found = [word.removesuffix("s") for word in words(last_name(name)) if word not in _COUNT_QUALIFIERS | {"count"}]
    if len(found) != 1 or found[0] not in _COUNT_WORDS | {"cycle"}:
        return None
    return "iteration" if found[0] == "iter" else found[0]


def is_amount_name(name: str) -> bool:
    return bool(_AMOUNT_WORDS & set(words(last_name(name))))


@lru_cache(maxsize=1 << 14)
def is_row_number_name(name: str) -> bool:
    """Also of one without any word, such as #."""
    return set(words(name)) <= _ROW_NUMBER_NAMES or folded(name) in _ROW_NUMBER_NAMES


def hints_at_count(name: str) -> bool:
    return "#" in name or bool(_COUNTING_WORDS & set(words(last_name(name))))


def is_key_name(name: str) -> bool:
    parts = words(name)
    if not parts or any(map(str.isdigit, name)):
        return False
    return parts in (["id"], ["name"]) or (parts[0] in _KEY_WORDS and set(parts[1:]) <= {"id", "name"})


def _letters(name: str) -> str:
    """What "Water Temp", "water_temp" and "waterTemp" share."""
    return re.sub(r"[ _-]", "", folded(name))


def _ever_looser(names: Sequence[str], wanted: str, *, are_fields: bool) -> Iterator[list[int]]:
    def where(fits: Callable[[str], bool]) -> list[int]:
        return [at for at, name in enumerate(names) if name and fits(name)]

    short, letters = folded(wanted), _letters(wanted)
    yield where(wanted.__eq__)
    yield where(lambda name: folded(name) == short)
    if wanted.isdecimal() and len(wanted) < 9 and 0 < int(wanted) <= len(names):
        yield [int(wanted) - 1]
    if letters:
        yield where(lambda name: _letters(name) == letters)
        with_units = tuple(short + opening for opening in (" (", "(", " [", "[", ", ", " °", " %"))
        yield where(lambda name: folded(name).startswith(with_units))
    if letters and not wanted.isdecimal():
        yield where(lambda name: _letters(name).endswith(f".{letters}"))
        with_words = tuple(short + joint for joint in (" " if are_fields else " _-"))
        yield where(lambda name: folded(name).startswith(with_words))


def matches(names: Sequence[str], wanted: str, *, are_fields: bool = False) -> list[int]:
    """By exact name, in any case, by number, without the unit, by last name, and at last by first word.

    A record may lack the field that is meant, so there "power" does not find "power_outage_count".
    """
    return next(filter(None, _ever_looser(names, wanted, are_fields=are_fields)), [])
