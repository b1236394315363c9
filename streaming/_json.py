"""Flat fields as strict JSON."""

import json
import math
from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from ._input.times import to_seconds


def _plain(value: object) -> object:
    if isinstance(value, timedelta | np.timedelta64 | Decimal):
        value = to_seconds(value)[0]
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_line(fields: Mapping[str, object]) -> str:
    """Flat fields as strict JSON in ASCII: dates in ISO 8601, timedeltas in seconds, and null for NaN."""
    return json.dumps({name: _plain(value) for name, value in fields.items()}, allow_nan=False, default=float)
