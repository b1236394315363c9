"""Writing for terminals and for programs. Results go to stdout, everything else to stderr."""

import re
import sys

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
    print(terminal_safe(line), flush=True)


def notice(message: str) -> None:
    print(f"monodrift: {terminal_safe(message)}", file=sys.stderr, flush=True)
