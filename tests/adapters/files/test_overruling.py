"""The flags that overrule a guess, and the refusals that name them."""

import json
from datetime import date, datetime, timedelta

import pytest

from monodrift.adapters._cli import main
from monodrift.adapters._files import InputError, ReadOptions
from monodrift.adapters._files.text.skipping import without_top

ROWS = "".join(f"2024-03-13 10:{n:02},{n}.5\n" for n in range(40))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("time,v\n" + ROWS, {"value": "level"}, "read as a table, since .*--header-row, --skip-rows.*--input-format"),
        ("m,a=b v=1\n" * 3, {"value": "level"}, "read as line protocol, since .*--input-format"),
        ("t,v\n" + "12h30,1\n" * 3, {"time": "t"}, "'12h30'.*--time-format"),
        ("time,v\n" + ROWS, {"time": "time", "time_format": "%d.%m"}, "does not fit --time-format '%d.%m'"),
        ("time,v\n" + ROWS, {"time_format": "%d/%m"}, "fits no column; name one with --time"),
        ("\ntime,v\n" + ROWS, {"header_row": (1,)}, "line 1 is blank"),
        ("1 2\n", {"header_row": (1, 2)}, "no rows under the header"),
        (ROWS, {"skip_rows": 40}, "empty after --skip-rows"),
        (ROWS, {"input_format": "parquet"}, "not a Parquet file"),
        (ROWS, {"input_format": "json"}, "no record.*--input-format says so"),
        (b"PAR1\x15abc", {"input_format": "table"}, "is a Parquet file: leave out --input-format"),
        ('[{"bn": "a", "v": 1, "scale_": 10}]', {}, "'scale_'.*must be understood"),
        ('{"status": "error", "errorType": "bad_data", "error": "parse error"}', {}, "the error 'parse error'"),
    ],
    ids=lambda case: ascii(case)[:30],
)
def test_a_refusal_names_its_cause_and_the_flag(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("size", [1, 2, 3, 100])
def test_lines_are_skipped_however_they_arrive(end, size):
    data = end.join(["title", "", "a,b", "units", "1,2", ""]).encode()
    chunks = (data[at : at + size] for at in range(0, len(data), size))
    kept = b"".join(without_top(chunks, ReadOptions(header_row=(3,), skip_rows=4)))
    assert kept.decode() == end.join(["", "", "a,b", "", "1,2", ""])


def test_two_header_rows(read):
    content = "time,Tank\n,level\n" + ROWS
    assert read(content, header_row=(1, 2)).reader.value_name == "Tank level"


def test_a_log_can_be_read_as_a_table(read):
    assert read("a: 1 b: 2\n" * 3, input_format="table", wide=True).series == {"column 2": [1] * 3, "column 4": [2] * 3}


def test_a_pattern_is_followed_in_a_long_file(read):
    times = [datetime(2024, 3, 13) + timedelta(seconds=7 * n) for n in range(8000)]
    content = "at,v\n" + "".join(f"{time:%Y-%m-%d %H:%S:%M},1\n" for time in times)
    assert read(content, time_format="%Y-%m-%d %H:%S:%M").times == times


def test_the_year_comes_first_if_rows_far_below_show_it(read):
    times = [datetime(2023, 3, 20) + timedelta(seconds=10 * n) for n in range(9000)]
    assert read("at,v\n" + "".join(f"{time:%y.%m.%d %H:%M:%S},1\n" for time in times), live=True).times == times
    assert read(None, day_first=True).times[0] == datetime(2020, 3, 23)


def test_dates_without_a_year_are_not_put_in_the_future(read):
    days = [date.today() + timedelta(days=n) for n in (-2, 20)]
    for day, start in zip(days, [days[0].year, days[1].year - 1], strict=True):
        result = read(f"time,v\n{day.replace(day=min(day.day, 28)):%d %b} 10:00,1\n")
        assert (result.times[0].year, f"start in {start}" in result.notices) == (start, True)
    assert read("time,v\n28 Feb 10:00,1\n29 Feb 10:00,2\n").times[1].day == 29


def test_an_unclear_day_without_a_year_is_guessed_and_said(read):
    result = read("time,v\n03/04 23:00,1\n03/05 01:00,2\n", year=2023, times="required")
    assert (result.times[1], "with the month first" in result.notices) == (datetime(2023, 3, 5, 1), True)


@pytest.mark.parametrize(
    "flags",
    [
        ["--header-row", "x"],
        ["--header-row", "1,2,3"],
        ["--skip-rows", "-1"],
        ["--time-format", "yyyy-mm-dd"],
        ["--time-format", "%Y %Q"],
        ["--time-format", "%d %d"],
        ["--year", "24"],
        ["--input-format", "xml"],
    ],
    ids=" ".join,
)
def test_a_bad_flag_is_refused(log, capsys, flags):
    log.write_text(ROWS)
    assert main(["index", str(log), *flags]) == 2
    assert f"argument {flags[0]}" in capsys.readouterr().err


def test_a_watch_keeps_the_flags_in_its_state(log, tmp_path, capsys):
    rows = [f"{n:02}h of 13/03,{n}\n" for n in range(24)]
    command = ["watch", str(log), "--state", str(tmp_path / "state"), "--window", "1d"]
    log.write_text("".join(["1,2\n", "at,v\n", *rows[:20]]))
    assert main([*command, "--header-row", "2", "--time-format", "%Hh of %d/%m", "--year", "2024"]) == 0
    log.write_text("".join(["1,2\n", "at,v\n", *rows]))
    assert main(command) == 0
    assert "read 4 rows of column 'v', from 2024-03-13 20:00:00" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "before", "column"),
    [
        (
            ",Inlet,Outlet\ntime,temp,\n" + ROWS.replace("\n", ",1\n"),
            {"names": ["time", "temp", ""], "value": "temp"},
            "temp",
        ),
        ("time,volts,state\n" + ROWS.replace("\n", ",1\n"), {"value": "state"}, "state"),
    ],
    ids=["one line of a header", "a status code"],
)
def test_a_resumed_file_keeps_the_column_of_an_earlier_release(read, content, before, column):
    position = read(content, value="2").position | before
    assert read(content + "2024-03-13 11:00,7,7\n", resume=position).reader.value_names == [column]


def test_a_resumed_file_keeps_a_count_that_was_its_time(read):
    content = "epoch,loss\n" + "".join(f"{n},2.5\n" for n in range(9))
    position = read(content, time="epoch").position
    assert read(content + "9,2.5\n", resume=position, times="required").times == [9]


def test_a_null_key_is_left_out_of_a_long_file_too(read):
    content = "".join(json.dumps({"id": None if n % 1000 == 999 else "a", "v": n}) + "\n" for n in range(9000))
    result = read(content, key="id")
    assert (list(result.series), result.reader.tally.reasons) == (["a"], {"without a key": 9})


def test_a_long_footer_with_numbers_is_not_the_table(read):
    result = read("time,v\n" + ROWS + "".join(f"Event: the door was opened {n} times\n" for n in range(300)))
    assert result.values == [n + 0.5 for n in range(40)]
    assert "left out 300 lines: 300 without a time" in result.reader.overview()
