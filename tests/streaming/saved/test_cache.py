"""A release whose statistics differ discards the cache. The independent answer is a monitor that was never saved."""

import numpy as np
import pytest
from incident_fixtures import INCIDENTS
from release_fixtures import TIMES
from resealing import fields_of, resealed
from signals import noisy, story, through

from monodrift import Monitor


def without_cache(monitor, *parts):
    def outdate(fields):
        for part in parts or fields["cache"]:
            fields["cache"][part] = {"version": 0, "of another release": [1, 2]}

    return Monitor.from_bytes(resealed(monitor.to_bytes(), outdate))


def saved_along_the_way(name, every=37):
    options, values, _ = INCIDENTS[name]
    monitor = Monitor(**options)
    for stop in range(every, 1700, every):
        monitor.update_many(values[stop - every : stop], TIMES[stop - every : stop])
        yield monitor.with_options(), values[stop:], TIMES[stop:]


@pytest.mark.parametrize("name", INCIDENTS)
def test_counts_state_history_and_what_was_told_are_kept(name):
    for monitor, _, _ in saved_along_the_way(name):
        rebuilt = without_cache(monitor)
        assert (rebuilt.n, rebuilt.skipped, rebuilt.state) == (monitor.n, monitor.skipped, monitor.state)
        old, new = fields_of(monitor.to_bytes()), fields_of(rebuilt.to_bytes())
        assert new["told"]["incidents"]["reported"] == old["told"]["incidents"]["reported"]
        assert new["told"]["rulebook"] == old["told"]["rulebook"]
        assert new["facts"]["history"]["until"] >= old["facts"]["history"]["until"]
        assert new["arrays"]["history.value"] >= old["arrays"]["history.value"]


@pytest.mark.parametrize("name", INCIDENTS)
def test_nothing_is_repeated_or_invented_and_each_incident_closes(name):
    for monitor, values, times in saved_along_the_way(name):
        found = [alert.kind for alert in without_cache(monitor).update_many(values, times)]
        expected = [alert.kind for alert in monitor.update_many(values, times)]
        # The told state stands for a while, in which a brief one may pass unsaid.
        assert [kind for kind in found if kind != "drift"] == [kind for kind in expected if kind != "drift"]
        assert len(expected) - 2 <= len(found) <= len(expected)


@pytest.mark.parametrize("seed", range(10))
def test_a_saved_verdict_stands_for_a_while_although_its_move_is_over(seed):
    values = noisy(through((0, 0), (1000, 0), (1001, 2), (1021, 2), (1022, 0), (3000, 0)), seed)
    monitor = Monitor(400)
    monitor.update_many(values[:1160])

    def as_another_release_saw_it(fields):
        fields["told"]["verdict"]["state"] = fields["told"]["incidents"]["known"] = "rising"
        fields["told"]["incidents"]["heading"] = 1
        fields["told"].pop("move", None)
        del fields["cache"]["verdict"]

    monitor = Monitor.from_bytes(resealed(monitor.to_bytes(), as_another_release_saw_it))
    assert monitor.update_many(values[1160:1200]) == []
    assert fields_of(monitor.to_bytes())["told"]["verdict"]["state"] == "rising"
    assert monitor.update_many(values[1200:])[-1].state == "flat"


def test_a_step_that_had_not_yet_shown_when_it_was_saved_still_pages():
    values, monitor = noisy(np.repeat([0.0, 1.5], [2000, 600])), Monitor(1000, expect="flat")
    assert monitor.update_many(values[:2004]) == []
    assert story(without_cache(monitor).update_many(values[2004:])) == [("drift", "rising")]


def test_one_part_is_discarded_without_the_others():
    monitor = Monitor(300)
    monitor.update_many(noisy(through((0, 0), (700, 70), (800, 60))))
    old, new = (fields_of(each.to_bytes())["cache"] for each in (monitor, without_cache(monitor, "grouping")))
    assert (new["verdict"], new["spikes"]) == (old["verdict"], old["spikes"])
    assert new["grouping"]["tracker"]["selected_n"] == 800


@pytest.mark.parametrize("as_first_written", [False, True])
def test_a_plain_ramp_that_was_no_news_is_none_after_a_restart(as_first_written):
    rng, monitor = np.random.default_rng(0), Monitor(100, expect="flat")
    values = np.cumsum(np.append(40 * rng.normal(size=800), np.full(130, 0.1)))  # a wild walk, then a creep
    monitor.update_many(values[:-10])

    def forget(fields):
        assert (fields["told"]["verdict"], "move" in fields["told"]) == ({"state": "rising"}, False)
        fields["told"]["verdict"] |= {"state": "flat", "ramp": 1} if as_first_written else {}
        del fields["cache"]["verdict"]

    monitor = Monitor.from_bytes(resealed(monitor.to_bytes(), forget))
    assert (monitor.state, monitor.update_many(values[-10:])) == ("rising", [])
