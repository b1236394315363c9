"""Pipes, followed files, and resuming."""

import gzip
import json
import os
import sys
import threading
from itertools import islice

import pytest

from monodrift.adapters._files import InputError, Reader, ReadOptions

MOST_IDLE_BATCHES = 25


def numbered(start, stop):
    return "".join(f"{n},{n}.5\n" for n in range(start, stop))


def halves(start, stop):
    return [n + 0.5 for n in range(start, stop)]


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def next_values(batches, count=1):
    values = []
    for batch in islice(batches, MOST_IDLE_BATCHES):
        values += batch.values.tolist()
        if len(values) >= count:
            break
    return values


def is_idle(batches):
    return not any(len(batch) for batch in islice(batches, 2))


@pytest.fixture
def pipe(monkeypatch):
    """Standard input's other end."""
    read_end, write_end = os.pipe()
    with open(read_end) as stdin, open(write_end, "wb", buffering=0) as writer:
        monkeypatch.setattr(sys, "stdin", stdin)
        before = set(threading.enumerate())
        yield writer
        # A reader's thread that outlived its pipe would read the next test's, which gets the same descriptor.
        writer.close()
        for thread in set(threading.enumerate()) - before:
            thread.join(10)


@pytest.mark.parametrize(
    ("header", "form"), [("", "{}\n"), ("t,v\n", "7,{}\r\n"), ("", '{{"v": {}}}\n'), ("[\n", '{{"v":\n {}}},')]
)
def test_a_live_pipe_delivers_each_row_as_it_comes(pipe, header, form):
    batches = iter(Reader("-", live=True))
    pipe.write(header.encode())
    assert len(next(batches)) == 0
    for value in (1, 2):
        pipe.write(form.format(value).encode())
        assert next_values(batches) == [value]
    pipe.close()
    assert all(len(batch) == 0 and batch.position is None for batch in batches)


def test_a_greeting_is_not_taken_for_the_first_row(pipe):
    batches = iter(Reader("-", live=True))
    pipe.write(b"Logger 2 ready\n")
    assert is_idle(batches)
    pipe.write(b"20.5\n")
    assert next_values(batches) == [20.5]


def test_one_row_does_not_make_later_untimed_ones_settings(pipe):
    batches = iter(Reader("-", ReadOptions(key="k"), live=True))
    pipe.write(b"time,k,v\n2024-03-13 10:00,a,1\n")
    assert next_values(batches) == [1]
    pipe.write(b",b,2\n")
    assert next_values(batches) == [2]


def test_tables_that_alternate_on_a_live_pipe(pipe):
    batches = iter(Reader("-", ReadOptions(value="tps"), live=True))
    for value in (1.5, 2.5):
        pipe.write(f"avg-cpu:  %user  %idle\n  5.0  95.0\n\nDevice  tps  kB/s\nsda  {value}  3.0\n\n".encode())
        assert next_values(batches) == [value]


def test_an_unknown_column_on_a_live_pipe_is_refused_at_the_first_row(pipe):
    pipe.write(b"t,v\n1,2\n")
    with pytest.raises(InputError, match="no column 'level'"):
        next_values(iter(Reader("-", ReadOptions(value="level"), live=True)))


def test_a_compressed_pipe_settles_day_order_from_later_rows(pipe):
    pipe.write(gzip.compress(b"time,v\n" + b"01/02/2024,1\n" * 50_000 + b"13/02/2024,1\n"))
    pipe.close()
    batches = [batch for batch in Reader("-", ReadOptions(times="required")) if len(batch)]
    assert sum(map(len, batches)) == 50_001
    assert str(batches[0].times[0]).startswith("2024-02-01")


def test_following_waits_for_the_rest_of_a_line(log):
    log.write_text("t,v\n" + numbered(0, 3) + "3,3")
    batches = iter(Reader(log, follow=True))
    assert next_values(batches, 3) == halves(0, 3)
    assert is_idle(batches)
    append(log, ".5\n")
    assert next_values(batches) == [3.5]


def test_following_an_empty_file(log):
    log.touch()
    batches = iter(Reader(log, follow=True))
    assert is_idle(batches)
    append(log, "4\n")
    assert next_values(batches) == [4]


@pytest.mark.parametrize("header", ["t,v\n", ""])
def test_following_through_rotation_loses_nothing(log, header):
    notices = []
    log.write_text("t,v\n" + numbered(0, 3))
    batches = iter(Reader(log, ReadOptions(value="v"), follow=True, notify=notices.append))
    assert next_values(batches, 3) == halves(0, 3)
    old = log.rename(log.with_suffix(".1"))
    assert is_idle(batches)
    log.touch()
    assert is_idle(batches)
    append(old, numbered(3, 5))
    append(log, header + numbered(5, 7))
    assert next_values(batches, 4) == halves(3, 7)
    assert "replaced" in notices[0]


@pytest.mark.parametrize("count", [1, 20], ids=["shorter", "already longer"])
def test_following_through_truncation(log, count):
    notices = []
    log.write_text("t,v\n" + numbered(0, 5) + "5,5")
    batches = iter(Reader(log, follow=True, notify=notices.append))
    assert next_values(batches, 5) == halves(0, 5)
    log.write_text(numbered(50, 50 + count))
    assert next_values(batches, count) == halves(50, 50 + count)
    assert "truncated" in notices[0]


SAVERS = {
    "plain": str.encode,
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saver", SAVERS)
@pytest.mark.parametrize("count", [3, 12_000])
def test_resuming_from_any_batch_of_a_grown_file_counts_each_row_once(read, saver, count):
    first = read(SAVERS[saver]("# note\nt,v\n" + numbered(0, count)), live=True)
    grown = SAVERS[saver]("# note\nt,v\n" + numbered(0, count + 5))
    for batch in first.batches:
        done = batch.rows[-1]
        rest = read(grown, live=True, resume=json.loads(json.dumps(batch.position)))
        assert (rest.values, rest.rows[0], rest.notices) == (halves(done, count + 5), done + 1, "")
    assert read(None, resume=rest.position).values == []


@pytest.mark.parametrize("rows", [(0, 2), (7, 3007), (7, 9000)], ids=["truncated", "as long", "longer"])
def test_resuming_another_file_starts_at_the_top_and_says_so(read, rows):
    position = read("t,v\n" + numbered(0, 3000)).position
    result = read("t,v\n" + numbered(*rows), resume=position)
    assert result.values == halves(*rows)
    assert "from the top" in result.notices


@pytest.mark.parametrize("content", ["", "t,v\n"])
def test_resuming_a_log_that_has_no_rows_yet(read, content):
    assert read(content, resume=read("t,v\n" + numbered(0, 3)).position).values == []


def test_resuming_while_following(log, read):
    batches = iter(Reader(log, follow=True, resume=read("t,v\n" + numbered(0, 9000)).position))
    assert is_idle(batches)
    append(log, numbered(9000, 9001))
    assert next_values(batches) == [9000.5]


def test_resuming_around_an_unfinished_last_line(read):
    whole, last = read("t,v\n" + numbered(0, 3) + "3,3").batches
    assert (whole.unfinished, last.unfinished, last.values.tolist()) == (False, True, [3])
    grown = "t,v\n" + numbered(0, 5)
    assert read(grown, resume=whole.position).values == [3.5, 4.5]
    after = read(grown, resume=last.position)
    assert after.values == [4.5]
    assert "half written" in after.notices


def test_resuming_remembers_how_many_midnights_have_passed(read):
    content = "time,v\n23:00,1\n01:00,2\n"
    assert read(content + "02:00,3\n", resume=read(content).position).times == [26 * 3600]


def test_a_cell_with_line_breaks_may_straddle_batches(read):
    content = "n,note,v\n" + "".join(f'{n},"a\n1,b,2\nc",{n}.5\n' for n in range(5000))
    whole = read(content, live=True)
    assert whole.values == halves(0, 5000)
    for batch in whole.batches:
        assert read(None, resume=batch.position).values == halves(batch.rows[-1], 5000)


@pytest.mark.parametrize("gaps", [2, 50, 6000])
def test_times_may_be_missing_until_the_first_fix(read, gaps):
    result = read("fix,v\n" + "-,1.25\n" * gaps + "".join(timed(range(10))), time="1", times="required")
    assert (result.values[gaps:], result.reader.tally.reasons) == (halves(0, 10), {"without a readable time": gaps})


def timed(seconds):
    return [f"2025-06-20 08:00:{n:02},{n}.5\n" for n in seconds]


def one_by_one(pipe, lines, **options):
    """The readings that have a date, of lines that each come after a pause."""
    reader = Reader("-", ReadOptions(lenient=True, **options), live=True)
    batches, found = iter(reader), []
    for line in lines[:3]:
        pipe.write(line.encode())
        found += islice(batches, 3)
    pipe.write("".join(lines[3:]).encode())
    pipe.close()
    dated = [batch for batch in [*found, *batches] if len(batch) and batch.times is not None]
    return [
        value
        for batch in dated
        for value, time in zip(batch.values.tolist(), batch.times.tolist(), strict=True)
        if getattr(time, "second", None) == value - 0.5
    ]


@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize("bad", ["7.25\n", "0 08:00:00,7.25\n", "2025-06-20 0\n", "soon,7.25\n"])
def test_a_bad_line_at_the_start_of_a_pipe_costs_no_other(pipe, bad, place):
    lines = timed(range(8))
    lines.insert(place, bad)
    assert one_by_one(pipe, lines) == halves(0, 8)


@pytest.mark.parametrize("bad", ["-,7.25\n", "2025-06-20 07:59:59,1,2,3\n", "2025-06-20 07:59:59\n"])
def test_nor_does_one_under_a_header(pipe, bad):
    assert one_by_one(pipe, [f"time,v\n{bad}", *timed(range(8))], value="v") == halves(0, 8)


@pytest.mark.parametrize("bad", ["{\n", '00, "v": 7.25}\n', '{"ts": "-", "v": 7.25}\n'])
def test_nor_one_of_json(pipe, bad):
    records = [json.dumps({"ts": f"2025-06-20 08:00:{n:02}", "v": n + 0.5}) + "\n" for n in range(8)]
    assert one_by_one(pipe, [bad, *records]) == halves(0, 8)


@pytest.mark.parametrize("torn", ["7.25", "0:00,7.25", "6-20 07:59:59,7.25"])
def test_the_end_of_a_torn_line_is_no_header(read, torn):
    result = read(f"{torn}\n" + "".join(timed(range(8))))
    assert (result.reader.value_name, result.values[-8:]) == ("column 2", halves(0, 8))
