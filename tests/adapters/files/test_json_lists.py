"""Readings in a list inside an object, as services export them. All simulated."""

import json
from datetime import UTC, datetime

import pytest

from monodrift.adapters._files import InputError
from monodrift.adapters._files.formats.json import rewriting
from monodrift.adapters._files.text import lines

SECONDS = [1_710_288_000 + 600 * n for n in range(30)]
TIMES = [datetime.fromtimestamp(second, UTC).replace(tzinfo=None) for second in SECONDS]
STAMPS = [f"{time.isoformat()}Z" for time in TIMES]
UP, DOWN = [n / 4 for n in range(30)], [9.0 - n for n in range(30)]


def pairs(*columns):
    return [list(row) for row in zip(*columns, strict=True)]


def prometheus(series, seconds=SECONDS):
    result = [{"metric": labels, "values": pairs(seconds, map(str, values))} for labels, values in series]
    return {"status": "success", "data": {"resultType": "matrix", "result": result}}


RECORDS = [{"Timestamp": stamp, "Average": value, "Unit": "Percent"} for stamp, value in zip(STAMPS, UP, strict=True)]
ONE_SERIES = {
    "records": {"Label": "CPU", "Datapoints": RECORDS},
    "beside a count and a date": {"count": 30, "generated": "2025-01-01T00:00:00Z", "tags": ["a"], "data": RECORDS},
    "pairs": {"name": "level", "data": {"points": pairs(SECONDS, UP)}},
    "rows with names": {"columns": ["time", "level"], "index": [], "data": pairs(STAMPS, UP)},
    "a list for each field": {"latitude": 52.5, "hourly": {"time": STAMPS, "temperature_2m": UP}},
}


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("name", ONE_SERIES)
def test_one_series(read, name, indent):
    result = read(json.dumps(ONE_SERIES[name], indent=indent))
    assert (result.series, result.times) == ({None: UP}, TIMES)


SEVERAL = {
    "Prometheus": (
        prometheus([({"__name__": "up", "port": "80", "job": "a"}, UP), ({"__name__": "up", "port": "81"}, DOWN)]),
        ["up,job=a,port=80", "up,port=81"],
    ),
    "CloudWatch": (
        {
            "MetricDataResults": [
                {"Id": name, "Timestamps": STAMPS, "Values": values, "StatusCode": "Complete"}
                for name, values in (("a", UP), ("b", DOWN))
            ],
            "Messages": [],
        },
        ["Id=a", "Id=b"],
    ),
    "Graphite": (
        [{"target": name, "datapoints": pairs(values, SECONDS)} for name, values in (("a.b", UP), ("a.c", DOWN))],
        ["a.b", "a.c"],
    ),
    "InfluxQL": (
        {
            "results": [
                {
                    "statement_id": 0,
                    "series": [
                        {"name": "m", "tags": {"h": name}, "columns": ["time", "mean"], "values": pairs(STAMPS, values)}
                        for name, values in (("a", UP), ("b", DOWN))
                    ],
                }
            ]
        },
        ["m,h=a", "m,h=b"],
    ),
    "SenML": (
        [{"bn": "dev:", "bt": SECONDS[0], "bv": 1}]
        + [
            {"n": name, "t": 600 * at, "v": value - 1}
            for name, values in (("é", UP), ("b", DOWN))
            for at, value in enumerate(values)
        ],
        ["dev:é", "dev:b"],
    ),
}


@pytest.mark.parametrize("is_ascii", [True, False])
@pytest.mark.parametrize("name", SEVERAL)
def test_a_series_for_each_set_of_labels(read, name, is_ascii):
    document, keys = SEVERAL[name]
    result = read(json.dumps(document, ensure_ascii=is_ascii))
    assert result.series == dict(zip(keys, [UP, DOWN], strict=True))
    assert result.times == (sorted(TIMES * 2) if name == "Prometheus" else TIMES * 2)


@pytest.mark.parametrize("wanted", ["Average", "average", "Datapoints.Average"])
def test_a_field_of_the_records_is_named_with_or_without_the_list(read, wanted):
    assert read(json.dumps(ONE_SERIES["records"]), value=wanted).values == UP


def test_a_list_beside_the_reading_does_not_multiply_it(read):
    gateways = [{"rssi": -70, "time": STAMPS[0]}, {"rssi": -90, "time": STAMPS[0]}]
    content = "".join(json.dumps({"ts": t, "value": v, "gw": gateways}) + "\n" for t, v in pairs(SECONDS, UP))
    result = read(content)
    assert (result.values, result.times) == (UP, TIMES)
    assert read(None, value="value").values == UP
    assert read(None, value="gw.1.rssi").values == [-90] * 30
    assert read(None, value="rssi").values == [-70, -90] * 30


def test_a_list_of_bare_numbers_inside_an_object(read):
    assert read(json.dumps({"unit": "cm", "levels": UP})).values == UP
    assert read('{"ch": [1, 2]}\n{"ch": [3, 4]}\n', value="all").series == {"ch.0": [1, 3], "ch.1": [2, 4]}


@pytest.mark.parametrize("indent", [None, 1])
def test_a_document_may_be_longer_than_a_line(read, indent, monkeypatch):
    seconds, values = range(SECONDS[0], SECONDS[0] + 30_000), [n / 8 for n in range(30_000)]
    content = json.dumps(prometheus([({"job": "a"}, values), ({"job": "b"}, values[::-1])], seconds), indent=indent)
    assert len(content) > 2**20
    assert read(content).series == {"job=a": values, "job=b": values[::-1]}
    for module in (lines, rewriting):
        monkeypatch.setattr(module, "LARGEST_OBJECT", 2**20)
    with pytest.raises(InputError, match=r"limit of 1 MiB .*for one object"):
        read(content + " " * 2**20)


def test_a_list_of_another_length_is_pointed_out(read):
    result = read(json.dumps({"time": STAMPS, "a": UP, "b": DOWN[1:]}))
    assert (result.values, "left out the list 'b'" in result.notices) == (UP, True)


def keyed(keys, values):
    return dict(zip(keys, values, strict=True))


@pytest.mark.parametrize(
    "document",
    [
        {"a": keyed(SECONDS, UP), "b": keyed(SECONDS[::-1], DOWN[::-1])},
        {"time": keyed(range(30), STAMPS), "a": keyed(range(30), UP), "b": keyed(range(30), DOWN)},
        keyed(STAMPS, ({"a": a, "b": b} for a, b in pairs(UP, DOWN))),
        {"symbol": "x", "daily": keyed(STAMPS, ({"a": a, "b": b} for a, b in pairs(UP, DOWN)))},
    ],
    ids=["columns by time", "columns by number", "records by time", "beside a label"],
)
def test_objects_with_a_key_for_each_row(read, document):
    result = read(json.dumps(document), wide=True)
    assert (result.series, result.times[::2]) == ({"a": UP, "b": DOWN}, TIMES)


def test_numbered_channels_beside_a_time_are_no_rows(read):
    lines = (json.dumps({"ts": second, "ch": keyed(range(30), UP)}) for second in SECONDS)
    assert read("\n".join(lines), wide=True).series["ch.4"] == [1.0] * 30
