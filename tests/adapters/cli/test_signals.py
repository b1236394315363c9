"""Cycles, counters, angles, holds and limits, in both commands. The independent answer is the library's."""

import numpy as np
import pytest
from watching import Watcher, command, library_alerts, lines_of, watch, without

from monodrift import estimate
from monodrift.adapters._cli.index import time_order

RNG = np.random.default_rng(5)
STEPS = np.arange(3000)
TIMES = 60.0 * STEPS
RAMP = np.minimum(STEPS, 4400 - STEPS)  # it turns at 2,200
SEASONAL = (RAMP / 200 + 5 * np.sin(2 * np.pi * STEPS / 120) + RNG.normal(0, 0.2, 3000)).round(3)
COUNTER = RNG.poisson(3.0, (10, 300)).cumsum(axis=1).ravel() + 0.0
ANGLE = ((RAMP + RNG.normal(0, 3, 3000)) % 360).round(2)
DISK = (40 + STEPS / 50 + RNG.normal(0, 0.1, 3000)).round(3)
AMOUNTS = ("level", "change", "rate")


def flags(options):
    return [f"--{name.replace('_', '-')}" + f"={value}" * (value is not True) for name, value in options.items()]


@pytest.fixture
def log(tmp_path):
    def write(values, order=STEPS):
        (tmp_path / "log.csv").write_text("time,level\n" + lines_of(TIMES[order], values[order]))
        return tmp_path / "log.csv"

    return write


def index(*arguments):
    return command("index", "--format", "jsonl", *arguments)


@pytest.mark.parametrize("is_configured", [False, True])
@pytest.mark.parametrize(
    ("values", "options"),
    [
        (SEASONAL, {"window": "12h", "period": "2h"}),
        (SEASONAL, {"window": 720, "period": 120.5}),
        (COUNTER, {"window": 500, "resets": True, "expect": "flat"}),
        (ANGLE, {"window": 500, "wrap": 360}),
        (DISK, {"window": "6h", "limit": 95, "horizon": "10h"}),
    ],
)
def test_watch_gives_the_librarys_alerts(log, tmp_path, values, options, is_configured):
    toml = "".join(f"{name} = {value!r}\n".lower() for name, value in options.items())
    (tmp_path / "c.toml").write_text('[[sensor]]\nmatch = "*"\n' + toml)
    outcome = watch(log(values), *(["--config", tmp_path / "c.toml"] if is_configured else flags(options)))
    assert without(outcome.alerts, "key", "id") == library_alerts(values, TIMES.tolist(), **options) != []
    assert "give --" not in outcome.err


@pytest.mark.parametrize("order", [STEPS, STEPS[::-1], RNG.permutation(3000), np.roll(STEPS, 1500)])
@pytest.mark.parametrize(
    ("values", "options"),
    [(SEASONAL, {"period": "2h"}), (COUNTER, {"resets": True}), (ANGLE, {"wrap": 360}), (DISK, {"min_change": 99})],
)
def test_index_gives_the_librarys_estimate_in_any_order_of_rows(log, values, options, order):
    [result] = index(log(values, order), "--time", "time", *flags(options)).alerts
    expected = estimate(values, TIMES, **options).to_dict()
    assert (result["state"], result["rate_per"]) == (expected["state"], "second")
    assert [result[name] for name in AMOUNTS] == pytest.approx([expected[name] for name in AMOUNTS])


@pytest.mark.parametrize("order", [STEPS, STEPS[::-1]])
@pytest.mark.parametrize(("values", "options"), [(SEASONAL, {"period": 120}), (COUNTER, {"resets": True})])
def test_without_times_a_gap_keeps_its_place_in_index(log, values, options, order):
    values = np.where(STEPS % 700 > 660, np.nan, values)
    [result] = index(log(values, order), *flags(options)).alerts
    expected = estimate(values, **options).to_dict()
    assert {name: result[name] for name in expected} == pytest.approx(expected)
    assert result["rate_per"] == "reading"


def test_only_rows_that_run_neither_way_have_a_limit(log, monkeypatch):
    monkeypatch.setattr(time_order, "MOST_SORTED", 100)
    assert index(log(COUNTER, STEPS[::-1]), "--time", "time", "--resets").code == 0
    assert index(log(COUNTER, np.roll(STEPS, 1500)), "--time", "time", "--resets").is_refusal("at most 100")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("index --period 2d", "--period 2d: the series is too short"),
        ("index --period soon", "--period"),
        ("index --period 1", "--period"),
        ("index --wrap 0", "--wrap"),
        ("index --min-change -1", "--min-change"),
        ("watch --window 1d --period 1d", "--window is too short for its period"),
        ("watch --period 1d", "--period must be a count of readings, as the window (10000) is"),
        ("watch --hold 1h", "--hold needs a window"),
        ("watch --window 1h --hold 5", "--hold must be a duration"),
        ("watch --horizon 50", "--horizon needs"),
    ],
)
def test_a_mistake_is_named(log, arguments, words):
    outcome = command(*arguments.split(), log(DISK))
    assert outcome.is_refusal(words), outcome.err


def test_one_series_too_short_for_the_period_costs_the_others_nothing(tmp_path):
    (tmp_path / "log.csv").write_text("name,level\n" + lines_of("a" * 2900 + "b" * 100, SEASONAL))
    outcome = index(tmp_path / "log.csv", "--key", "name", "--period", 120)
    assert [(each["n"], each["level"] is None) for each in outcome.alerts] == [(2900, False), (100, True)]
    assert "'b': the series is too short" in outcome.err


def test_a_chosen_window_has_room_for_the_period(log):
    assert "chose --window 1080 " in watch(log(SEASONAL), "--window", "auto", "--period", 360).err


def test_the_table_has_amounts_in_sensible_units(tmp_path):
    (tmp_path / "log.csv").write_text("time,disk,calm\n" + lines_of(TIMES, 40 + STEPS / 50, [7] * 3000))
    rows = [line.split() for line in command("index", tmp_path / "log.csv", "--time", "time").out.splitlines()]
    assert [row[:5] for row in rows] == [
        ["column", "state", "level", "change", "rate"],
        ["disk", "rising", "100", "+60", "+29/day"],
        ["calm", "flat", "7.000", "-", "-"],
    ]


@pytest.mark.parametrize(
    ("values", "arguments", "advice"),
    [
        (SEASONAL, "index", "give --period 120\n"),
        (SEASONAL, "index --time time", "give --period 2h\n"),
        (SEASONAL, "watch --window 1h", "give --period 2h with --window 6h or more\n"),
        (SEASONAL, "watch --window 500", "give --period 120\n"),
        (COUNTER, "index", "give --resets\n"),
        (COUNTER, "watch --window 500", "give --resets\n"),
    ],
)
def test_one_notice_names_the_missing_option(log, values, arguments, advice):
    assert command(*arguments.split(), log(values)).err.count(advice) == 1


def test_a_live_watch_names_it_at_once_even_for_one_sensor_among_many():
    with Watcher("-", "--key", "name", "--window", 100) as watcher:
        watcher.send("name,level\n" + lines_of(map("s{}".format, range(200)), DISK) + lines_of("z" * 3000, SEASONAL))
        watcher.until_notice("'z' repeats itself")


def test_a_count_window_of_gaps_is_an_outage_each_time(tmp_path):
    values = ([1] * 60 + ["NaN"] * 60) * 2
    times = [0] * 60 + [""] + [0] * 179  # coarse, and one is missing
    (tmp_path / "log.csv").write_text("time,level\n" + lines_of(["2024-01-01" * (t == 0) for t in times], values))
    outcome = watch(tmp_path / "log.csv", "--window", 50)
    assert [(alert["state"], alert["n"]) for alert in outcome.alerts] == [("stale", 60), ("stale", 120)]
    assert len({alert["id"] for alert in outcome.alerts}) == 2


def test_the_picture_takes_the_options_too(log, tmp_path):
    outcome = index(log(SEASONAL), "--period", "2h", "--min-change", 1, "--plot", tmp_path / "p.png")
    assert (outcome.code, (tmp_path / "p.png").exists()) == (0, True)
