import gzip
import importlib
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from monodrift import Monitor

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "benchmark.md"


def benchmark(*arguments):
    command = [sys.executable, ROOT / "demos" / "benchmark.py", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def tables(text):
    """Each part's table as a list of rows, and each row as a dict by column."""
    found = {}
    for part, table in re.findall(r"<!-- part: (\S+) -->\n(.*?)<!-- end -->", text, re.DOTALL):
        lines = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines() if line[:1] == "|"]
        found[part] = [dict(zip(lines[0], row, strict=True)) for row in lines[2:]]
    return found


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    """What a quick run prints, and a copy of the docs page that it updated."""
    page = tmp_path_factory.mktemp("benchmark") / "page.md"
    page.write_bytes(PAGE.read_bytes())
    series = page.parent / "series"
    files = {
        "level|<b>/a": np.zeros(600),
        "wander/a": np.random.default_rng(0).normal(size=4_000).cumsum(),
        "waves/a": np.sin(np.arange(600) / 25),
        "waves/b": np.zeros(600),
    }
    for name, values in files.items():
        (series / name).parent.mkdir(parents=True, exist_ok=True)
        np.savetxt(series / f"{name}.txt.gz", values)
    times = np.arange(300.0)
    rows = [np.c_[np.full(300, unit), times, times * slope] for unit, slope in enumerate([0.5, 0.4, 0.1])]
    np.savetxt(page.parent / "ramps.csv", np.concatenate(rows), delimiter=",", header="unit,time,value")
    runs = page.parent / "ramps.csv", "window=100", "ceiling=100", "horizon=40", "span=5"
    done = benchmark("--quick", "--series", series, "--runs", *runs, "--update", page)
    assert done.returncode == 0, done.stderr
    return tables(done.stdout), page.read_text("utf-8")


@pytest.fixture
def part(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "demos")
    return lambda name: importlib.import_module(f"benchmarks.{name}")


def test_the_page_has_every_table_with_the_columns_that_are_printed(quick):
    printed, published = quick[0], tables(PAGE.read_text("utf-8"))
    assert {*printed, "spark"} == set(published)
    for name, rows in printed.items():
        assert [[*row] for row in rows[:1]] == [[*row] for row in published[name][:1]], name


def test_update_replaces_the_tables_that_were_run_and_nothing_else(quick):
    (printed, updated), original = quick, PAGE.read_text("utf-8")
    assert tables(updated) == tables(original) | printed
    prose = [re.sub(r"(?s)<!-- part.*?<!-- end -->", "", text) for text in (updated, original)]
    assert prose[0] == prose[1]


def test_both_rules_warn_of_a_straight_run_a_horizon_ahead_with_the_true_time(quick):
    (row,) = quick[0]["runs"]
    assert (row["Crossings"], row["Warned ahead"], row["Other pages"]) == ("2", "100% / 100%", "0 / 0")
    for column in ("Warning, in horizons", "Forecast over truth"):
        assert [float(each) for each in row[column].split("/")] == pytest.approx([1, 1], abs=0.07)


def test_every_detector_finds_a_steep_turn(quick):
    delays = [row["Steep turn"] for row in quick[0]["peers"]]
    assert len(delays) == 8
    assert not [cell for cell in delays if "missed" in cell]


def test_false_alerts_give_the_worst_case_beside_the_mean(part, monkeypatch):
    module = part("false_alerts")
    monkeypatch.setattr(module, "steady_alerts", lambda _, window, rise, n: range(36 * ((window, rise) == (1_000, 0))))
    row = tables(part("page").section("false-alerts", module.run(False)))["false-alerts"][0]
    assert (row["Mean"], row["Worst"], row["Worst at"]) == ("3.0", "18.0", "1,000, flat")


def test_accuracy_gives_the_worst_case_and_scores_a_run_without_an_index(part):
    accuracy = part("accuracy")
    good, declined = (
        accuracy.Trial(0.0, 0.1, True, False),
        accuracy.trial(np.zeros(1_000) + np.arange(1_000) % 2, 0.9, 0.3),
    )
    _, ours, _, coverage, no_index = accuracy.row("", [[good, good], [declined, declined]])
    assert (ours, coverage, no_index) == ("0.283 (0.400)", "50% (0%)", "50.0%")


def test_accuracy_has_a_row_for_each_real_noise_that_was_given(quick):
    names = [row["Noise or shape"] for row in quick[0]["accuracy"]]
    assert [name for name in names if name.startswith("real")] == ["real wander"]


def test_real_noise_is_a_scaled_stretch_of_a_series_that_can_give_one(part):
    module, random = part("real_noise"), np.random.default_rng(0)
    unfit, square = [np.zeros(500), np.arange(99.0)], np.append(np.nan, np.tile([-7.0, 7.0], 100))
    assert module.real_noise(unfit, 100) is None
    noisy = module.real_noise([*unfit, square], 100)(random, np.ones(100))
    assert np.abs(noisy - 1) == pytest.approx(module.SIGMA)


def test_a_limit_gives_the_shortest_warning_and_the_most_pages(part):
    limit = part("limit")
    runs = [[limit.LENGTH - 240], [limit.LENGTH - 200, limit.LENGTH - 5], [limit.LENGTH - 10], []]
    assert (limit.warning(runs), limit.false_pages(runs)) == ("200 (10), 25% missed", "1.00 (2)")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sped"], "there is no part 'sped'"),
        (["--update", "absent.md"], "has no line"),
        (["series"], "needs --series"),
        (["runs"], "needs --runs"),
        (["--runs", "a.csv", "window=9", "horizon=2", "span=3"], "a.csv needs window, horizon, span, and floor or"),
        (["--runs", "a.csv", "window=9", "horizon=2", "span=3", "floor=0"], "a.csv is not a header and rows"),
        (["--series", "absent"], "there is no folder absent"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(arguments, message):
    done = benchmark(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("name", "setting"),
    [("Slope", [30]), ("MannKendall", [30]), ("Adwin", [5, 100]), ("PageHinkley", [1, 0.1]), ("Monodrift", [100])],
)
def test_the_detector_that_is_timed_is_the_one_that_is_scored(part, name, setting):
    detector = getattr(part("detectors"), name)(*setting)
    values = 10 * np.sin(np.arange(800) / 50) + np.random.default_rng(0).normal(size=800)
    for level in (1.0, 4.0):
        live = list(detector.live(values.tolist(), level))
        assert live
        assert live == list(detector.alerts(detector.prepare(values), level))


def test_tuning_finds_the_most_sensitive_level_within_the_budget(part):
    tuning, slope = part("tuning"), part("detectors").Slope(50)
    streams = tuning.Streams("test", "normal", repeats=2, length=20, runs=1)
    tuned = tuning.tune(slope, streams)
    assert tuned.false_rate(streams) <= tuning.BUDGET < tuning.Tuned(slope, tuned.level / 1.02).false_rate(streams)


def test_each_folder_of_series_is_a_row_with_its_worst_series(quick):
    level, _, waves, _ = quick[0]["series"]
    assert (level["Group"], level["Window 100"], level["1d"]) == ("level&#124;&#60;b&#62;", "0.0 (0.0)", "–")
    alerts = Monitor(100).update_many(np.sin(np.arange(600) / 25))
    worst = 100 * sum(alert.n > 200 for alert in alerts) / 4
    assert worst > 0
    assert waves["Window 100"] == f"{worst / 2:.1f} ({worst:.1f})"


def test_a_cost_is_a_multiple_of_adwins_unless_that_was_too_quick_to_time(part):
    ratios = part("series").ratios
    assert ratios([[0.002, 0.005, 2.0], [0.002, 0.001, 2.0], [0.0, 1.0, 1.0]]) == ["1.50 (2.50)", "1,000 (1,000)"]
    assert ratios([[0.0, 0.005]]) == ["–"]


def test_series_read_alike_however_they_were_saved(part, tmp_path):
    (tmp_path / "a" / "b").mkdir(parents=True)
    files = {
        "plain": b"1.5\nnan\n-2\n",
        "a/packed.gz": gzip.compress(b"1.5\nNA\n-2"),
        "a/windows.csv": b"\xef\xbb\xbf1.5\r\n\r\n-2\r\n\r\n",
        "a/b/wide.txt": "level\n1.5\nnull\n-2\n".encode("utf-16"),
        "README.md": b"Notes\non these",
        ".DS_Store": b"\0",
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    groups = part("folder").load(tmp_path)
    assert {name: len(series) for name, series in groups.items()} == {".": 1, "a": 2, "a/b": 1}
    np.testing.assert_array_equal([one for series in groups.values() for one in series], [[1.5, np.nan, -2]] * 4)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"1\n2,3\n", "line 2: '2,3' is not one number"),
        (b"", "no readings"),
        (gzip.compress(b"1", mtime=0)[:-3], "cannot be read"),
    ],
    ids=["two columns", "empty", "cut short"],
)
def test_a_file_that_is_no_series_is_named(part, tmp_path, data, message):
    (tmp_path / "odd.txt").write_bytes(data)
    with pytest.raises(ValueError, match=f"odd.txt.*{message}"):
        part("folder").load(tmp_path)


def test_the_line_is_the_least_squares_forecast_and_pages_once_for_each_spell(part):
    limit, values = part("limit"), np.random.default_rng(0).normal(size=400).cumsum()
    lines = (np.polyfit(np.arange(-359, 1), values[end - 360 : end], 1) for end in range(360, 401))
    assert limit.forecasts(values) == pytest.approx([np.polyval(line, 240) for line in lines])
    ramp = np.arange(1000) / 10 + 0.05  # 240 minutes from 100 at its 761st reading
    assert (limit.line(ramp), limit.line(ramp, wait=60)) == ([761], [821])


def test_wander_has_the_same_power_in_every_octave(part):
    signals = part("signals")
    noise = np.array([signals._wander(signals.seeded(i), 4096) for i in range(50)])
    power = (np.abs(np.fft.rfft(noise)) ** 2).mean(axis=0)
    octaves = np.array([power[2**k : 2 ** (k + 1)].sum() for k in range(4, 11)])
    assert octaves / octaves.mean() == pytest.approx(1, rel=0.25)


def test_a_child_process_is_measured_apart_from_its_parent(part):
    python = part("processes").python
    small, large = python("-c", "print('small')"), python("-c", "data = b'x' * 50_000_000")
    assert small.output == "small"
    assert large.megabytes - small.megabytes == pytest.approx(50, abs=8)


@pytest.mark.service
def test_the_spark_part_counts_its_rows():
    done = benchmark("spark", "--quick")
    assert done.returncode == 0, done.stderr
    (row,) = tables(done.stdout)["spark"]
    assert (row["Sensors"], row["Rows in a batch"]) == ("5", "300")
