"""Decoded JSON as records. Nested fields get dotted names, and a list of readings gives a record for each item."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from ..cells.kinds import Kind, kind_of
from ..cells.numbers import to_float
from ..cells.time_parser import epoch_unit
from ..columns.names import hints_at_time, is_time_name, last_name
from ..columns.sample import SERIES
from .fields import Fields, Wanted
from .senml import is_senml, resolve

_LITERALS = {None: "null", True: "true", False: "false"}
_LONG_LIST = 16  # items; a longer list holds readings, whatever is beside it
_LABEL_SETS = ("metric.", "tags.", "labels.")  # of Prometheus, InfluxDB and others
_NO_LABELS = ("StatusCode",)  # CloudWatch's, which can change from one page of a series to the next

Lists = dict[str, list[Any]]


def _flatten(item: Any, path: str, fields: Fields, lists: Lists | None = None) -> Fields:
    """With `lists`, they are put there whole."""
    for name, child in item.items() if isinstance(item, dict) else enumerate(item):
        if isinstance(child, str):
            fields[f"{path}{name}"] = child
        elif isinstance(child, list) and lists is not None:
            lists[f"{path}{name}"] = child
        elif isinstance(child, dict | list):
            _flatten(child, f"{path}{name}.", fields, lists)
        else:
            fields[f"{path}{name}"] = _LITERALS[child]
    return fields


def _is_moment(cell: str) -> bool:
    return kind_of(cell) == Kind.TIME or epoch_unit(to_float(cell, ".")) is not None


def _is_time(name: str, cell: str) -> bool:
    return is_time_name(name) or (hints_at_time(name) and _is_moment(cell))


def _is_measurement(name: str, cell: str) -> bool:
    return kind_of(cell) == Kind.NUMBER and not _is_time(name, cell) and not Wanted().is_label(name)


def _row(item: list[Any], names: list[Any]) -> Fields:
    """A list of numbers is a row, whose columns count from 1 unless they have names."""
    cells = _flatten(item, "", {})
    if len(cells) != len(item) or not all(map(str.isdecimal, cells)):
        return cells
    if len(names) != len(item) or not all(isinstance(name, str) for name in names):
        names = [str(number) for number in range(1, len(item) + 1)]
    return dict(zip(names, cells.values(), strict=True))


def _items(path: str, lists: Lists, wanted: Wanted, *, is_alone: bool) -> Iterator[Fields]:
    """The records that one list would give, if it is the one that holds the readings."""
    items, folder = lists[path], path.removesuffix(last_name(path))
    if isinstance(items[0], dict):
        prefix = f"{path}." if any(name.startswith(f"{path}.") for name in wanted.values + wanted.others) else ""
        for item in items:
            yield from _expand(item, wanted, prefix, is_nested=True) if isinstance(item, dict) else ()
    elif isinstance(items[0], list):
        names = lists.get(f"{folder}columns", [])
        first = list(_row(items[0], []).values())
        if not names and len(first) == 2 and any(moments := list(map(_is_moment, first))):
            names = ["time", "value"] if moments[0] else ["value", "time"]
        if any(map(_is_moment, first)) or names or len(items) > _LONG_LIST:
            yield from (_row(item, names) for item in items if isinstance(item, list))
    elif isinstance(items[0], str) and (_is_time(path, items[0]) or wanted.is_label(path)):  # a list for each field
        beside = {name: other for name, other in lists.items() if name == folder + last_name(name)}
        columns = {name: other for name, other in beside.items() if len(other) == len(items)}
        yield from (
            _flatten(dict(zip(columns, row, strict=True)), "", {}) for row in zip(*columns.values(), strict=True)
        )
    elif wanted.is_value(path) or (is_alone and len(items) > _LONG_LIST):
        yield from (_flatten({path: item}, "", {}) for item in items)


def _series_name(fields: Fields, *, is_nested: bool) -> str:
    if not is_nested:
        return fields.get("target", "")  # Graphite's
    labels = {name: cell for name, cell in fields.items() if name.startswith(_LABEL_SETS)} or {
        name: cell
        for name, cell in fields.items()
        if name not in _NO_LABELS and (kind_of(cell) == Kind.TEXT or Wanted().is_label(name))
    }
    names = [labels.pop(name) for name in ("metric.__name__", "target") if name in labels]
    names += [fields["name"]] if "name" in fields and "name" not in labels else []
    return ",".join(names + [f"{last_name(name)}={cell}" for name, cell in sorted(labels.items())])


def _readings_in(lists: Lists, fields: Fields, wanted: Wanted) -> list[Fields]:
    """The records of the list that holds the readings; none if they are in the fields beside the lists."""
    if any(map(wanted.is_value, fields)):
        return []
    is_alone = not any(_is_measurement(name, cell) for name, cell in fields.items())
    is_bare = is_alone and len(lists) == 1 and not any(_is_time(name, cell) for name, cell in fields.items())
    best: list[Fields] = []
    for path in sorted(filter(lists.get, lists), key=lambda path: not hints_at_time(path)):
        records = list(_items(path, lists, wanted, is_alone=is_bare))
        if wanted.values and not any(map(str.isdecimal, wanted.values)):
            fits = any(wanted.is_value(name) for name in {name for record in records for name in record})
        else:
            has_numbers = any(_is_measurement(name, cell) for record in records for name, cell in record.items())
            fits = has_numbers and (is_alone or len(records) > _LONG_LIST or bool(wanted.values))
        if fits and len(records) > len(best):
            best = records
    return best


@lru_cache(maxsize=64)
def _picks_an_item(wanted: Wanted) -> bool:
    """As "channels.0" does. A list is then never a list of records."""
    return any(part.isdecimal() for name in wanted.values if "." in name for part in name.split("."))


def _expand(item: dict[str, Any], wanted: Wanted, path: str = "", *, is_nested: bool = False) -> list[Fields]:
    lists: Lists = {}
    fields = _flatten(item, path, {}, None if _picks_an_item(wanted) else lists)
    if not lists:
        return [fields]
    unlabelled = {name: cell for name, cell in fields.items() if not name.startswith(_LABEL_SETS, len(path))}
    records = _readings_in(lists, unlabelled, wanted)
    if not records:
        return [_flatten(item, path, {})]
    has_times = any(_is_time(name, cell) for name, cell in records[0].items())
    shared = {
        name: cell
        for name, cell in fields.items()
        if wanted.is_label(name) or not (has_times if _is_time(name, cell) else _is_measurement(name, cell))
    }
    own = {name.removeprefix(path): cell for name, cell in fields.items()}
    if series := _series_name(own, is_nested=is_nested):
        shared[SERIES] = series
    return [record | {name: cell for name, cell in shared.items() if name not in record} for record in records]


def records_in(item: Any, wanted: Wanted) -> list[Fields] | None:
    if isinstance(item, dict):
        return resolve([item], wanted) if is_senml(item, opens_pack=False) else _expand(item, wanted)
    if not isinstance(item, list):
        return None
    if not item or _picks_an_item(wanted) or not all(isinstance(child, dict | list) for child in item):
        return [_row(item, [])]
    if is_senml(item[0], opens_pack=True):
        return resolve(item, wanted)
    return [record for child in item for record in records_in(child, wanted) or ()]
