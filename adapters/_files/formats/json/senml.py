"""SenML packs (RFC 8428): each record is resolved against the base fields before it, and named as a series."""

import math
import re
from typing import Any

from ...cells.kinds import Kind, kind_of
from ...columns.names import folded, hints_at_time
from ...columns.sample import FROM_NOW, SERIES
from ...options import InputError, quoted
from ..fields import UNIT, Fields, Wanted

NAME = "senml"
BASE_FIELDS = ("bn", "bt", "bu", "bv", "bs")
_VALUES = {"v", "vs", "vb", "vd", "s"}
_FIELDS = {*BASE_FIELDS, *_VALUES, "bver", "n", "u", "t", "ut", "l", "ct", "bct"}
_FIRST_ABSOLUTE_TIME = 2**28  # a smaller one counts from now


class Integer(str):
    """Digits without quotes, which are no name."""

    __slots__ = ()


def _has_only_extensions(record: dict[str, Any], wanted: Wanted) -> bool:
    """Unknown fields are ignored. But one that is asked for, or the only time, shows that this is other JSON."""
    unknown = record.keys() - _FIELDS
    if not unknown:
        return True
    is_timed = "t" in record or "bt" in record
    is_needed = (wanted.is_named(name) or (hints_at_time(name) and not is_timed) for name in unknown)
    return len(record.keys() & _FIELDS) > 1 and not any(is_needed)


def is_record(record: dict[str, Any], wanted: Wanted) -> bool:
    """Outside a pack, only a base field tells a record from other JSON with short names."""
    if wanted.format in (NAME, "json"):
        return wanted.format == NAME
    return ("bn" in record or "bt" in record) and _has_only_extensions(record, wanted)


def opens_pack(record: Any, wanted: Wanted) -> bool:
    if not isinstance(record, dict):
        return False
    if is_record(record, wanted):
        return True
    name = record.get("n")
    is_name = type(name) is str and (name.isdigit() or kind_of(name) == Kind.TEXT)
    is_like = is_name or record.keys() & {"bu", "bver"}
    return bool(is_like) and wanted.format != "json" and _has_only_extensions(record, wanted)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _sum(record: Fields, name: str) -> str:
    if f"b{name}" not in record:
        return record.get(name, "0")
    total = _number(record[f"b{name}"]) + _number(record.get(name, "0"))
    return repr(total) if math.isfinite(total) else ""


def _time(record: Fields, wanted: Wanted) -> Fields:
    time = _sum(record, "t")
    if _number(time) >= _FIRST_ABSOLUTE_TIME:
        return {"bt" if "bt" in wanted.others else "t": time}
    return {"t" if "t" in wanted.others else FROM_NOW: time}


def _names(record: Fields, wanted: Wanted) -> tuple[str, str]:
    """Of the series and of its field. The user can ask for a sensor by its name, or by the end of it."""
    series = record.get("bn", "") + record.get("n", "")
    if not (asked := {folded(name) for name in wanted.values} - {"v", "s"}):
        return series, "s" if "s" in wanted.values else "v"
    spellings = (series, record.get("n", ""), re.split("[:/]", series)[-1])
    name = next((spelling for spelling in spellings if folded(spelling) in asked), series)
    return series.removesuffix(name).rstrip(":/."), name


def _reading(record: Fields, wanted: Wanted) -> Fields:
    kind = "v" if "v" in record and "s" not in wanted.values else "s"
    if kind not in record:  # it holds text or a flag
        return {}
    series, name = _names(record, wanted)
    unit = record.get("u") or record.get("bu")
    fields = _time(record, wanted) | {name: _sum(record, kind)} | ({SERIES: series} if series else {})
    if unit and name in ("v", "s"):  # fields that were asked for by their names are apart already
        fields[UNIT] = unit
    labels = record | {"u": unit or ""} if wanted.others else {}
    return {own: labels[own] for own in ("bn", "n", "u") if own in labels and wanted.is_label(own)} | fields


def _own_fields(item: Any) -> Fields:
    if not isinstance(item, dict):
        return {}
    if needed := next((name for name in item if name.endswith("_")), None):
        raise InputError(f"the SenML has the unknown field {quoted(needed)}, whose _ means that it must be understood")
    return {name: text for name, text in item.items() if isinstance(text, str)}


def resolve(pack: list[Any], wanted: Wanted) -> list[Fields]:
    base: Fields = {}
    records = []
    for item in pack:
        record = base | _own_fields(item)
        base = {name: record[name] for name in BASE_FIELDS if name in record}
        if not isinstance(item, dict) or item.keys() & _VALUES:
            records.append(_reading(record, wanted))
    if len(records) > 1 and any(FROM_NOW in record for record in records):  # the times mean nothing outside the pack
        records.sort(key=lambda record: _number(record.get(FROM_NOW, "0")))
    return records
