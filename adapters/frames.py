"""Verdicts as tables, for pandas or polars. Neither is imported unless its series is given."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from monodrift import Estimate, Monitor, estimate
from monodrift._for_adapters import (
    LIMITS,
    Floats,
    Kind,
    State,
    as_floats,
    as_times,
    checked_options,
    duration_seconds,
    introspection,
    whole_number,
)

from ._extras import needs_extra

__all__ = ["rank_columns", "rolling_table"]

_FIGURES = ("index", "low", "high", "alpha")
_AMOUNTS = ("level", "change", "rate", "rate_low", "rate_high")
_OF_LIMIT = ("time_to_limit", "near_limit")
_STATES: tuple[str, ...] = get_args(State)
_KINDS: tuple[str, ...] = get_args(Kind)
_NUMBERS = ("decimal", "floating", "integer", "mixed-integer-float")  # as pandas calls them
_NO_ALERT = -1  # as pandas codes a missing category
_LOOKS = 100  # estimates in a window, by default: the index moves little in a hundredth of one

Rows = NDArray[np.intp]


def rolling_table(
    values: Any,
    window: int | str | timedelta | np.timedelta64 = 10_000,
    *,
    times: Any = None,
    by: Any = None,
    every: int | None = None,
    amounts: bool = False,
    alerts: bool = False,
    **monitor_options: Any,
) -> Any:
    """What `Monitor(window, **monitor_options)` says after each row: index, low, high, alpha and state.

    The table has a row for each value, in the same order, and no row depends on a later one. A polars series gives a
    polars table; anything else gives a pandas one, with the series' own index.

    times    for a duration window; by default, a pandas series' index of times
    by       a key for each row, or a list of such series: each group has its own monitor
    every    rows of a group between estimates, which take most of the time; the rows between repeat the last.
             By default a hundredth of the window. 1 estimates at every row.
    amounts  add the columns level, change, rate, rate_low and rate_high
    alerts   add the column alert: the kind of alert that the row raised, else missing

    The options `floor`, `ceiling` and `limit` add the columns time_to_limit, in seconds or readings and missing unless
    the signal is surely heading there, and near_limit, which is true from a `limit` alert until it is taken back.

    `times` and `by` are matched to a pandas series by its index if they have one, and may name levels of it.

    >>> rolling_table([*range(100)], window=50)["state"].iloc[[0, -1]].tolist()
    ['warming', 'rising']
    """
    options = checked_options({"window": window, **monitor_options})  # even if there are no rows
    limits = {name: value for name in LIMITS if (value := getattr(options, name)) is not None}
    readings, duration = as_floats(values), duration_seconds(window)
    seconds = None if duration is None else _seconds(values, times, len(readings))
    if every is not None:
        every = whole_number("every", every, 1)
    elif duration is None:
        every = max(int(window) // _LOOKS, 1)  # type: ignore[arg-type]
    names = [*_FIGURES, "state", *(_AMOUNTS if amounts else ()), *(_OF_LIMIT if limits else ())]
    cells, kinds = np.empty((len(readings), len(names))), np.empty(len(readings), np.int8)
    for rows in _groups(values, by, len(readings)):
        own_seconds = None if seconds is None else seconds[rows]
        due = np.arange(1, len(rows) + 1) % every == 0 if every else _opens_stretch(own_seconds, duration)
        monitor = Monitor(window, **monitor_options)
        cells[rows], kinds[rows] = _replay(monitor, readings[rows], own_seconds, due, names, limits)
    return _table(values, dict(zip(names, cells.T, strict=True)) | ({"alert": kinds} if alerts else {}))


def rank_columns(table: Any, *, unit: Any = None, time: Any = None, **options: Any) -> Any:
    """The numeric columns of a pandas or polars table, from the strongest signal to the weakest.

    unit     the column that tells units apart, such as engines. Each unit's rows are a series of their own.
    time     the column of times. Without it the rows are in order, and evenly spaced.
    options  those of `monodrift.estimate`

    A row gives a column's mean `strength`, its units' commonest state as `direction`, how many `agree` with that, how
    many `units` have a verdict, and their mean `index`.
    """
    if not (_library(table) and hasattr(table, "columns")):
        raise TypeError(f"table must be a pandas or polars DataFrame, not {type(table).__name__}")
    if len(set(table.columns)) < len(table.columns):
        raise ValueError("the table has two columns of one name")
    for role, name in (("unit", unit), ("time", time)):
        if name is not None and name not in list(table.columns):
            raise ValueError(f"{role} must name a column of the table, and there is no {name!r}")
    names = [name for name in table.columns if name not in (unit, time) and _is_numeric(table[name])]
    if not names:
        raise ValueError("the table has no numeric column to rank")
    units = list(_groups(table[names[0]], None if unit is None else table[unit], len(table)))
    seconds = None if time is None else as_times(table[time], len(table)).seconds
    rows = []
    for name in names:
        values = as_floats(table[name])
        found = [estimate(values[own], None if seconds is None else seconds[own], **options) for own in units]
        rows.append({"column": name, **_pooled([each for each in found if each.strength is not None])})
    rows.sort(key=lambda row: (not row["units"], -row["strength"]))
    if _library(table) == "polars":
        import polars

        return polars.DataFrame(rows).fill_nan(None)
    import pandas  # type: ignore[import-untyped, unused-ignore]

    return pandas.DataFrame(rows)


def _is_numeric(column: Any) -> bool:
    if _library(column) == "polars":
        return bool(column.dtype.is_numeric())
    if column.dtype.kind != "O" or column.dtype == "category":
        return column.dtype.kind in "fiu"
    import pandas  # type: ignore[import-untyped, unused-ignore]

    # Decimals, whether Arrow's or a database driver's, are objects to pandas.
    return pandas.api.types.infer_dtype(column.dropna().to_numpy(object)) in _NUMBERS


def _pooled(found: list[Estimate]) -> dict[str, Any]:
    direction, agree = (Counter(each.state for each in found).most_common(1) or [("warming", 0)])[0]
    strengths, indices = [each.strength for each in found], [each.index for each in found if each.index is not None]
    strength, index = (float(np.mean(np.array(each, float))) if each else math.nan for each in (strengths, indices))
    return {"strength": strength, "direction": direction, "agree": agree, "units": len(found), "index": index}


def _opens_stretch(seconds: Any, duration: Any) -> NDArray[np.bool_]:
    """The first row in each hundredth of a duration window."""
    stretch = np.floor(seconds / (duration / _LOOKS))
    return np.asarray(np.diff(stretch, prepend=math.nan) != 0)


def _replay(
    monitor: Monitor,
    readings: Floats,
    seconds: Floats | None,
    due: NDArray[np.bool_],
    names: list[str],
    limits: dict[str, float],
) -> tuple[Floats, NDArray[np.int8]]:
    """Row by row, so that the verdict is exact. The figures are refreshed when due, and whenever it changes."""
    times = [None] * len(readings) if seconds is None else seconds.tolist()
    starts, cells, verdict = [], [], ("", False)
    kinds = np.full(len(readings), _NO_ALERT, np.int8)
    for row, (x, t, is_due) in enumerate(zip(readings.tolist(), times, due.tolist(), strict=True)):
        if alert := monitor.update(x, t):
            kinds[row] = _KINDS.index(alert.kind)
        is_near = bool(limits) and introspection.is_near_limit(monitor)
        if is_due or (monitor.state, is_near) != verdict:
            found = monitor.estimate()
            verdict = found.state, is_near
            said = found.to_dict() | {"state": _STATES.index(found.state)}
            if limits:
                said |= {"time_to_limit": _time_to_nearest(found, limits), "near_limit": is_near}
            starts.append(row)
            cells.append([said[name] for name in names])
    return np.repeat(np.array(cells, float), np.diff(starts, append=len(readings)), axis=0), kinds


def _time_to_nearest(found: Estimate, limits: dict[str, float]) -> float | None:
    """A signal that rises to its floor, or falls to its ceiling, is on its way back to safety."""
    behind = "floor" if (found.rate or 0) > 0 else "ceiling"
    times = (found.time_to(value) for name, value in limits.items() if name != behind)
    return min((time for time in times if time is not None), default=None)


def _library(thing: object) -> str:
    """Of the class or of any that it extends."""
    roots = {kind.__module__.partition(".")[0] for kind in type(thing).__mro__}
    return next((name for name in ("pandas", "polars") if name in roots), "")


def _aligned(values: Any, column: Any, name: str) -> Any:
    """`column` in the order of `values`, as pandas would match them."""
    index = getattr(values, "index", None) if _library(values) == "pandas" else None
    if isinstance(column, str):
        if index is None or column not in index.names:
            raise ValueError(f"{name} must be a series, such as table[{column!r}], or name a level of the index")
        return index.get_level_values(column)
    if index is None or _library(column) != "pandas" or not hasattr(column, "index") or column.index.equals(index):
        return column
    if not (column.index.is_unique and index.isin(column.index).all()):
        raise ValueError(f"the index of {name} does not match that of the values; pass an array to match by position")
    return column.reindex(index)


def _seconds(values: Any, times: Any, length: int) -> Floats:
    if times is None:
        times = getattr(values, "index", None)
        if getattr(getattr(times, "dtype", None), "kind", None) not in ("M", "m"):
            raise ValueError("a duration window needs times, or a pandas series with an index of times")
    return as_times(_aligned(values, times, "times"), length).seconds


def _groups(values: Any, by: Any, length: int) -> Iterator[Rows]:
    """The rows of each group. Rows without a key are a group of their own."""
    codes = np.zeros(length, np.intp)
    for column in _key_columns(values, by):
        keys = _aligned(values, column, "by")
        if len(keys) != length:
            raise ValueError(f"there are {length} values but {len(keys)} keys")
        own = _codes(values, keys)
        codes = np.unique(codes * (own.max(initial=0) + 1) + own, return_inverse=True)[1]
    order = np.argsort(codes, kind="stable")
    for start, stop in pairwise([*np.flatnonzero(np.diff(codes[order], prepend=-1)), length]):
        yield order[start:stop]


def _key_columns(values: Any, by: Any) -> list[Any]:
    """A list holds several series or level names, unless it is itself the keys."""
    if by is None:
        return []
    levels = getattr(getattr(values, "index", None), "names", ())
    several = isinstance(by, list) and all(part in levels if isinstance(part, str) else _is_column(part) for part in by)
    return by if several else [by]


def _is_column(thing: object) -> bool:
    return hasattr(thing, "__len__") and not isinstance(thing, tuple | bytes)


def _codes(values: Any, keys: Any) -> Rows:
    """A whole number for each distinct key, and 0 for a missing one."""
    if _library(keys) != "polars" and _library(values) == "polars" and getattr(keys, "dtype", None) == np.dtype(object):
        # polars takes the type from the first item, and cannot rank objects. NaN equals nothing, not even itself.
        places: dict[Any, int] = {None: 0}
        is_missing = [isinstance(key, float) and math.isnan(key) for key in keys]
        found = (
            places.setdefault(None if gap else key, len(places)) for key, gap in zip(keys, is_missing, strict=True)
        )
        return np.fromiter(found, np.intp, len(keys))
    if _library(values) == "polars" or _library(keys) == "polars":
        import polars

        return np.asarray(polars.Series(keys).rank("dense").fill_null(0).to_numpy(), np.intp)
    with needs_extra("pandas"):
        import pandas  # type: ignore[import-untyped, unused-ignore]

    return np.asarray(pandas.Series(keys).factorize()[0] + 1, np.intp)


def _table(values: Any, columns: dict[str, Any]) -> Any:
    categories = {name: words for name, words in (("state", _STATES), ("alert", _KINDS)) if name in columns}
    codes = {name: columns[name].astype(np.int8) for name in categories}
    if "near_limit" in columns:
        columns = columns | {"near_limit": columns["near_limit"].astype(bool)}
    if _library(values) == "polars":
        import polars

        # The code of no alert counts from the end, and so finds the null.
        named = [
            polars.Series(name, [*words, None], polars.Enum(words)).gather(codes[name])
            for name, words in categories.items()
        ]
        return polars.DataFrame(columns).fill_nan(None).with_columns(named)
    with needs_extra("pandas"):
        import pandas

    index = values.index if isinstance(values, pandas.Series) else None
    categorical = {name: pandas.Categorical.from_codes(codes[name], words) for name, words in categories.items()}
    return pandas.DataFrame(columns | categorical, index=index)
