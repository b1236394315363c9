"""Results as strict JSON, and the id by which a receiver knows an alert that it has had before."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from ._input.times import to_seconds

if TYPE_CHECKING:
    from ._results import Alert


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


def alert_id(key: str, alert: Alert, *, has_own_times: bool = True) -> str:
    """Made only of what would be the same if the readings were taken again after a crash. No key is ""."""
    import hashlib  # `monodrift index` starts sooner without it

    found, facts = alert.estimate, list[Any]()
    if alert.rule == "stale":  # noticed by the wall clock or by the next reading, it is the same outage
        facts += [alert.state, to_seconds(alert.onset)[0] if found._per_second else alert.n]
    else:
        t = to_seconds(alert.t)[0] if has_own_times and alert.t is not None else None
        facts += [alert.kind, alert.state, alert.direction, alert.n, t]
        facts += [figure and round(figure, 6) for figure in (found.index, found.stderr, found.grouped_index)]
        facts += [] if alert.limit is None else [alert.limit]
        facts += [] if alert.rule in ("movement", "limit") else [alert.rule]
    return hashlib.sha256(json.dumps([key, *facts]).encode()).hexdigest()[:20]
