"""`monodrift backtest`: how the user's own options would have done on a file of history."""

import argparse
import json
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from monodrift import Backtest
from monodrift._for_adapters import checked_options, tuning, usable

from .._files.options import quoted
from .._live.feed import Clock
from . import pictures
from .events import add_events_argument, events_by_key
from .history_options import add_monitor_arguments, describe_input, monitor_options, read_history, reading_for
from .input_options import add_input_arguments
from .output import UsageError, emit
from .progress import Progress
from .recording import Recording
from .signal_options import with_flag


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the history, or - for standard input")
    add_events_argument(parser)
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw it, with the events, to a .png, .svg or .pdf; one for each key"
    )
    add_monitor_arguments(parser, "the options to try; --window is needed")
    add_input_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options = monitor_options(args)
    _check(options, args.plot)
    reading = reading_for(args, options)
    with Progress() as progress:
        recording = read_history(args, reading, progress)
        results = _backtest_each(recording, events_by_key(args.events, recording, reading), options, progress)
    moments = {key: result.events for key, result in results.items()}
    for each in (each for result in results.values() for each in (result, result.plain) if each is not None):
        each.events = [_as_written(at, recording.clock) for at in each.events]
    for line in _json_lines(results) if args.format == "jsonl" else tuning.report(results):
        emit(line)
    describe_input(recording)
    if args.plot:
        _draw(recording, moments, args.plot, options)
    return 0


def _check(options: dict[str, Any], plot: Path | None) -> None:
    """Before the work, which can take a while."""
    if "window" not in options:
        raise UsageError("backtest needs --window; monodrift tune FILE suggests one")
    try:
        checked_options(options)
    except (ValueError, TypeError) as error:
        raise UsageError(with_flag(str(error))) from None
    if plot:
        pictures.check_path(plot)


def _backtest_each(
    recording: Recording, events: dict[str, list[float] | str], options: dict[str, Any], progress: Progress
) -> dict[str, Backtest]:
    histories = {}
    for key, (values, seconds) in recording.series.items():
        if (usable(values) if seconds is None else usable(values) & usable(seconds)).any():
            histories[key] = tuning.History(values, seconds, events.get(key, ()))
        else:
            progress.notice(f"{quoted(key)} has no readings")
    if not histories:
        raise UsageError("no reading has both a value and a time")
    rows = recording.reader.tally.rows
    try:
        results = tuning.backtests([*histories.values()], options, lambda share: progress.update(rows, share))
    except (ValueError, TypeError) as error:
        raise UsageError(with_flag(str(error))) from None
    return dict(zip(histories, results, strict=True))


def _as_written(at: float, clock: Clock) -> float | datetime:
    if clock == "number":
        return at
    return datetime(1970, 1, 1, tzinfo=UTC if clock == "utc" else None) + timedelta(seconds=at)


def _json_lines(results: dict[str, Backtest]) -> list[str]:
    """A line for each key, and then one for their total."""
    totals, plain = tuning.totals, [each.plain for each in results.values() if each.plain is not None]
    span = {"span": next(iter(results.values())).plain_span}
    lines = [{"key": key or None, "total": False, **result.to_dict()} for key, result in results.items()]
    lines.append(
        {"key": None, "total": True, **totals([*results.values()]), "plain": totals(plain) | span if plain else None}
    )
    return [json.dumps(line, allow_nan=False, default=datetime.isoformat) for line in lines]


def _draw(recording: Recording, moments: dict[str, list[float]], path: Path, options: dict[str, Any]) -> None:
    lines, rows = [], {}
    for key, (values, seconds) in recording.series.items():
        lines.append(pictures.line_of(key, values, seconds, is_dated=recording.clock != "number"))
        at = moments.get(key, [])
        rows[key] = [int(row) for row in (at if seconds is None else np.searchsorted(seconds, at))]
    pictures.draw(lines, path, recording.reader.value_name, events=rows, **options)
