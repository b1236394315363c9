import io
import json
import sys
from datetime import datetime, timedelta

import numpy as np
import pytest
from watching import command, lines_of

from monodrift import estimate
from monodrift.adapters._cli import main, pictures, progress

RNG = np.random.default_rng(3)
RISING = (np.linspace(0, 10, 3000) + RNG.normal(size=3000)).round(4)
TIMES = [datetime(2024, 1, 1) + timedelta(minutes=n) for n in range(3000)]
ROWS = [f"{time},{value}\n" for time, value in zip(TIMES, RISING, strict=True)]


def papers_index(values, size, groups=None):
    groups = groups or len(values) // size
    steps = np.diff(np.reshape(values[: groups * size], (groups, size)).mean(axis=1))
    return steps.clip(0).sum() / abs(steps).sum()


@pytest.fixture
def index(tmp_path, capsys):
    """Run the command on these lines; gives the exit code, the results and stderr."""

    def index(lines, *options, text=False):
        (tmp_path / "in.csv").write_text("".join(lines), encoding="utf-8")
        code = main(["index", str(tmp_path / "in.csv"), *map(str, options), "--format", "text" if text else "jsonl"])
        out, err = capsys.readouterr()
        return code, out if text else [json.loads(line) for line in out.splitlines()], err

    return index


def test_the_result_is_the_librarys_estimate(index):
    code, [result], err = index(["time,level\n", *ROWS])
    assert (code, result["state"]) == (0, "rising")
    span = "from 2024-01-01 00:00:00 to 2024-01-03 01:59:00 by column 'time'"
    assert err == f"monodrift: read 3,000 rows of column 'level', {span}\n"
    assert result == pytest.approx(
        {"key": None, "column": "level", "skipped": 0, "rate_per": "reading", **estimate(RISING).to_dict()}
    )


def test_skips_are_reported(index):
    _, [result], err = index(["time,level\n", *ROWS, f"{TIMES[-1]},-200\n", f"{TIMES[-1]},\n"], "--missing", "-200")
    assert (result["n"], result["skipped"]) == (3000, 2)
    assert "skipped 2 of 3,002 rows" in err


@pytest.mark.parametrize(
    ("options", "size", "groups"),
    [
        (["--group-size", 1], 1, None),
        (["--group-size", 7], 7, None),
        (["--alpha", 0.4], 121, 24),
        (["--alpha", 1], 1, None),
    ],
)
@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize("timed", [[], ["--time", "time"]], ids=["by row", "by time"])
def test_the_grouped_index_is_the_papers(index, options, size, groups, order, timed):
    _, [result], _ = index(["time,level\n", *ROWS[::order]], *options, *timed)
    assert result["grouped_index"] == pytest.approx(papers_index(RISING, size, groups), abs=1e-12)
    assert (result["group_size"], result["n"]) == (size, 3000)


def test_alpha_works_on_a_pipe(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.StringIO("\n".join(map(str, RISING[:1000]))))
    assert main(["index", "-", "--alpha", str(1 / 3), "--format", "jsonl"]) == 0
    assert json.loads(capsys.readouterr().out)["grouped_index"] == pytest.approx(papers_index(RISING, 100, 10))


def test_newest_first_gives_the_same_result_and_says_so(index):
    _, reversed_results, err = index(["time,level\n", *ROWS[::-1]])
    assert reversed_results == index(["time,level\n", *ROWS])[1]
    assert "newest first" in err


def test_shuffled_rows_are_sorted_by_a_named_time(index):
    lines = ["time,level\n", *np.random.default_rng(0).permutation(ROWS)]
    assert index(lines, "--time", "time")[1][0]["state"] == "rising"
    assert "order of the rows" not in index(lines, "--time", "time")[2]
    assert "order of the rows" in index(lines, "--time", "time", "--group-size", 10)[2]


def keyed(up="up", down="down"):
    return ["k,v\n", *(f"{up},{value}\n{down},{-value}\n" for value in RISING)]


def test_one_verdict_for_each_key(index):
    _, results, _ = index([*keyed(), "dead,unavailable\n"], "--key", "k", "--alpha", 0.4)
    assert [(r["key"], r["state"], r["n"], r["skipped"]) for r in results] == [
        ("up", "rising", 3000, 0),
        ("down", "falling", 3000, 0),
        ("dead", "warming", 0, 1),
    ]
    expected = papers_index(RISING, 121, 24)
    assert [r["grouped_index"] for r in results] == pytest.approx([expected, 1 - expected, None])


def test_keys_cannot_drive_the_terminal(index):
    _, out, _ = index(keyed(up="\x1b[2Jup", down='"two\nlines"'), "--key", "k", text=True)
    assert [line.split(",")[0].split(": ")[:2] for line in out.splitlines()] == [
        ["\\x1b[2Jup", "rising"],
        ["two\\nlines", "falling"],
    ]


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (ROWS, ["--group-size", 0], "--group-size must be"),
        (ROWS, ["--alpha", "nan"], "--alpha must be"),
        (ROWS, ["--alpha", 0.5, "--group-size", 3], "not allowed with"),
        (ROWS, ["--plot", "picture.doc"], ".png"),
        (ROWS, ["--plot", "nowhere/picture.png"], "no folder"),
        (["t,v\n1,NaN\n2,NaN\n"], [], "v has no readings; skipped 2"),
        (["k,v\n", *(f"k{n},1\n" for n in range(10_001))], ["--key", "k"], "limit of 10,000"),
    ],
    ids=lambda case: ascii(case)[:30],
)
def test_refusals_are_one_line(index, lines, options, message):
    code, results, err = index(lines, *options)
    assert (code, results, err.count("\n")) == (2, [], 1)
    assert message in err


def test_a_plot_for_each_key_stays_in_its_folder(index, tmp_path):
    assert index(keyed(up="../a$", down="..:a$"), "--key", "k", "--plot", tmp_path / "p.png")[0] == 0
    drawn = sorted(tmp_path.glob("*.png"))
    assert [picture.name for picture in drawn] == ["p-1-_a_.png", "p-2-_a_.png"]
    assert all(picture.read_bytes().startswith(b"\x89PNG") for picture in drawn)


def test_a_plot_has_a_limit(index, tmp_path, monkeypatch):
    monkeypatch.setattr(pictures, "MOST_READINGS", 2999)
    code, _, err = index(ROWS, "--plot", tmp_path / "p.png")
    assert code == 2
    assert "limited to 2,999 readings" in err


def test_a_plot_without_matplotlib_names_the_extra(index, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.backend_bases", None)
    code, _, err = index(ROWS, "--plot", tmp_path / "p.png")
    assert code == 2
    assert '".[plot]"' in err


def test_progress_is_drawn_on_a_terminal_only_and_wiped(index, monkeypatch):
    monkeypatch.setattr(progress, "_REDRAW_SECONDS", 0)
    assert "\r" not in index(ROWS)[2]
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    *_, last, wiped, rest = index(ROWS)[2].split("\r")
    assert last.endswith("100%  3,000 rows")
    assert (wiped, rest[:15]) == (" " * len(last), "monodrift: read")


def test_shuffled_rows_follow_an_obvious_time(index):
    _, results, err = index(["time,level\n", *np.random.default_rng(0).permutation(ROWS)])
    assert results == index(["time,level\n", *ROWS], "--time", "time")[1]
    assert "taken by the times in column 'time'" in err
    assert "from 2024-01-01 00:00:00 to 2024-01-03 01:59:00" in err


def test_parts_in_the_wrong_order_are_pointed_out(index):
    assert "to sort them, give --time time" in index(["time,level\n", *ROWS[1500:], *ROWS[:1500]])[2]
    assert "to sort them, give --time time" not in index(["time,level\n", *ROWS[::-1]])[2]


WIDE = ["n,Inlet (°C),温度,Dead\n", *(f"{n},{value},{-value},NaN\n" for n, value in enumerate(RISING))]


def test_every_measurement_gets_a_row_of_a_table(index):
    _, out, _ = index(WIDE, text=True)
    header, *rows = out.replace("温度", "wide").splitlines()
    assert [row[: header.index("level")].split() for row in rows] == [
        ["Inlet", "(°C)", "rising"],
        ["wide", "falling"],
        ["Dead", "no", "readings"],
    ]
    assert {len(row) for row in rows} == {len(header)}


@pytest.mark.parametrize("options", [["--value", "inlet", "--value", "3"], ["--value", "inlet,温度"]])
def test_several_values_give_what_each_gives_alone(index, options):
    alone = [index(WIDE, "--value", name)[1][0] for name in ("inlet", "温度")]
    assert index(WIDE, *options)[1] == alone
    assert [result["column"] for result in alone] == ["Inlet (°C)", "温度"]
    assert index(WIDE, "--value", "inlet", text=True)[1].endswith("in column 'Inlet (°C)'\n")


@pytest.mark.filterwarnings("error")
def test_one_sheet_and_one_notice_for_what_the_font_lacks(index, tmp_path):
    lines = [WIDE[0].replace("温度", "\U00013000\U00013001"), *WIDE[1:]]
    code, _, err = index(lines, "--plot", tmp_path / "p.svg")
    assert (code, err.count("font"), [path.name for path in tmp_path.glob("*.svg")]) == (0, 1, ["p.svg"])
    assert (tmp_path / "p.svg").read_text().count('id="axes_') == 2


def test_an_unknown_zone_is_refused(index):
    code, _, err = index(ROWS, "--timezone", "Berlin")
    assert code == 2
    assert "Europe/Berlin" in err


def test_shuffled_seconds_are_followed_but_durations_are_not(index):
    order = np.random.default_rng(0).permutation(3000)
    assert index(["t,level\n", *(f"{n},{RISING[n]}\n" for n in order)])[1][0]["state"] == "rising"
    results = index(["ms,level\n", *(f"{n},{x}\n" for n, x in zip(order, RISING, strict=True))])[1]
    assert {each["column"]: each["state"] for each in results} == {"ms": "flat", "level": "rising"}


def test_the_span_is_that_of_the_rows_with_times(index):
    err = index(["time,level\n", ",1\n", *ROWS, ",1\n"])[2]
    assert "from 2024-01-01 00:00:00 to 2024-01-03 01:59:00" in err


def test_a_logs_level_is_no_part_of_a_name(index):
    levels = ("INFO", "INFO", "WARN")
    lines = [f"[{time}] {levels[n % 3]} Pressure: {RISING[n]} hPa\n" for n, time in enumerate(TIMES)]
    assert [(result["column"], result["n"]) for result in index(lines)[1]] == [("Pressure", 3000)]


def test_a_training_run_goes_by_its_steps(index):
    lines = ["epoch,step,loss\n", *(f"{n // 100},{50 * n},{-value}\n" for n, value in enumerate(RISING))]
    _, out, err = index(lines, text=True)
    assert (out.count("\n"), out[:7], " a reading" in out) == (1, "falling", True)
    assert err.splitlines() == [
        "monodrift: read 3,000 rows of column 'loss', from 0 to 149,950 by column 'step'",
        "monodrift: left out 1 column: 1 'epoch' (a counter); --value can name any that holds numbers",
    ]


def test_what_was_left_out_and_guessed_is_said_at_the_end(index):
    rows = (f"24-03-14 10:{n:02},{n},3.7\n" for n in range(60))
    err = index(["Boiler room\n", "time,value,battery\n", *rows, "# end\n"])[2]
    assert "left out 2 lines: 1 above the readings, 1 commented out" in err
    assert "3 'battery' (as 'value' is the default); --value can name" in err
    assert "with the year last" in err


def test_columns_show_their_strength_and_can_be_sorted_by_it(tmp_path):
    noise, ramp = np.random.default_rng(0).normal(size=(3, 500)), np.linspace(0, 1, 500)
    columns = {"idle": noise[0], "faint": noise[1] + 3 * ramp, "clear": noise[2] - 20 * ramp}
    (tmp_path / "a.csv").write_text(",".join(columns) + "\n" + lines_of(*columns.values()))
    head, *rows = (line.split() for line in command("index", tmp_path / "a.csv", "--sort", "strength").out.splitlines())
    assert (head[-2], [row[0] for row in rows]) == ("strength", ["clear", "faint", "idle"])
    assert [float(row[-2]) for row in rows] == pytest.approx([0.97, 0.43, 0], abs=0.06)
