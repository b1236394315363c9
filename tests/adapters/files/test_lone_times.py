import pytest

NOTICE = "the times are on lines of their own"


@pytest.mark.parametrize("time", ["2025-06-20 08:00:{:02}", "Fri Jun 20 08:00:{:02} UTC 2025", "08:00:{:02} AM"])
@pytest.mark.parametrize("rows", ["{}.5\n", "{}.5,7,7\n", "Queue  depth  wait  lost\nmail   {}.5   7   7\n\n"])
def test_a_time_above_each_round_is_no_bad_row(read, time, rows):
    result = read("".join(f"{time.format(n)}\n{rows.format(n % 9)}" for n in range(30)), wide=True)
    assert next(iter(result.series.values())) == [n % 9 + 0.5 for n in range(30)]
    assert (result.reader.tally.reasons, result.reader.tally.left_out["with a time alone"]) == ({}, 30)
    assert NOTICE in result.notices


def test_a_row_that_could_be_read_as_one_time_is_a_row(read):
    result = read("time,v\n" + "".join(f"08:00:{n:02},5\n" for n in range(30)))
    assert (result.values, result.notices) == ([5] * 30, "")
