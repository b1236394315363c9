"""The verdicts, as sentences, a table or JSON."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from monodrift import Estimate

from ..._files.options import quoted
from ..output import json_line, terminal_safe


class Result(NamedTuple):
    key: str | None
    column: str
    skipped: int
    estimate: Estimate

    def to_json(self) -> str:
        return json_line({"key": self.key, "column": self.column, "skipped": self.skipped, **self.estimate.to_dict()})

    def sentence(self, *, is_grouped: bool) -> str:
        estimate = self.estimate
        column = self.column if self.column.removeprefix("column ").isdecimal() else quoted(self.column)
        text = f"{'' if self.key is None else f'{self.key}: '}{estimate}, in column {column.removeprefix('column ')}"
        if not is_grouped:
            return text
        figure = "does not exist" if estimate.grouped_index is None else f"is {estimate.grouped_index:.6f}"
        return f"{text}. In groups of {estimate.group_size:,}, the grouped index {figure}."


def _cells(result: Result, *, is_grouped: bool) -> dict[str, str]:
    estimate = result.estimate
    has_index = estimate.index is not None
    cells = {} if result.key is None else {"key": result.key}
    cells |= {
        "column": result.column,
        "state": estimate.state if estimate.n else "no readings",
        "index": f"{estimate.index:.2f}" if has_index else "-",
        "interval": f"{estimate.low:.2f} to {estimate.high:.2f}" if has_index else "-",
        "readings": f"{estimate.n:,}",
    }
    if is_grouped:
        cells["group size"] = f"{estimate.group_size:,}"
        cells["grouped index"] = "-" if estimate.grouped_index is None else f"{estimate.grouped_index:.6f}"
    return {name: terminal_safe(cell) for name, cell in cells.items()}


def _width(text: str) -> int:
    """On a terminal, where Chinese characters take two places and accents none."""
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def table(results: Sequence[Result], *, is_grouped: bool) -> Iterator[str]:
    body = [_cells(result, is_grouped=is_grouped) for result in results]
    rows = [{name: name for name in body[0]}, *body]
    widths = {name: max(_width(row[name]) for row in rows) for name in body[0]}
    for row in rows:
        gaps = {name: " " * (widths[name] - _width(cell)) for name, cell in row.items()}
        yield "  ".join(
            cell + gaps[name] if name in ("key", "column", "state") else gaps[name] + cell for name, cell in row.items()
        )
