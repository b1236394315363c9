"""Whether the rows belong to several series, which would be mixed without --key."""

import math
from collections.abc import Sequence
from itertools import groupby, islice, pairwise

from ..cells.kinds import Kind
from ..cells.numbers import common_unit, to_float
from ..cells.time_parser import words
from ..options import InputError, Notify
from .names import is_key_name
from .roles import Choice, is_among_measurements
from .sample import Sample, nearly_all

_COLUMNS_JUDGED = 40
_ROWS_JUDGED = 200
_FEWEST_STEPS = 6
_SMOOTHER = 4  # times; by chance, sorting one series by a label hardly changes its steps


def _labels(sample: Sample, choice: Choice) -> list[int]:
    """The columns that could name series: text, or whole numbers that are not amid the measurements."""

    def is_label(at: int) -> bool:
        if choice.kinds[at] != Kind.NUMBER:
            return choice.kinds[at] == Kind.TEXT
        is_placed_so = words(sample.names[at])[1:] == ["id"] or not is_among_measurements(sample, choice.kinds, at)
        return is_placed_so and all(map(str.isdigit, sample.filled(at)))

    others = (at for at in range(len(choice.kinds)) if at not in choice.time.columns and choice.values != (at,))
    return list(filter(is_label, islice(others, _COLUMNS_JUDGED)))


def _is_called_key(sample: Sample, choice: Choice, at: int) -> bool:
    return is_key_name(sample.names[at]) and (choice.kinds[at] == Kind.TEXT or _repeats(sample.filled(at)))


def _repeats(cells: Sequence[object]) -> bool:
    return 2 * len(set(cells)) <= len(cells)


def _times(sample: Sample, choice: Choice) -> list[tuple[str, ...]]:
    return list(zip(*(sample.columns[at][:_ROWS_JUDGED] for at in choice.time.columns), strict=False))


def _shares_times(labels: Sequence[str], times: Sequence[tuple[str, ...]]) -> bool:
    """Times come again, but not under one label."""
    rows = list(zip(labels, times, strict=False))
    return 4 * len(set(times)) <= 3 * len(times) and len(set(rows)) >= 0.98 * len(rows) > 0


def _takes_turns(labels: Sequence[str]) -> bool:
    """Each comes back after all the others. A lost row upsets that only for a moment."""
    count = len(set(labels))
    rounds = [len(set(labels[at : at + count])) == count for at in range(len(labels) - count)]
    return count > 1 and len(rounds) >= _FEWEST_STEPS and nearly_all(rounds)


def _parts_the_values(labels: Sequence[str], cells: Sequence[str]) -> bool:
    """The readings jump where the label changes, far more than they do from one of a label's rows to its next."""
    try:
        unit = common_unit(cells)
    except InputError:
        return True
    values = [to_float(cell, None, unit) for cell in cells]
    rows = [(label, value) for label, value in zip(labels, values, strict=False) if math.isfinite(value)]
    across = sorted(abs(b - a) for (one, a), (other, b) in pairwise(rows) if one != other)
    by_label = sorted(rows, key=lambda row: row[0])
    within = [abs(b - a) for (one, a), (other, b) in pairwise(by_label) if one == other]
    is_enough = min(len(across), len(within)) >= _FEWEST_STEPS
    return is_enough and across[len(across) // 2] > _SMOOTHER * sum(within) / len(within)


def _names_series(sample: Sample, choice: Choice, at: int) -> bool:
    """By its name, or by what it does to the times or the readings."""
    labels, is_text = sample.columns[at][:_ROWS_JUDGED], choice.kinds[at] == Kind.TEXT
    if _is_called_key(sample, choice, at):
        return True
    if not _repeats(labels):
        return False
    value = next(index for index in choice.values if index != at)
    signs = is_text + _takes_turns(labels)
    if signs == 2 or _shares_times(labels, _times(sample, choice)):
        return True
    return signs == 1 and _parts_the_values(labels, sample.columns[value][:_ROWS_JUDGED])


def _has_unnamed_series(sample: Sample, choice: Choice) -> bool:
    """Whether a row's place among those of its time works as a label would."""
    places = [str(place) for _, rows in groupby(_times(sample, choice)) for place, _ in enumerate(rows)]
    return _takes_turns(places) and _parts_the_values(places, sample.columns[choice.values[0]][:_ROWS_JUDGED])


def look_for_series(sample: Sample, choice: Choice, notify: Notify) -> int | None:
    """Tells of any that the first rows show. Else gives a column that would name several, should it ever change."""
    labels = _labels(sample, choice)
    several = [at for at in labels if len(set(sample.filled(at))) > 1]
    several.sort(key=lambda at: (not is_key_name(sample.names[at]), choice.kinds[at] != Kind.TEXT))
    if (key := next((at for at in several if _names_series(sample, choice, at)), None)) is not None:
        notify(key_advice(sample, key))
        return None
    if _has_unnamed_series(sample, choice):
        notify("rows that share a time seem to be several series, read here as one: --key needs a column of names")
    return next((at for at in labels if _is_called_key(sample, choice, at)), None)


def key_advice(sample: Sample, index: int) -> str:
    name = sample.names[index]
    options = [f"--key {name if name.replace('.', '_').isidentifier() else repr(name)}"] * bool(name)
    options += [f"--key {index + 1}"] * (not sample.are_fields)
    return f"{sample.describe(index)} seems to name several series, read here as one; {' or '.join(options)} parts them"
