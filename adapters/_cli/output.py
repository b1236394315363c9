"""Writing for terminals and for programs. Results go to stdout, everything else to stderr."""

import json
import math
import re
import sys
from collections.abc import Mapping
from datetime import date

import numpy as np

# Control characters, line separators, lone surrogates, and the marks that reorder the text around them.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class UsageError(Exception):
    """A mistake of the user's. The message is one line, and the exit code is 2."""


def terminal_safe(text: str) -> str:
    """The text on one line, with whatever a terminal would act on spelled out."""
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def _plain(value: object) -> object:
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_line(fields: Mapping[str, object]) -> str:
    """Flat fields as strict JSON in ASCII: dates in ISO 8601, and null for NaN."""
    return json.dumps({name: _plain(value) for name, value in fields.items()}, allow_nan=False)


def emit(line: str) -> None:
    """Write one result at once."""
    print(terminal_safe(line), flush=True)


def notice(message: str) -> None:
    print(f"monodrift: {terminal_safe(message)}", file=sys.stderr, flush=True)
