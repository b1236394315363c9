"""Tables of alerts, and whole frames. The independent answer is a lone monitor for each series. All is simulated."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from watching import zigzag

from monodrift import Monitor
from monodrift.adapters.frames import alert_table, rank_columns, rolling_table

N = 500
SERIES = {"level": zigzag(N), "heat": zigzag(N, 110, 1)}
CLOCK = pd.date_range("2024-10-26 22:00", periods=N, freq="min", tz="Europe/Paris")  # through the end of summer time
both = pytest.mark.parametrize("library", [pd, pl])


def records(table):
    if isinstance(table, pl.DataFrame):
        return table.to_dicts()
    return table.astype(object).where(table.notna(), None).to_dict("records")


def lone(values, times=None, **options):
    return [alert.to_dict() | {"message": str(alert)} for alert in Monitor(**options).update_many(values, times)]


def of_each(label, times, **options):
    rows = [{label: name} | row for name, values in SERIES.items() for row in lone(values, times, **options)]
    assert {row[label] for row in rows} == set(SERIES)
    return sorted(rows, key=lambda row: row["n"])  # not by "t": Python orders a repeated hour by the wall clock


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, pl.Series])
def test_a_series_gives_each_field_of_each_alert(kind):
    expected = lone(SERIES["level"], window=100, ceiling=140)
    assert any(row["forecast"] for row in expected)
    table = alert_table(kind(SERIES["level"]), 100, ceiling=140)
    assert (list(table.columns), records(table)) == (list(expected[0]), expected)


@pytest.mark.parametrize("window", [100, "100m"])
def test_an_index_of_times_dates_the_alerts(window):
    table = alert_table(pd.DataFrame(SERIES, CLOCK), window)
    assert records(table) == of_each("column", CLOCK, window=window)
    assert str(table["onset"].dt.tz) == "Europe/Paris"


@both
def test_a_wide_frame_leaves_out_its_axis_and_its_text(library):
    table = library.DataFrame({"cycle": np.arange(N), "note": ["ok"] * N, **SERIES})
    found = alert_table(table, 100, times="cycle", axis="cycle")
    assert type(found) is library.DataFrame
    assert records(found) == of_each("column", np.arange(N), window=100, axis="cycle")


def long_frame(library):
    values = np.array(list(SERIES.values())).T.ravel()
    table = pd.DataFrame({"at": CLOCK.repeat(2), "state": list(SERIES) * N, "site": 7, "x": values})
    return table if library is pd else pl.from_pandas(table)


@both
def test_a_long_frame_has_a_monitor_for_each_key(library):
    table = long_frame(library)
    expected = of_each("key", table["at"][::2], window="100m")
    found = alert_table(table["x"], "100m", times=table["at"], by=table["state"])
    assert records(found) == expected
    found = alert_table(table, "100m", times="at", by=["site", "state"])
    assert records(found) == [{"key_1": 7, "key_2": row.pop("key"), "column": "x"} | row for row in expected]


@both
@pytest.mark.parametrize("rows", [0, 10])
def test_a_table_without_alerts_has_the_same_columns(library, rows):
    table, options = long_frame(library)[["at", "state", "x"]], {"times": "at", "by": "state"}
    quiet, loud = (alert_table(part, "100m", **options) for part in (table[:rows], table))
    assert (len(quiet), list(quiet.columns)) == (0, list(loud.columns))
    assert [name for name in ("key", "n", "t", "onset", "limit") if quiet[name].dtype != loud[name].dtype] == []


@both
def test_rows_without_a_time_or_a_key_lose_no_alert_of_a_count_window(library):
    times = [None if 140 < row < 200 else time.to_pydatetime() for row, time in enumerate(CLOCK)]
    table = library.DataFrame({"at": times, "name": library.Series([None] * N, dtype=str), "x": SERIES["level"]})
    found = alert_table(table, 100, times="at", by="name")
    assert sorted(found["n"]) == [row["n"] for row in lone(SERIES["level"], window=100)]


@both
def test_a_wide_rolling_table_has_each_column_s_own(library):
    table = library.DataFrame({"km": np.arange(N) / 100, "lot": np.arange(N) % 2, **SERIES})
    options = {"axis": "km", "amounts": True, "alerts": True, "ceiling": 140}
    found = rolling_table(table, 1, times="km", by="lot", **options)
    assert list(found.columns if library is pl else found.columns.unique(0)) == list(SERIES)
    for name in SERIES:
        own = found[name].struct.unnest() if library is pl else found[name]
        assert own.equals(rolling_table(table[name], 1, times=table["km"], by=table["lot"], **options))
    assert records(own)[-1]["rate"] == pytest.approx(100, rel=0.1)


def test_an_index_of_numbers_is_the_axis():
    series = pd.Series(SERIES["level"], 20 * np.arange(N))
    assert records(alert_table(series, 2000, axis="km")) == lone(series, series.index, window=2000, axis="km")


@pytest.mark.parametrize("function", [alert_table, rolling_table])
@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"times": "when"}, "there is no 'when'"),
        ({"by": ["state", "plant"]}, "there is no 'plant'"),
        ({"by": ["site", "x"]}, "no numeric column"),
        ({"window": "1h"}, "needs times"),
        ({"times": "at", "axis": "km"}, "plain numbers"),
    ],
)
def test_bad_arguments_are_named(function, options, problem):
    with pytest.raises((ValueError, TypeError), match=problem):
        function(long_frame(pd), **options)


def test_dates_are_no_axis_to_rank_columns_by():
    with pytest.raises(TypeError, match="plain numbers"):
        rank_columns(long_frame(pd), time="at", axis="km")
