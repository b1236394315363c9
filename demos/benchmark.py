"""Measure monodrift's speed and detection quality beside its peers, on simulated data, and print Markdown tables.

python demos/benchmark.py [PART ...] [--quick] [--update docs/benchmark.md]
"""

import argparse
import importlib
import re
import sys
import time
from pathlib import Path

DEFAULT_PARTS = ("speed", "memory", "files", "peers", "accuracy", "false-alerts", "alarm-rate", "onset")
PARTS = (*DEFAULT_PARTS, "spark")


def section(part: str, quick: bool) -> str:
    """Each part is a module of `benchmarks`, imported only when asked for: Spark's needs Java."""
    table = importlib.import_module(f"benchmarks.{part.replace('-', '_')}").run(quick)
    return f"<!-- part: {part} -->\n{table}\n<!-- end -->"


def place_of(part: str) -> re.Pattern[str]:
    return re.compile(rf"<!-- part: {part} -->\n.*?<!-- end -->", re.DOTALL)


def paste(page: Path, part: str, text: str) -> None:
    before, after = place_of(part).split(page.read_text("utf-8"), maxsplit=1)
    page.write_text(before + text + after, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default all but spark")
    parser.add_argument("--quick", action="store_true", help="tiny samples, to check that it runs")
    parser.add_argument("--update", type=Path, metavar="PAGE", help="also replace the tables in this Markdown page")
    args = parser.parse_args()
    if unknown := [part for part in args.parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}; choose from {', '.join(PARTS)}")
    parts = ["hardware", *(args.parts or DEFAULT_PARTS)]
    if args.update:
        page = args.update.read_text("utf-8") if args.update.is_file() else ""
        if absent := [part for part in parts if not place_of(part).search(page)]:
            parser.error(f"{args.update} has no line <!-- part: {absent[0]} -->")
    for part in parts:
        started = time.perf_counter()
        try:
            text = section(part, args.quick)
        except ModuleNotFoundError as error:
            extra = "spark" if part == "spark" else "benchmark"
            parser.error(f'{part} needs {error.name}: run pip install ".[{extra}]"')
        print(text, end="\n\n", flush=True)
        print(f"{part} took {time.perf_counter() - started:.0f} s", file=sys.stderr)
        if args.update:
            paste(args.update, part, text)


if __name__ == "__main__":
    main()
