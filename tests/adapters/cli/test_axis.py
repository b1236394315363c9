"""`--axis`, from the file to the sentence, the picture and the status page. All is simulated."""

import json

import numpy as np
import pytest
from status_pages import fed, page, words
from watching import command, library_alerts, lines_of, watch, without, zigzag

from monodrift import Monitor, estimate
from monodrift.adapters._live.plan import Plan
from monodrift.adapters._live.sensors import Sensors
from monodrift.adapters._live.sinks.chat import message
from monodrift.adapters.plot import plot

VALUES = zigzag(600)
ON_CYCLES = "--axis", "cycle", "--window", 100


@pytest.fixture
def table(tmp_path):
    def write(header, *columns):
        (tmp_path / "t.csv").write_text(f"{header}\n{lines_of(*columns)}")
        return tmp_path / "t.csv"

    return write


def alerts_in(outcome):
    assert outcome.code == 0, outcome.err
    return without(map(json.loads, outcome.out.splitlines()), "key", "id")


@pytest.mark.parametrize(
    ("name", "axis", "first", "step"),
    [
        ("Cycle_Index", "cycle", 0, 1),
        ("odometer (km)", "km", 45_000, 0.25),  # as a spreadsheet's days would be
        ("bytes", "byte", 1.7e12, 1000),  # as epoch milliseconds would be
        ("part", "part", 20_240_101, 1),  # as dates would be
        ("hours", "hour", 0, 2),
        ("time", "mm", 0, 2**-20),
    ],
)
def test_its_column_is_found_and_read_as_it_is_written(table, name, axis, first, step):
    x, dates = first + step * np.arange(600.0), [f"2024-01-01 {i // 60:02}:{i % 60:02}" for i in range(600)]
    file = table(f"date,{name},level", dates, x.tolist(), VALUES)
    expected = library_alerts(VALUES, x, window=100 * step, axis=axis)
    assert expected
    assert alerts_in(watch(file, "--axis", axis, "--window", 100 * step)) == expected


def test_a_saved_watch_goes_on_along_its_axis(table, tmp_path):
    state = "--state", tmp_path / "s.bin"
    first = watch(table("cycle,level", range(250), VALUES), *ON_CYCLES, *state)
    file = table("cycle,level", range(600), VALUES)
    (tmp_path / "c.toml").write_text('axis = "km"')
    for change in (("--axis", "km"), ("--config", tmp_path / "c.toml")):
        assert "conflicts with --axis km (it has --axis cycle):" in watch(file, *change, *state).err
    assert alerts_in(first) + alerts_in(watch(file, *state)) == alerts_in(watch(file, *ON_CYCLES))


def test_the_window_is_a_share_of_the_span(table):
    file = table("km,level", (np.arange(600) / 1000).tolist(), VALUES)
    assert "chose --window 0.15 for a span of 0.599\n" in watch(file, "--axis", "km").err


def test_index_takes_y_against_x_in_any_order(table):
    x = np.random.default_rng(0).uniform(0, 20, 500).round(3)
    y = (2 * x + np.random.default_rng(1).normal(0, 1, 500)).round(3)
    file, expected = table("power,wind", y.tolist(), x.tolist()), estimate(y, x, axis="m/s")
    assert command("index", file, "--time", "wind", "--axis", "m/s").out == f"{expected}, in column 'power'\n"
    found = json.loads(command("index", file, "--time", "wind", "--axis", "m/s", "--format", "jsonl").out)
    assert (found["rate"], found["rate_per"]) == (expected.rate, "m/s")


def test_a_column_of_cycles_does_not_pass_for_seconds(table):
    file = table("cycle,a,b", range(0, 1200, 2), range(600), range(0, -1800, -3))
    assert "0.5 a cycle" in command("index", file, "--time", "cycle", "--value", "a").out
    assert "-1.5/cycle" in command("index", file, "--time", "cycle", "--value", "a,b").out
    assert "give --axis cycle" in watch(file, "--time", "cycle", "--value", "a", "--window", "100s").err


@pytest.mark.parametrize(
    ("flags", "problem"),
    [
        ((), "no column was found for --axis 'cycle'; name one with --time"),
        (("--time", "date"), "is not a plain number, as --axis needs"),
        (("--time", "arrival"), "cannot go with --time arrival"),
        (("--time-unit", "h"), "cannot go with --time-unit"),
        (("--period", "1h"), "--period must be a plain number"),
    ],
)
@pytest.mark.parametrize("name", ["index", "watch"])
def test_what_cannot_be_an_axis_is_refused(table, name, flags, problem):
    file = table("date,level", [f"2024-01-{day:02}" for day in range(1, 31)], VALUES)
    outcome = command(name, file, "--axis", "cycle", *flags)
    assert outcome.code == 2
    assert problem in outcome.err


def test_one_sensor_cannot_have_an_axis_of_its_own(table, tmp_path):
    (tmp_path / "c.toml").write_text('[[sensor]]\nmatch = "a"\naxis = "km"')
    assert "axis is for all sensors" in watch(table("x", VALUES), "--config", tmp_path / "c.toml").err


@pytest.mark.parametrize("options", [{}, {"window": 50, "period": 2.5, "hold": 5, "ceiling": 140}])
def test_a_picture_is_labelled_with_it_as_plain_text(tmp_path, options):
    figure = plot(np.arange(600) / 3, np.arange(600) / 2, axis=r"$\nope$", path=tmp_path / "p.png", **options)
    assert r"$\nope$" in [axes.get_xlabel() for axes in figure.axes]


def test_the_status_page_counts_along_it():
    options = {"window": 100, "expect": None, "axis": "<km>", "ceiling": 150, "horizon": 80}
    sensors = fed(Sensors(Plan(options), 10, print), {"a": (np.arange(241) / 2).tolist()}, start=1000)
    html = page(sensors, "sensor=a")
    said = words(html).replace("&lt;km&gt;", "km")
    assert "<km>" not in html
    for part in ("about 60 km left", "+0.50 per km", "window 100 km", "1,140 km 1,240 km"):
        assert part in said


def test_its_name_mentions_nobody_in_a_chat():
    alert = Monitor(100, axis="<!here>").update_many(VALUES, range(600))[0]
    text = message("a", str(alert), "<!here>")
    assert "here" in text
    assert not set(text) & set("<!>")
