"""`monodrift demo`: a simulated tank that fills, leaks, and fills again, watched as `watch` would."""

import argparse
import sys
import time

import numpy as np

from monodrift import Monitor
from monodrift._for_adapters import Floats

from .._live.feed import NO_KEY
from .._live.report import report
from .input_options import add_format_argument
from .output import emit, json_line, notice

READINGS, LEAK_OPENS, LEAK_MENDED = 2400, 900, 1400
_WINDOW = 400
_INFLOW, _LEAK, _NOISE = 0.05, 0.09, 1.0  # in centimetres, and for each reading
_READINGS_A_LINE = 100
_PAUSE_SECONDS = 0.15
_GAUGE_WIDTH = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_format_argument(parser)


def _levels() -> Floats:
    reading = np.arange(1, READINGS + 1)
    flow = _INFLOW - _LEAK * ((reading > LEAK_OPENS) & (reading <= LEAK_MENDED))
    return np.asarray(np.random.default_rng(0).normal(20 + np.cumsum(flow), _NOISE))


def _status(monitor: Monitor, level: float, full: float) -> str:
    index = monitor.estimate().index
    gauge = "#" * round(_GAUGE_WIDTH * level / full)
    figure = "" if index is None else f"index {index:.2f}"
    return f"{monitor.n:6}  {gauge:<{_GAUGE_WIDTH}} {level:5.1f} cm  {monitor.state:<8} {figure}".rstrip()


def run(args: argparse.Namespace) -> int:
    is_text = args.format == "text"
    notice(f"a simulated tank is filling; a leak opens after reading {LEAK_OPENS} and is mended after {LEAK_MENDED}")
    notice(f"the noise is {_NOISE / _INFLOW:.0f} times the rise between two readings")
    monitor, levels = Monitor(_WINDOW, expect="rising"), _levels()
    for part in levels.reshape(-1, _READINGS_A_LINE):
        for alert in monitor.update_many(part):
            emit(str(alert) if is_text else json_line(report(NO_KEY, alert, "number").to_dict()))
        if is_text:
            emit(_status(monitor, part[-1], levels.max()))
        if sys.stdout.isatty():
            time.sleep(_PAUSE_SECONDS)
    notice(f"for your own readings: monodrift watch FILE --window {_WINDOW} --expect rising")
    return 0
