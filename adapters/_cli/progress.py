"""A progress bar on stderr, if that is a terminal and the work takes a while."""

import shutil
import sys
import time

from . import output

_REDRAW_SECONDS = 0.2
_BAR_WIDTH = 30


class Progress:
    """Use it in a `with` block, and `clear` it before printing anything else."""

    def __init__(self) -> None:
        self._is_shown = sys.stderr.isatty()
        self._due = time.monotonic() + _REDRAW_SECONDS
        self._drawn = 0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def update(self, rows: int, share: float | None) -> None:
        """`share` is None when the length is not known."""
        if not self._is_shown or time.monotonic() < self._due:
            return
        self._due = time.monotonic() + _REDRAW_SECONDS
        text = f"{rows:,} rows"
        if share is not None:
            text = f"[{'#' * int(share * _BAR_WIDTH):-<{_BAR_WIDTH}}] {share:4.0%}  {text}"
        text = text[: shutil.get_terminal_size().columns - 1]
        print(f"\r{text:<{self._drawn}}", end="", file=sys.stderr, flush=True)
        self._drawn = max(self._drawn, len(text))

    def clear(self) -> None:
        if self._drawn:
            print(f"\r{' ' * self._drawn}\r", end="", file=sys.stderr, flush=True)
            self._drawn = 0

    def notice(self, message: str) -> None:
        self.clear()
        output.notice(message)
