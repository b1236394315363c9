"""Measure monodrift's speed and detection quality beside its peers, and print Markdown tables.

python demos/benchmark.py [PART ...] [--series DIR] [--quick] [--update docs/benchmark.md]
"""

import argparse
import importlib
import sys
import time
from pathlib import Path

from benchmarks.page import absent_from, paste, section

# In the order of the page.
PARTS = (
    *("series", "false-alerts", "alarm-rate", "peers", "onset", "limit", "rate", "accuracy"),
    *("speed", "memory", "files", "spark"),
)
READ_SERIES = ("series", "accuracy")  # the others read only simulated data


def measure(part: str, args: argparse.Namespace) -> str:
    """Each part is a module of `benchmarks`, imported only when asked for: Spark's needs Java."""
    run = importlib.import_module(f"benchmarks.{part.replace('-', '_')}").run
    report: str = run(args.quick, args.series or {}) if part in READ_SERIES else run(args.quick)
    return report


def chosen_parts(parser: argparse.ArgumentParser, args: argparse.Namespace) -> list[str]:
    if unknown := [part for part in args.parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}; choose from {', '.join(PARTS)}")
    wanted = set(args.parts) or set(PARTS) - {"series", "spark"}
    if args.series:
        wanted.add("series")
    elif "series" in wanted:
        parser.error("the part series needs --series DIR")
    parts = ["hardware", *(part for part in PARTS if part in wanted)]
    if args.update and (fault := absent_from(args.update, *parts)):
        parser.error(fault)
    return parts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default all but series and spark")
    add("--series", type=Path, metavar="DIR", help="also run on these files of one reading a line, grouped by folder")
    add("--quick", action="store_true", help="tiny samples, to check that it runs")
    add("--update", type=Path, metavar="PAGE", help="also replace the tables in this Markdown page")
    args = parser.parse_args()
    parts = chosen_parts(parser, args)
    if args.series:
        from benchmarks.folder import load

        try:
            args.series = load(args.series)
        except ValueError as error:
            parser.error(str(error))
    for part in parts:
        started = time.perf_counter()
        try:
            report = measure(part, args)
        except ModuleNotFoundError as error:
            extra = "spark" if part == "spark" else "benchmark"
            parser.error(f'{part} needs {error.name}: run pip install ".[{extra}]"')
        print(section(part, report), end="\n\n", flush=True)
        print(f"{part} took {time.perf_counter() - started:.0f} s", file=sys.stderr)
        if args.update:
            paste(args.update, part, report)


if __name__ == "__main__":
    main()
