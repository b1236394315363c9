"""What `backtest` and `tune` share: their flags for a monitor, and reading the history to suit those."""

import argparse
from dataclasses import replace
from typing import Any

from monodrift._for_adapters import TABLE

from .._files import ReadOptions
from . import pictures
from .input_options import on_axis, read_options
from .output import notice
from .progress import Progress
from .recording import Recording, read_recording
from .signal_options import flag, keywords_of


def add_monitor_arguments(parser: argparse.ArgumentParser, description: str) -> None:
    group = parser.add_argument_group("monitor", description)
    for name, option in TABLE.items():
        group.add_argument(flag(name), **keywords_of(option._replace(default=None)))


def monitor_options(args: argparse.Namespace) -> dict[str, Any]:
    """Those that were given."""
    return {name: value for name in TABLE if (value := getattr(args, name)) is not None}


def reading_for(args: argparse.Namespace, options: dict[str, Any]) -> ReadOptions:
    has_duration = any(isinstance(value, str) and TABLE[name].form.kind == "length" for name, value in options.items())
    return on_axis(read_options(args, "required" if has_duration or args.axis else "labels"), args.axis)


def read_history(args: argparse.Namespace, reading: ReadOptions, progress: Progress) -> Recording:
    recording = read_recording(args.file, replace(reading, wide=True), progress)
    if args.plot:
        pictures.check_size(sum(len(each.values) for each in recording.series.values()), len(recording.series))
    return recording


def describe_input(recording: Recording) -> None:
    for line in filter(None, [*recording.reader.overview(), recording.reader.tally.describe_skips()]):
        notice(line)
