"""`monodrift tune`: options for each sensor in a file of history, as a file for `watch --config`."""

import argparse
import io
import sys
from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from monodrift import Tuning
from monodrift._for_adapters import TABLE, TooShortError, tune_with_progress

from ..._files import InputError, ReadOptions
from ..._files.options import ALL, quoted
from .. import pictures
from ..input_options import add_input_arguments, read_options
from ..output import UsageError, emit, json_line, notice
from ..progress import Progress
from ..recording import Recording, Series, read_recording
from ..signal_options import flag, keywords_of, with_flag
from .config_text import config_lines
from .events import events_by_key


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the history, or - for standard input")
    add(
        "--events",
        action="append",
        default=[],
        metavar="TIMES",
        help="what should have paged: times with commas between, or a file with TIME or KEY,TIME on each line. "
        "The rest of the history is taken as healthy",
    )
    add("--output", type=Path, metavar="FILE", help="also save the options in this new file, for watch --config")
    add("--plot", type=Path, metavar="FILE", help="draw the chosen backtest to a .png, .svg or .pdf; one for each key")
    group = parser.add_argument_group("monitor", "options that are given are kept, and the others chosen around them")
    for name, option in TABLE.items():
        group.add_argument(flag(name), **keywords_of(option._replace(default=None)))
    add_input_arguments(parser)


def run(args: argparse.Namespace) -> int:
    _check_targets(args)
    fixed = {name: value for name in TABLE if (value := getattr(args, name)) is not None}
    has_duration = any(isinstance(value, str) and TABLE[name].form.kind == "length" for name, value in fixed.items())
    reading = read_options(args, "required" if has_duration else "labels")
    with Progress() as progress:
        recording = read_recording(args.file, replace(reading, wide=True), progress)
        if args.plot:
            pictures.check_size(sum(len(each.values) for each in recording.series.values()), len(recording.series))
        tunings = _tune_each(recording, events_by_key(args.events, recording, args.timezone), fixed, progress)
    lines = list(config_lines(tunings, fixed, _as_read(reading, recording)))
    if args.output:
        with args.output.open("x", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in lines)
    _print(map(_json, tunings, tunings.values()) if args.format == "jsonl" else lines)
    for line in filter(None, [*recording.reader.overview(), recording.reader.tally.describe_skips()]):
        notice(line)
    if args.plot:
        _draw(recording, tunings, args.plot)
    saved = f"saved {args.output}" if args.output else "--output FILE saves this"
    notice(f"{saved}, for monodrift watch SOURCE --config {args.output or 'FILE'}")
    return 0


def _check_targets(args: argparse.Namespace) -> None:
    """Before the work, which can take a while."""
    if args.plot:
        pictures.check_path(args.plot)
    if args.output and args.output.exists():
        raise UsageError(f"--output: {args.output} exists already; remove it, or give another name")
    if args.output and not args.output.parent.is_dir():
        raise UsageError(f"--output: there is no folder {args.output.parent}")


def _tune_each(
    recording: Recording, events: dict[str, list[float]], fixed: dict[str, Any], progress: Progress
) -> dict[str, Tuning]:
    """One sensor with too short a history costs the others nothing."""
    tunings, done, total = {}, 0, sum(len(each.values) for each in recording.series.values())

    def show(share: float) -> None:
        progress.update(recording.reader.tally.rows, (done + share * len(values)) / total)

    for key, (values, seconds) in recording.series.items():
        try:
            tunings[key] = tune_with_progress(values, seconds, events.get(key, ()), fixed, show)
        except TooShortError as error:
            if len(recording.series) == 1:
                raise InputError(str(error)) from None
            progress.notice(f"{quoted(key)}: {error}")
        except (ValueError, TypeError) as error:
            raise UsageError(with_flag(str(error))) from None
        done += len(values)
    if not tunings:
        raise InputError("no sensor has a long enough history")
    return tunings


def _as_read(reading: ReadOptions, recording: Recording) -> ReadOptions:
    """Unless it is told to, a watch does not read several columns."""
    return replace(reading, value=reading.value or ALL) if len(recording.reader.value_names) > 1 else reading


def _print(lines: Iterable[str]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():  # TOML is UTF-8, whatever the locale
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
    for line in lines:
        emit(line)


def _json(key: str, tuning: Tuning) -> str:
    trials = [asdict(trial) | {"caught": trial.caught} for trial in tuning.trials]
    return json_line(
        {"key": key or None, "options": tuning.options, "reasons": tuning.trials.reasons, "trials": trials}
    )


def _draw(recording: Recording, tunings: dict[str, Tuning], path: Path) -> None:
    nothing = Series(np.empty(0), None)  # is not drawn, and keeps the others' numbers in the names of their files
    for key, tuning in tunings.items():
        lines = [
            pictures.line_of(each, *(series if each == key else nothing), is_dated=recording.clock != "number")
            for each, series in recording.series.items()
        ]
        pictures.draw(lines, path, recording.reader.value_name, **tuning.options)
