"""Replies of Prometheus's HTTP API to a query: a range vector, an instant vector or a scalar."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from ...columns.sample import SERIES
from ...options import quoted
from ..fields import WARNING, Fields, Wanted
from .lists import picks_an_item, row, series_name
from .paging import with_asides

NAME = "prometheus"


def _data(reply: dict[str, Any]) -> dict[str, Any]:
    return data if isinstance(data := reply.get("data"), dict) else reply


def is_reply(item: dict[str, Any], wanted: Wanted) -> bool:
    """Loki and others answer in the same shape."""
    is_so = _data(item).get("resultType") in ("matrix", "vector", "scalar") or ("errorType" in item and "error" in item)
    return is_so and not picks_an_item(wanted) and wanted.format != "json"


def _listed(items: Any) -> list[Any]:
    return items if isinstance(items, list) else []


def _of_series(series: dict[str, Any], wanted: Wanted, nameless: str) -> Iterator[Fields]:
    metric = series.get("metric")
    labels = {f"metric.{name}": str(text) for name, text in metric.items()} if isinstance(metric, dict) else {}
    shared = {name: text for name, text in labels.items() if wanted.is_label(name)}
    if key := series_name(labels) or nameless:
        shared[SERIES] = key
    for pair in [series["value"]] if "value" in series else _listed(series.get("values")):
        yield row(_listed(pair), ["time", "value"]) | shared
    # A native histogram is no single reading, so it is counted as a sample without a value.
    yield from ({} for _ in range(len(_listed(series.get("histograms"))) + ("histogram" in series)))


def samples(reply: dict[str, Any], wanted: Wanted) -> list[Fields]:
    data = _data(reply)
    result = [{"value": data.get("result")}] if data.get("resultType") == "scalar" else _listed(data.get("result"))
    nameless = "{}" * (len(result) > 1)
    each = (_of_series(series, wanted, nameless) for series in result if isinstance(series, dict))
    records = list(chain.from_iterable(each)) or [{}]
    if len(result) > 1 and data.get("resultType") == "matrix":
        with suppress(ValueError):  # if one series ran ahead of the others, they would seem to be silent
            records = sorted(records, key=lambda fields: float(fields.get("time", "inf")))
    if "error" in reply:
        records[-1][WARNING] = f"the reply has the error {quoted(str(reply['error']), 200)}"
    return with_asides(records, {"isPartial": str(reply.get("isPartial")).lower()}, reply.get("warnings"))
