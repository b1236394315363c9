"""Writing for terminals and for programs. Results go to stdout, everything else to stderr."""

import re
import sys
from typing import TextIO

from monodrift._for_adapters import json_line as json_line

# Control characters, line separators, lone surrogates, and the marks that reorder the text around them.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class UsageError(Exception):
    """A mistake of the user's. The message is one line, and the exit code is 2."""


def terminal_safe(text: str) -> str:
    """The text on one line, with whatever a terminal would act on spelled out."""
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def emit(line: str) -> None:
    """Write one result at once."""
    _write_line(sys.stdout, terminal_safe(line))


def notice(message: str) -> None:
    _write_line(sys.stderr, f"monodrift: {terminal_safe(message)}")


def _write_line(stream: TextIO | None, line: str) -> None:
    """Unbuffered, `print` writes the line end apart, and a kill or another writer can come between the two."""
    if stream is not None:  # it was closed at the start
        stream.write(f"{line}\n")
        stream.flush()
