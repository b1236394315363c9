"""Whether the rows belong to several series, which would be mixed without --key."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, islice, pairwise

from ..cells.keys import key_name
from ..cells.kinds import Kind
from ..cells.numbers import common_unit, to_float
from ..cells.time_parser import words
from ..options import LONGEST_KEY, MOST_COLUMNS, InputError, Notify, ReadOptions
from .block import Block
from .names import is_key_name
from .roles import Choice, choose_columns, is_among_measurements
from .sample import FEW_ROWS, Sample, for_a_shell, nearly_all
from .span import probed_rows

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


def _leaves_series(sample: Sample, choice: Choice, at: int) -> bool:
    """Most rows have a name, and it is not a name of their own, as a request's id is."""
    labels, times = sample.filled(at), _times(sample, choice)
    is_whole = 2 * len(labels) >= len(sample.columns[at])
    return is_whole and (len(set(labels)) < len(labels) or len(labels) < FEW_ROWS or (bool(times) and _repeats(times)))


class SeriesFinder:
    """Tells of series that the first rows show. Else `label` is a column that later rows may show to name several."""

    def __init__(self, sample: Sample, choice: Choice, options: ReadOptions, notify: Notify) -> None:
        self._sample, self._choice, self._options, self._notify = sample, choice, options, notify
        self.label: int | None = None
        self.has_found = False
        labels = _labels(sample, choice) if choice.key is None else []
        several = [at for at in labels if len(set(sample.filled(at))) > 1 and _leaves_series(sample, choice, at)]
        several.sort(key=lambda at: (not is_key_name(sample.names[at]), choice.kinds[at] != Kind.TEXT))
        if any(self._advise(at, set(sample.filled(at))) for at in several if _names_series(sample, choice, at)):
            return
        if choice.key is None and _has_unnamed_series(sample, choice):
            notify("rows that share a time seem to be several series, read here as one: --key needs a column of names")
        self.label = next((at for at in labels if _is_called_key(sample, choice, at)), None)

    def see(self, block: Block) -> None:
        if (at := self.label) is None:
            return
        probed = [*block.cells(at, probed_rows(block.count)), self._sample.example(at)]
        if len({*map(key_name, probed)} - {""}) > 1:
            names = set(block.keys(at)[0])
            is_telling = _leaves_series(self._sample, self._choice, at) or (
                "" not in names and 2 * len(names) <= block.count
            )
            if is_telling:
                self._advise(at, names)
            if is_telling or len(names) > MOST_COLUMNS:
                self.label = None

    def _advise(self, at: int, names: set[str]) -> bool:
        """Only if the sample can be read with that key."""
        sample, ways = self._sample, self._sample.spellings(at)
        try:
            values = choose_columns(sample, replace(self._options, key=ways[0])).values if ways else ()
        except InputError:
            return False
        if not 0 < len(names) * len(values) <= MOST_COLUMNS or max(map(len, names)) > LONGEST_KEY:
            return False
        flags = " or ".join(f"--key {for_a_shell(way)}" for way in ways)
        self._notify(f"{sample.describe(at)} seems to name several series, read here as one; {flags} parts them")
        self.has_found = True
        return True
