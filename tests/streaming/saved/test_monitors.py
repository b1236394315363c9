"""Saving and restoring monitors and fleets."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from resealing import fields_of, resealed
from signals import noisy, story, through

from monodrift import Fleet, Monitor

FIXTURES = Path(__file__).parents[2] / "releases" / "format1"
VALUES = noisy(through((0, 0), (700, 70), (1000, 40), (1400, 80)))
TIMES = np.arange(len(VALUES)) * 2.0 + 200 * (np.arange(len(VALUES)) > 500)
KINDS = {
    "count": {"window": 300, "expect": "rising"},
    "duration": {"window": "10m", "min_change": 0.5},
    "fixed_alpha": {"window": 300, "alpha": 0.4, "seed": 7},
}
FORMAT_1_KINDS = list(KINDS)
KINDS |= {
    "seasonal count": {"window": 300, "period": 50.5, "wrap": 60, "limit": 50},
    "held counter": {"window": "10m", "period": "1m", "resets": True, "hold": "3m", "limit": 65, "horizon": "2m"},
    "rules": {"window": "10m", "refills": True, "floor": 0, "max_rate": "1/m", "frozen": "9s", "sustain": "1m"},
}


def fed(kind, stop):
    monitor = Monitor(**KINDS[kind])
    monitor.update_many(VALUES[:stop], TIMES[:stop])
    return monitor


@pytest.mark.parametrize("kind", KINDS)
def test_a_monitor_restored_again_and_again_continues_exactly(kind):
    original, restored, alerts = Monitor(**KINDS[kind]), Monitor(**KINDS[kind]), []
    for part in np.array_split(np.arange(len(VALUES)), 120):
        restored = Monitor.from_bytes(restored.to_bytes())
        assert restored.estimate() == original.estimate()
        new = original.update_many(VALUES[part], TIMES[part])
        assert restored.update_many(VALUES[part], TIMES[part]) == new
        alerts += new
    assert alerts
    assert restored.to_bytes() == original.to_bytes()


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda monitor: pickle.loads(pickle.dumps(monitor))])
def test_pickle_and_copy_give_an_independent_twin(clone):
    original = fed("count", 650)
    twin = clone(original)
    assert twin.update_many(VALUES[650:], TIMES[650:]) == original.update_many(VALUES[650:], TIMES[650:])


@pytest.mark.parametrize("kind", FORMAT_1_KINDS)
def test_format_1_opens_and_continues(kind):
    monitor = Monitor.from_bytes((FIXTURES / f"{kind}.bin").read_bytes())
    assert (monitor.n, monitor.state) == (650, "rising")
    assert repr(monitor) == repr(Monitor(**KINDS[kind]))
    turn = monitor.update_many(through((0, 65), (100, 45)), TIMES[650:750])[0]
    assert story([turn]) == [("turn", "falling")]


def test_a_format_1_fleet_opens():
    fleet = Fleet.from_bytes((FIXTURES / "fleet.bin").read_bytes())
    assert {key: monitor.state for key, monitor in fleet.items()} == {"up": "rising", 2: "falling"}


@pytest.mark.parametrize(
    "options", [{"window": 1024, "alpha": 1}, {"window": 256}, {"window": "256s", "period": "80s"}]
)
def test_the_fullest_states_fit_in_32_kib(options):
    monitor, times = Monitor(**options, limit=1e9, resets=True, expect="flat"), np.arange(10_240) / 1.01
    for part in np.array_split(np.arange(len(times)), 400):
        monitor.update_many(noisy(1000 + 30 * np.sin(times[part] / 7), part[0]), times[part])
        assert len(saved := monitor.to_bytes()) <= 32 * 1024
    assert Monitor.from_bytes(saved).to_bytes() == saved


def test_damage_gets_an_error_that_names_it():
    data = fed("count", 650).to_bytes()
    for damaged, cause in (
        (b"", "truncated"),
        (data[:-1], "truncated"),
        (data + b"x", "corrupt"),
        (data[:900] + bytes([data[900] ^ 1]) + data[901:], "corrupt"),
        (data[:8] + b"\x04" + data[9:], "format 4, newer"),
        (pickle.dumps(3), "not a saved"),
        (Fleet().to_bytes(), "not a saved monodrift Monitor"),
    ):
        with pytest.raises(ValueError, match=cause):
            Monitor.from_bytes(damaged)


SAVED = {kind: fed(kind, 650).to_bytes() for kind in KINDS}


def leaves(fields):
    for name, value in fields.items():
        yield from leaves(value) if isinstance(value, dict) else [(fields, name)]


@settings(max_examples=300)
@given(st.sampled_from(list(KINDS)), st.data())
def test_nonsense_under_a_valid_checksum_is_refused_or_harmless(kind, data):
    def change(fields):
        places = list(leaves(fields))
        part, name = places[data.draw(st.integers(0, len(places) - 1))]
        odd = [None, "x", [], [[1]], {}, -1, 0, 10**6, 2**70, 0.0, -1e300, 1e300, np.nan, np.inf]
        part[name] = data.draw(st.sampled_from(odd))

    monitor, refusal = None, ""
    try:
        monitor = Monitor.from_bytes(resealed(SAVED[kind], change))
    except ValueError as error:
        refusal = str(error)
    if monitor is None:
        assert refusal.startswith("the saved Monitor is corrupt: ")
    else:
        assert Monitor.from_bytes(monitor.to_bytes()).to_bytes() == monitor.to_bytes()


def test_only_the_options_that_were_set_are_saved_so_one_added_later_takes_its_default():
    assert fields_of(SAVED["count"])["facts"]["options"] == KINDS["count"]


def test_a_later_release_s_additions_are_passed_over_and_what_an_earlier_one_lacked_is_as_new():
    def change(fields):
        fields["told"]["another rule"] = fields["cache"]["another statistic"] = {"version": 1}
        fields["facts"]["open"]["another count"] = 3
        fields["arrays"]["another array"] = 0
        del fields["facts"]["stream"]["late"]

    assert Monitor.from_bytes(resealed(SAVED["count"], change)).to_bytes() == SAVED["count"]


@pytest.mark.parametrize("kind", [Monitor, Fleet])
def test_an_option_of_a_later_release_asks_for_an_upgrade(kind):
    saved = resealed(kind().to_bytes(), lambda fields: fields.get("facts", fields)["options"].update(patience=3))
    with pytest.raises(ValueError, match=r"has the option 'patience', which is newer .*: upgrade monodrift"):
        kind.from_bytes(saved)
