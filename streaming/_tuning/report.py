"""What tuning hands back, and how it prints."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from .lengths import roughly


@dataclass(frozen=True)
class Trial:
    """The backtest of one setting.

    pages          alerts that were neither recoveries nor follow-ups, those for events included
    delays         for each event in order of time, the seconds or readings until its page; None if it was missed
    smallest_move  the smallest quick move that paged when it was added to the history; None if none could be found
    """

    options: dict[str, Any]
    pages: int
    delays: tuple[float | None, ...]
    smallest_move: float | None

    @property
    def caught(self) -> int:
        """The events that paged."""
        return sum(delay is not None for delay in self.delays)


class Trials(tuple[Trial, ...]):
    """Every setting that was tried. It prints as a table, and then the `reasons` for the chosen options."""

    chosen: Trial
    reasons: dict[str, str]

    @classmethod
    def of(cls, trials: Iterable[Trial], chosen: Trial, reasons: Mapping[str, str]) -> Self:
        made = cls(trials)
        made.chosen, made.reasons = chosen, dict(reasons)
        return made

    def __str__(self) -> str:
        reasons = (f"{name}={self.chosen.options.get(name)!r}: {why}" for name, why in self.reasons.items())
        return "\n".join([*self._table(), "", *reasons])

    def _table(self) -> Iterator[str]:
        names = dict.fromkeys(["window", "min_change", *(name for trial in self for name in trial.options)])
        columns = {name: [_cell(trial.options.get(name)) for trial in self] for name in names}
        columns = {name: cells for name, cells in columns.items() if name == "window" or len(set(cells)) > 1}
        columns["pages"] = [f"{trial.pages:,}" for trial in self]
        if self.chosen.delays:
            columns["caught"] = [f"{trial.caught} of {len(trial.delays)}" for trial in self]
            columns["median delay"] = [_delay(trial, 0.5) for trial in self]
            columns["longest"] = [_delay(trial, 1.0) for trial in self]
        columns["smallest move"] = [_cell(trial.smallest_move) for trial in self]
        widths = [max(map(len, [name, *cells])) for name, cells in columns.items()]
        marks = ["", *("  <- chosen" * (trial is self.chosen) for trial in self)]
        for row, mark in zip([tuple(columns), *zip(*columns.values(), strict=True)], marks, strict=True):
            yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) + mark


class Tuning(NamedTuple):
    """`options` are keyword arguments for `Monitor`, and `trials` the backtests that they were chosen from."""

    options: dict[str, Any]
    trials: Trials

    def __str__(self) -> str:
        return str(self.trials)


def _cell(value: Any) -> str:
    return "-" if value is None else "yes" if value is True else f"{value:g}" if type(value) is float else str(value)


def _delay(trial: Trial, share: float) -> str:
    delays = sorted(max(delay, 0.0) for delay in trial.delays if delay is not None)
    is_timed = isinstance(trial.options["window"], str)
    return roughly(delays[int(share * (len(delays) - 1))], is_timed) if delays else "-"
