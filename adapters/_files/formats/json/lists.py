"""Decoded JSON as records. Nested fields get dotted names, and a list of readings gives a record for each item."""

from functools import lru_cache
from itertools import chain, starmap
from typing import Any

from ...cells.kinds import Kind, kind_of
from ...cells.numbers import to_float
from ...cells.time_parser import epoch_unit
from ...columns.names import hints_at_time, is_time_name, last_name
from ...columns.sample import SERIES
from ...options import quoted
from ..fields import NULL, WARNING, Fields, Wanted
from .paging import with_asides

_LITERALS = {None: NULL, True: "true", False: "false"}
_LONG_LIST = 16  # items; a longer list holds readings, whatever is beside it
_LABEL_SETS = ("metric.", "tags.", "labels.")  # of Prometheus, InfluxDB and others
_NO_LABELS = ("StatusCode", "partial")  # of CloudWatch and InfluxDB; they change from one page to the next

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


def row(item: list[Any], names: list[Any]) -> Fields:
    """A list of numbers is a row, whose columns count from 1 unless they have names."""
    cells = _flatten(item, "", {})
    if len(cells) != len(item) or not all(map(str.isdecimal, cells)):
        return cells
    if len(names) != len(item) or not all(isinstance(name, str) for name in names):
        names = [str(number) for number in range(1, len(item) + 1)]
    return dict(zip(names, cells.values(), strict=True))


def _rows(items: list[Any], names: list[Any]) -> list[Fields]:
    moments = list(map(_is_moment, row(items[0], []).values()))
    if not names and len(moments) == 2 and any(moments):
        names = ["time", "value"] if moments[0] else ["value", "time"]
    is_table = any(moments) or names or len(items) > _LONG_LIST
    return [row(item, names) if isinstance(item, list) else {} for item in items if is_table]


def _side_by_side(lists: Lists, folder: str, length: int) -> list[Fields]:
    """A list for each field."""
    beside = {name: own for name, own in lists.items() if name == folder + last_name(name)}
    columns = {name: own for name, own in beside.items() if len(own) == length}
    found = [_flatten(dict(zip(columns, cells, strict=True)), "", {}) for cells in zip(*columns.values(), strict=True)]
    if uneven := next((name for name in beside if name not in columns and len(beside[name]) > _LONG_LIST), None):
        found[-1][WARNING] = f"left out the list {quoted(uneven)}, which has not one item for each of {length:,} times"
    return found


def _items(path: str, lists: Lists, wanted: Wanted, *, is_alone: bool) -> list[Fields]:
    """The records that one list would give, if it is the one that holds the readings."""
    items, folder = lists[path], path.removesuffix(last_name(path))
    if isinstance(items[0], dict):
        prefix = f"{path}." if any(name.startswith(f"{path}.") for name in wanted.values + wanted.others) else ""
        each = [expand(own, wanted, prefix, is_nested=True) if isinstance(own, dict) else [Fields()] for own in items]
        return list(chain.from_iterable(each))
    if isinstance(items[0], list):
        return _rows(items, lists.get(f"{folder}columns", []))
    if isinstance(items[0], str) and (_is_time(path, items[0]) or wanted.is_label(path)):
        return _side_by_side(lists, folder, len(items))
    are_readings = wanted.is_value(path) or (is_alone and len(items) > _LONG_LIST)
    return [_flatten({path: item}, "", {}) for item in items] if are_readings else []


def _labels(fields: Fields) -> Fields:
    """Under the names that they have in a series' name."""
    fields = {name: cell for name, cell in fields.items() if cell != NULL}
    if in_sets := sorted(name for name in fields if name.startswith(_LABEL_SETS)):
        return {name.partition(".")[2]: fields[name] for name in in_sets}
    found = {name: fields[name] for name in sorted(fields.keys() - _NO_LABELS) if _is_label(name, fields[name])}
    short = {last_name(name): cell for name, cell in found.items()}
    return short if len(short) == len(found) else found


def _is_label(name: str, cell: str) -> bool:
    return kind_of(cell) == Kind.TEXT or Wanted().is_label(name)


def series_name(fields: Fields) -> str:
    labels, is_in_sets = _labels(fields), any(name.startswith(_LABEL_SETS) for name in fields)
    names = [labels.pop(name) for name in ["__name__" if is_in_sets else "target"] if name in labels]
    if fields.get("name", NULL) != NULL and (is_in_sets or "name" not in labels):
        names.append(fields["name"])
    return ",".join([*names, *map("=".join, labels.items())])


def _holds_the_readings(records: list[Fields], wanted: Wanted, *, is_alone: bool) -> bool:
    if wanted.values and not any(map(str.isdecimal, wanted.values)):
        return any(map(wanted.is_value, set().union(*records)))
    has_numbers = any(_is_measurement(name, cell) for record in records for name, cell in record.items())
    return has_numbers and (is_alone or len(records) > _LONG_LIST or bool(wanted.values))


def _readings_in(lists: Lists, fields: Fields, wanted: Wanted) -> list[Fields]:
    """The records of the list that holds the readings; none if they are in the fields beside the lists."""
    if any(map(wanted.is_value, fields)):
        return []
    is_alone = not any(starmap(_is_measurement, fields.items()))
    is_bare = is_alone and len(lists) == 1 and not any(starmap(_is_time, fields.items()))
    paths = sorted(filter(lists.get, lists), key=lambda path: not hints_at_time(path))
    each = (_items(path, lists, wanted, is_alone=is_bare) for path in paths)
    return max((own for own in each if _holds_the_readings(own, wanted, is_alone=is_alone)), key=len, default=[])


@lru_cache(maxsize=64)
def picks_an_item(wanted: Wanted) -> bool:
    """As "channels.0" does. A list is then never a list of records."""
    return any(part.isdecimal() for name in wanted.values if "." in name for part in name.split("."))


def _shared(fields: Fields, first: Fields, wanted: Wanted) -> Fields:
    """What each record takes from the fields beside its list: labels, and a time if it has none."""
    has_times = any(starmap(_is_time, first.items()))

    def is_shared(name: str, cell: str) -> bool:
        is_label = kind_of(cell) not in (Kind.NUMBER, Kind.MISSING)
        return wanted.is_label(name) or (not has_times if _is_time(name, cell) else is_label)

    return {name: cell for name, cell in fields.items() if is_shared(name, cell)}


def _has_a_key_for_each_row(child: Any, *, allows_numbers: bool) -> bool:
    if not isinstance(child, dict) or len(child) <= _LONG_LIST:
        return False
    are_numbered = allows_numbers and all(key.isdecimal() and not isinstance(child[key], dict) for key in child)
    return are_numbered or all(map(_is_moment, child))


def _unkeyed(item: dict[str, Any]) -> dict[str, Any]:
    """Objects whose keys are times, or that are all columns with numbered rows, become one list of records."""
    item = {"value": item} if _has_a_key_for_each_row(item, allows_numbers=False) else item
    are_columns = all(isinstance(child, dict) for child in item.values())
    names = [name for name, child in item.items() if _has_a_key_for_each_row(child, allows_numbers=are_columns)]
    rows: dict[str, dict[str, Any]] = {}
    for name in names:
        for key, cell in item[name].items():
            own = rows.setdefault(key, {"time": key} if _is_moment(key) else {})
            own |= cell if isinstance(cell, dict) else {name: cell}
    return {name: item[name] for name in item if name not in names} | {"rows": list(rows.values())} if rows else item


def expand(item: dict[str, Any], wanted: Wanted, path: str = "", *, is_nested: bool = False) -> list[Fields]:
    lists: Lists = {}
    fields = _flatten(item, path, {}, None if picks_an_item(wanted) else lists)
    if len(fields) > _LONG_LIST and not picks_an_item(wanted) and (listed := _unkeyed(item)) is not item:
        return expand(listed, wanted, path, is_nested=is_nested)
    if not lists:
        return [fields]
    unlabelled = {name: cell for name, cell in fields.items() if not name.startswith(_LABEL_SETS, len(path))}
    if not (records := _readings_in(lists, unlabelled, wanted)):
        whole = [_flatten(item, path, {})]
        return whole if all(lists.values()) else with_asides(whole, fields, item.get("warnings"))  # an empty page
    shared = _shared(fields, records[0], wanted)
    own = {name.removeprefix(path): cell for name, cell in fields.items()}
    if series := series_name(own) if is_nested else own.get("target"):  # which is Graphite's
        shared[SERIES] = series
    return with_asides([record | shared | record for record in records], own, item.get("warnings"))
