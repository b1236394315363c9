"""Threads that share a monitor or a fleet. Where their order cannot matter, the answer is one thread's."""

import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import numpy as np
import pytest
from signals import noisy

from monodrift import Fleet, Monitor

VALUES = noisy(30 * np.sin(np.arange(1500) / 40)).tolist()


@pytest.fixture(autouse=True)
def _switching_often():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


def together(*jobs):
    with ThreadPoolExecutor(len(jobs)) as pool:
        return [future.result() for future in [pool.submit(job) for job in jobs]]


@pytest.mark.parametrize("window", [100, "100s"])
def test_threads_that_update_one_key_give_what_one_thread_would(window):
    """Whichever thread converts the clock takes its next time, and that is done within its turn."""
    fleet, ticks = Fleet(window, limit=0.5), iter(range(10**6))

    class Clock(int):
        def __float__(self):
            return float(next(ticks))

    def feed():
        return [alert for _ in range(1000) if (alert := fleet.update("tank", 1.0, Clock()))]

    together(feed, feed, feed)
    alone = Monitor(window, limit=0.5)
    alone.update_many([1.0] * 3000, np.arange(3000.0))
    assert fleet["tank"].to_bytes() == alone.to_bytes()


def test_no_reading_is_lost_when_their_times_race():
    fleet = Fleet("100s")

    def one_by_one():
        for t, x in enumerate(VALUES):
            fleet.update("tank", x, float(t))

    def in_batches():
        for start in range(0, len(VALUES), 50):
            fleet.update_many("tank", VALUES[start : start + 50], range(start, start + 50))

    together(one_by_one, one_by_one, in_batches)
    assert fleet["tank"].n + fleet["tank"].late == 3 * len(VALUES)


def test_a_reader_sees_only_what_lies_between_two_updates():
    monitor, twin = Monitor(100), Monitor(100)

    def look():
        return [(monitor.estimate(), Monitor.from_bytes(monitor.to_bytes()))[1] for _ in range(60)]

    _, copies = together(lambda: [monitor.update(x) for x in VALUES], look)
    for copy in copies:
        twin.update_many(VALUES[twin.n : copy.n])
        assert copy.to_bytes() == twin.to_bytes()


def test_a_fleet_is_saved_listed_and_advanced_while_keys_are_added():
    fleet = Fleet("1h")

    def add():
        for key in range(150):
            fleet.update(key, 1.0, 0.0)

    def look():
        return [(fleet.advance(1.0), dict(fleet.items()), Fleet.from_bytes(fleet.to_bytes()))[2] for _ in range(8)]

    *_, copies = together(add, add, look)
    assert all(list(copy) == list(range(len(copy))) for copy in copies)
    assert [monitor.n for monitor in fleet.values()] == [2] * 150


def test_the_limit_on_keys_holds():
    fleet = Fleet(max_keys=40)

    def add(start):
        with pytest.raises(ValueError, match="limit of 40"):
            list(map(fleet.update, range(start, start + 50), VALUES))

    together(lambda: add(0), lambda: add(100), lambda: add(200))
    assert len(fleet) == 40


@pytest.mark.parametrize("call", ["to_bytes", "update"])
def test_a_signal_handler_may_read_in_the_middle_of_an_update_but_not_write(call):
    monitor, got = Monitor(100), []

    class Interrupted(datetime):
        def utcoffset(self):
            signal.raise_signal(signal.SIGINT)

    handlers = {"to_bytes": lambda *_: got.append(monitor.to_bytes()), "update": lambda *_: monitor.update(2.0)}
    before = signal.signal(signal.SIGINT, handlers[call])
    try:
        if call == "update":
            with pytest.raises(RuntimeError, match="inside one of its own calls"):
                monitor.update(1.0, Interrupted(2026, 1, 1))
        else:
            monitor.update(1.0, Interrupted(2026, 1, 1))
            assert got == [Monitor(100).to_bytes()]
    finally:
        signal.signal(signal.SIGINT, before)
    assert together(lambda: monitor.update(3.0)) == [None]  # the turn has been given up
