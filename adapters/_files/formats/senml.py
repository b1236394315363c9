"""SenML packs (RFC 8428): each record is resolved against the base fields before it, and named as a series."""

import math
import re
from typing import Any

from ..cells.kinds import Kind, kind_of
from ..cells.numbers import to_float
from ..columns.names import folded
from ..columns.sample import FROM_NOW, SERIES
from .fields import Fields, Wanted

BASE_FIELDS = ("bn", "bt", "bu", "bv", "bs")
_FIELDS = {*BASE_FIELDS, "bver", "n", "u", "v", "vs", "vb", "vd", "s", "t", "ut", "l", "ct", "bct"}
_FIRST_ABSOLUTE_TIME = 2**28  # a smaller one counts from now


def is_senml(record: Any, *, opens_pack: bool) -> bool:
    """Outside a pack, only a base field tells a record from other JSON with short names."""
    if not (isinstance(record, dict) and record.keys() <= _FIELDS):
        return False
    is_named = opens_pack and isinstance(record.get("n"), str) and kind_of(record["n"]) == Kind.TEXT
    return is_named or "bn" in record or "bt" in record


def _sum(record: Fields, name: str) -> str:
    if f"b{name}" not in record:
        return record.get(name, "0")
    total = to_float(record[f"b{name}"], ".") + to_float(record.get(name, "0"), ".")
    return repr(total) if math.isfinite(total) else ""


def resolve(pack: list[Any], wanted: Wanted) -> list[Fields]:
    base: Fields = {}
    records = []
    names = {folded(name) for name in wanted.values} - {"v", "s"}
    for item in pack:
        record = base | {k: v for k, v in item.items() if isinstance(v, str)} if isinstance(item, dict) else {}
        base = {name: record[name] for name in BASE_FIELDS if name in record} or base
        series = record.get("bn", "") + record.get("n", "")
        kind = "v" if "v" in record and "s" not in wanted.values else "s"
        if kind not in record:  # text, a flag, or only base fields
            continue
        fields = {name: record[name] for name in ("bn", "n", "u") if name in record and wanted.is_label(name)}
        time = _sum(record, "t")
        if to_float(time, ".") >= _FIRST_ABSOLUTE_TIME:
            fields["bt" if "bt" in wanted.others else "t"] = time
        else:
            fields["t" if "t" in wanted.others else FROM_NOW] = time
        if names:  # the user asks for a sensor by its name, or by the end of it
            spellings = (series, record.get("n", ""), re.split("[:/]", series)[-1])
            name = next((spelling for spelling in spellings if folded(spelling) in names), series)
            series = series.removesuffix(name).rstrip(":/.")
        else:
            name = "s" if "s" in wanted.values else "v"
        records.append(fields | {name: _sum(record, kind)} | ({SERIES: series} if series else {}))
    return records
