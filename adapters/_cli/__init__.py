"""The command line. Each command is a module with `add_arguments(parser)` and `run(args) -> int`.

A command reports a user's mistake by raising `UsageError`, or by letting an `InputError`, a `MissingExtraError` or an
`OSError` through: each becomes one line and exit code 2. Ctrl-C and a closed pipe are handled here too.
"""

import argparse
import gc
import importlib
import io
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import monodrift

from .._extras import MissingExtraError
from .._files import InputError
from .output import UsageError, notice

_COMMANDS = {
    "backtest": "score your own options on a file of history",
    "demo": "watch a simulated sensor with a fault; needs no file",
    "index": "give one verdict for each series in a finished file",
    "tune": "suggest options for each sensor in a file of history",
    "watch": "give alerts as they happen, from a file, a pipe or MQTT",
}
_USAGE_ERROR = 2
_INTERRUPTED = 130  # the shell's code for SIGINT


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # Abbreviations would break whenever an option is added.
        super().__init__(allow_abbrev=False, **settings)
        # argparse takes -200 for a value, but -9.99e3, -200,0 and -inf for options.
        self._negative_number_matcher = re.compile(r"-(?:[.,]?\d|inf|nan)", re.IGNORECASE)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from monodrift._for_adapters import COMPILED

        print(f"monodrift {monodrift.__version__} ({'compiled' if COMPILED else 'plain Python'})")
        parser.exit()


def _parser(argv: Sequence[str]) -> _Parser:
    parser = _Parser(prog="monodrift", description="Tell whether a noisy signal still moves one way.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version, and whether it is compiled")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name in argv:  # no command waits for another's imports
            module = importlib.import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def _run(argv: Sequence[str]) -> int:
    parser = _parser(argv)
    try:
        args = parser.parse_args(argv)
    except SystemExit as ending:  # --help and --version
        return int(ending.code or 0)
    if "run" not in args:
        parser.print_help(sys.stderr)
        return _USAGE_ERROR
    return int(args.run(args))


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and give its exit code."""
    if argv is None:  # the process is ours: spare the collector, now and at exit, all that the imports made
        gc.freeze()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # α and users' names, on a terminal that lacks them
    try:
        code = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader, such as head, has what it wanted. Python would fail again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (UsageError, InputError, MissingExtraError) as error:
        notice(f"error: {error}")
        return _USAGE_ERROR
    except OSError as error:
        notice(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return _USAGE_ERROR
    return code
