"""`monodrift index`: one verdict for each series in a finished file."""

import argparse
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from monodrift import Estimate
from monodrift._for_adapters import SeriesSummary, number_between, whole_number

from ..._files import Batch, InputError, Reader
from ..._files.options import quoted
from ..._live.hints import Hints
from .. import pictures
from ..input_options import add_input_arguments, on_axis, read_options
from ..output import UsageError, emit, notice
from ..progress import Progress
from ..signal_options import SIGNAL, flag
from .results import Result, table, why_warming
from .summaries import Request, Series, summarise


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a table, JSON, a log, Parquet or a workbook; - for standard input"
    )
    add = parser.add_mutually_exclusive_group().add_argument
    add("--group-size", type=int, metavar="N", help="give the paper's index for groups of N readings")
    add("--alpha", type=float, metavar="A", help="give the paper's index for n^A groups, with 0 < A <= 1")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw to a .png, .svg or .pdf; one file for each key")
    parser.add_argument("--sort", choices=["strength"], help="put the strongest signals first")
    group = parser.add_argument_group("signal")
    for name, keywords in SIGNAL.items():
        group.add_argument(flag(name), **keywords)
    add_input_arguments(parser)


def _request(args: argparse.Namespace) -> Request:
    try:
        size = None if args.group_size is None else whole_number("--group-size", args.group_size, 1)
        alpha = None if args.alpha is None else number_between("--alpha", args.alpha, 0, 1, ends="(]")
    except ValueError as error:
        raise UsageError(str(error)) from None
    signal = {name: value for name in SIGNAL if (value := getattr(args, name)) is not None}
    try:
        SeriesSummary(**signal)
    except (ValueError, TypeError) as error:
        problem = re.sub(r"^\w+", lambda name: flag(name[0]), str(error))
        raise UsageError(problem.replace(", as the window is", "")) from None
    return Request(size, alpha, keeps_readings=args.plot is not None, signal=signal)


def _estimates(every: list[Series], request: Request) -> list[Estimate]:
    """A series that is too short for the period has no verdict. If all are, that is an error."""
    estimates, problems = [], []
    for series in every:
        try:
            estimates.append(series.estimate(request))
        except ValueError as error:
            if "period" not in request.signal:
                raise
            estimates.append(replace(SeriesSummary().estimate(), n=series.n))
            series.kept.clear()  # nor can it be drawn with one
            series.is_too_short = True
            problems.append(f"{quoted(series.key)}: {error}" if series.key else str(error))
    if problems:
        more = f", and so with {len(problems) - 1:,} more" if len(problems) > 1 else ""
        problem = f"--period {request.signal['period']}: {problems[0]}{more}"
        if len(problems) == sum(series.n > 0 for series in every):
            raise UsageError(problem)
        notice(problem)
    return estimates


def _line(series: Series) -> pictures.Line:
    values = np.concatenate([np.empty(0), *(values for values, _ in series.kept)])
    stamps = [times for _, times in series.kept if times is not None]
    if not stamps:
        return series.key, values, None
    times = np.concatenate(stamps)
    order = np.argsort(times, kind="stable")
    return series.key, values[order], times[order]


def _print(results: list[Result], args: argparse.Namespace, request: Request) -> None:
    if args.sort:
        results = sorted(results, key=lambda each: (each.estimate.strength is None, -(each.estimate.strength or 0)))
    if args.format == "jsonl":
        lines: Iterable[str] = map(Result.to_json, results)
    elif request.is_wide:
        lines = table(results, is_grouped=request.is_grouped)
    else:
        lines = (result.sentence(is_grouped=request.is_grouped) for result in results)
    for line in lines:
        emit(line)


def _batches(reader: Reader, progress: Progress) -> Iterator[Batch]:
    for batch in reader:
        progress.update(reader.tally.rows, reader.progress)
        if len(batch):
            yield batch


def run(args: argparse.Namespace) -> int:
    request = _request(args)
    if args.plot is not None:
        pictures.check_path(args.plot)
    hints = Hints(notice)
    with Progress() as progress:
        needs_times = args.time or args.axis or isinstance(args.period, str)
        options = replace(read_options(args, "required" if needs_times else "ignore"), wide=True, sorts=True)
        # A period has been given in readings or in time, and an axis would give it another meaning.
        options = replace(on_axis(options, args.axis), finds_axis=args.period is None)
        reader = Reader(args.file, options, notify=progress.notice)
        batches = _batches(reader, progress)
        first = next(batches, Batch())
        request = replace(request, is_wide=len(reader.value_names) > 1)
        if options.finds_axis and reader.counted_unit:
            request = replace(request, signal=request.signal | {"axis": reader.counted_unit})
        if reader.newest_first and not needs_times:
            progress.notice("the rows run newest first, so they are read from the bottom up")
        every = summarise(
            first, batches, request, hints, newest_first=reader.newest_first, is_shuffled=reader.is_shuffled
        )
    request = replace(request, is_wide=len(reader.value_names) > 1)  # a field can first come late
    skips = reader.tally.describe_skips()
    if not any(series.n for series in every):
        raise InputError(f"{reader.value_name or 'the input'} has no readings" + (f"; {skips}" if skips else ""))
    results = [
        Result(
            *reader.split_key(series.key), series.skipped, estimate, first.times is not None, request.signal.get("axis")
        )
        for series, estimate in zip(every, _estimates(every, request), strict=True)
    ]
    _print(results, args, request)
    unexplained = [result for result, series in zip(results, every, strict=True) if not series.is_too_short]
    for line in [*reader.overview(), *why_warming(unexplained, lambda: reader.time_hint)]:
        notice(line)
    hints.finish()
    is_moving = any(result.estimate.index is not None for result in results)
    if is_moving and args.format == "text" and first.times is None and reader.time_hint:
        notice(f"the rows are taken as evenly spaced; for rates in time, give {reader.time_hint}")
    if skips:
        notice(skips)
    if unordered := sum(series.steps_forward if reader.newest_first else series.steps_back for series in every):
        notice(f"the grouped index follows the order of the rows, of which {unordered:,} step back in time")
    if args.plot is not None and request.is_wide:
        pictures.draw_sheet(list(map(_line, every)), args.plot, alpha=request.alpha, **request.signal)
    elif args.plot is not None:
        pictures.draw(list(map(_line, every)), args.plot, reader.value_name, alpha=request.alpha, **request.signal)
    return 0
