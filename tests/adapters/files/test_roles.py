"""Which columns are series, judged by their values, and the notice of the others. All rows are simulated."""

import numpy as np
import pytest

ROWS = range(40)
NOISE = np.random.default_rng(0).integers(0, 90, len(ROWS)).tolist()
COLUMNS = {
    "when": [f"2025-06-20 08:{n // 15:02}:{n % 15 * 4:02}" for n in ROWS],
    "level": [noise + 0.5 for noise in NOISE],
}


def table(**columns):
    columns = COLUMNS | columns
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def left_out(result):
    [notice] = [line for line in result.reader.overview() if line.startswith("left out") and "column" in line]
    return notice


@pytest.mark.parametrize("options", [{"wide": True}, {"value": "all"}])
@pytest.mark.parametrize("name", ["elapsed", "ms", "seconds", "Time (ms)", "uptime"])
def test_durations_are_readings_whatever_their_name(read, name, options):
    durations = [300 + 4 * n + noise for n, noise in enumerate(NOISE)]
    assert read(table(**{name: durations}), **options).series[name] == durations


def test_durations_are_not_taken_for_the_time(read):
    result = read("elapsed,bytes\n" + "".join(f"{100 + noise},{noise % 7}\n" for noise in NOISE), wide=True)
    assert (result.reader.value_names, result.times) == (["elapsed", "bytes"], None)


@pytest.mark.parametrize(
    ("name", "cells", "reason"),
    [
        ("Scan#", [5200 + n for n in ROWS], "a counter"),
        ("pos", [1 + n for n in ROWS], "a counter"),
        ("elapsed", [4000 * n for n in ROWS], "a run time"),
        ("Total Time (min)", [round(n / 15, 1) for n in ROWS], "a run time"),
        ("Phase_Time", [n % 20 * 4 for n in ROWS], "a run time"),
        ("clk", [700 + 4 * n for n in ROWS], "a run time"),
        ("uptime", [12 for _ in ROWS], "named like a time"),
        ("probe_id", [7 for _ in ROWS], "an id"),
        ("sent", COLUMNS["when"], "other times"),
        ("note", ["ok" for _ in ROWS], "text"),
        ("spare", ["" for _ in ROWS], "empty in the first rows"),
    ],
)
def test_what_is_no_series_is_listed_with_its_reason(read, name, cells, reason):
    result = read(table(**{name: cells}), value="all")
    assert result.reader.value_names == ["level"]
    assert left_out(result).startswith(f"left out 1 column: 3 '{name}' ({reason})")
    if reason.startswith("a"):
        assert read(None, value=name).values == cells


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("heat", [30 + n for n in ROWS]),
        ("charge", [n / 8 for n in ROWS]),
        ("elapsed", [200 + 11 * n for n in ROWS]),  # it only grows, but not at the clock's pace
    ],
)
def test_a_steady_ramp_is_still_a_series(read, name, cells):
    assert read(table(**{name: cells}), value="all").series[name] == cells


@pytest.mark.parametrize("spell", ["{} ms".format, lambda ms: f"{ms:,}".replace(",", ".")])
def test_a_run_time_with_a_unit_or_grouped_digits(read, spell):
    rows = (f"{when};{spell(4000 * n)};{NOISE[n]},5\n" for n, when in enumerate(COLUMNS["when"]))
    assert read("when;Run (ms);level\n" + "".join(rows), value="all").reader.value_names == ["level"]


def test_row_numbers_need_no_header(read):
    result = read(table(n=[n + 1 for n in ROWS]).partition("\n")[2], wide=True)
    assert result.values == COLUMNS["level"]


def test_each_key_may_count_its_own_rows(read):
    result = read(table(dev=["ab"[n % 2] for n in ROWS], packet=[90 + n // 2 for n in ROWS]), key="dev", value="all")
    assert result.reader.value_names == ["level"]


def test_a_counter_is_better_than_nothing(read):
    assert read("pos\n" + "".join(f"{n}\n" for n in ROWS)).values == list(ROWS)


def test_one_notice_has_every_reason_and_comes_at_once_on_a_live_input(read):
    content = table(row=list(ROWS), site=["x" for _ in ROWS], by=["y" for _ in ROWS])
    notice = "left out 3 columns: 3 'row' (a counter); 4 'site', 5 'by' (text); --value can name any that holds numbers"
    assert left_out(read(content)) == notice
    live = read(None, live=True)
    assert (live.notices, len(live.reader.overview())) == (notice, 1)


def test_a_label_in_the_series_names_is_not_called_left_out(read):
    series = ",".join(f'{{"tags": {{"host": "{host}"}}, "points": [{{"v": 1}}, {{"v": 2}}]}}' for host in "ab")
    result = read(f'{{"series": [{series}]}}')
    assert (list(result.series), result.reader.overview()[1:]) == (["host=a", "host=b"], [])
