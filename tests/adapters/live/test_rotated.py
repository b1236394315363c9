"""A log that is rotated while the watcher is down, against the same rows in one file. All simulated."""

import gzip
import os

import pytest
from watching import Watcher, lines_of, watch, zigzag

HEADER, VALUES = "time,level\n", zigzag(1200)
OPTIONS = ("--window", "100s", "--expect", "rising")


def rows(start, stop):
    return lines_of(range(start, stop), VALUES[start:stop])


@pytest.fixture
def log(tmp_path):
    return tmp_path / "live.csv"


@pytest.fixture
def run(log):
    return lambda: watch(log, *OPTIONS, "--state", log.with_name("state"))


@pytest.fixture
def expected(tmp_path):
    (tmp_path / "whole.csv").write_text(HEADER + rows(0, 1200))
    return watch(tmp_path / "whole.csv", *OPTIONS).alerts


def write(path, text, at):
    path.write_bytes(gzip.compress(text.encode()) if path.suffix == ".gz" else text.encode())
    os.utime(path, (at, at))


@pytest.mark.parametrize("header", [HEADER, ""])
@pytest.mark.parametrize(
    "names",
    [
        ("live.csv.2", "live.csv.1"),
        ("live.csv.3.gz", "live.csv.2.gz", "live.csv.1"),
        ("live.csv.11", "live.csv.10", "live.csv.9"),
        ("live-2024-01-30.csv", "live-2024-01-31.csv", "live-2024-02-01.csv"),
        ("live.csv.1", "live.csv.0"),
    ],
)
def test_the_copies_are_read_in_order_and_an_older_one_is_not(log, run, expected, names, header):
    older, begun, *later = (log.with_name(name) for name in names)
    log.write_text(HEADER + rows(0, 200))
    first = run()
    write(older, HEADER + "0,999\n" * 300, 1000)
    write(begun, HEADER + rows(0, 500).rstrip(), 2000)
    for copy in later:
        write(copy, header + rows(500, 800), 3000)
    log.write_text(header + rows(800 if later else 500, 1200))
    second = run()
    assert first.alerts + second.alerts == expected
    assert "1,000 readings (1,200 with the saved state)" in second.err
    assert ("lost" in second.err, "skipped" in second.err, "rotated" in run().err) == (False, False, False)


def test_a_backup_is_not_read_and_a_copy_of_another_name_is_told_of(log, run):
    log.write_text(HEADER + rows(0, 200))
    run()
    write(log.with_name("live.csv.bak"), HEADER + rows(0, 250), 1000)
    log.write_text(HEADER + rows(0, 300))
    assert "rotated" not in run().err
    write(log.with_name("live.csv.1"), HEADER + rows(0, 400), 2000)
    write(log.with_name("live-2.csv"), HEADER + rows(900, 1000), 3000)
    log.write_text(HEADER + rows(400, 500))
    outcome = run()
    assert ("(500 with the saved state)" in outcome.err, "live-2.csv may be lost" in outcome.err) == (True, True)


def test_without_its_copy_the_file_is_read_from_the_top_with_a_notice(log, run):
    log.write_text(HEADER + rows(0, 200))
    run()
    write(log.with_name("live.csv.1"), HEADER + rows(300, 400), 2000)
    log.write_text(HEADER + rows(400, 500))
    assert "may have been lost" in run().err


def test_a_writer_that_still_has_the_old_file_is_followed_until_it_moves_on(log, run, expected):
    log.write_text(HEADER + rows(0, 200))
    first, middle = run(), rows(200, 700)
    with log.open("a") as writer:
        log.rename(log.with_name("live.csv.1"))
        log.touch()
        writer.write(middle[:2003])
        writer.flush()
        with Watcher(log, "--follow", "--state", log.with_name("state")) as watcher:
            watcher.until(lambda: watcher.alerts)
            writer.write(middle[2003:])
            writer.flush()
            log.write_text(HEADER + rows(700, 1200))
            watcher.until(lambda: len(first.alerts + watcher.alerts) >= len(expected))
            assert first.alerts + watcher.stop().alerts == expected


def test_a_copy_that_was_read_to_its_end_and_a_new_file_without_rows_are_no_fault(log, run, expected):
    log.write_text(HEADER + rows(0, 200))
    first = run()
    log.rename(log.with_name("live.csv.1"))
    log.write_text(HEADER)
    assert run().code == 0
    log.with_name("live.csv.1").rename(log.with_name("live.csv.2"))
    log.with_name("live.csv.1").write_text(HEADER + rows(200, 700))
    log.write_text(HEADER + rows(700, 1200))
    assert first.alerts + run().alerts == expected
