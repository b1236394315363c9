"""The rules' flags and config keys, against a lone Monitor. The tank is simulated."""

import json

import numpy as np
import pytest
from watching import command, library_alerts, lines_of, watch, without

from monodrift import estimate

TIMES = [60.0 * minute for minute in range(900)]
NOISE = np.random.default_rng(0).normal(0, 0.5, 900)
TANK = (np.interp(range(900), [0, 200, 300, 500, 750], [100, 100, 500, 0, 100]) + NOISE * (np.arange(900) < 750)).round(
    3
)
REFILLED = (200 - np.arange(900) % 150 + NOISE).round(3)
CASES = [
    ("--floor 20 --ceiling 450", "floor = 20\nceiling = 450", {"floor": 20, "ceiling": 450}, {"floor", "ceiling"}),
    ("--min-rate -2/h", 'min_rate = "-2/h"', {"min_rate": "-2/h"}, {"min_rate"}),
    ("--frozen 1h --sustain 20m", 'frozen = "1h"\nsustain = "20m"', {"frozen": "1h", "sustain": "20m"}, {"frozen"}),
    ("--floor 20 --only limit", 'floor = 20\nonly = ["limit"]', {"floor": 20, "only": ["limit"]}, {"floor"}),
    (
        "--floor 20 --max-rate 150/h --only limit,rate",
        'floor = 20\nmax-rate = "2.5/min"\nonly = ["rate", "limit"]',
        {"floor": 20, "max_rate": "150/h", "only": ["limit", "rate"]},
        {"floor", "max_rate"},
    ),
]


def log(folder, values, stop=None):
    (folder / "log.csv").write_text("time,level\n" + lines_of(TIMES[:stop], values))
    return folder / "log.csv"


def config(folder, text):
    (folder / "plant.toml").write_text(f'window = "2h"\n{text}\n')
    return "--config", folder / "plant.toml"


@pytest.mark.parametrize(("flags", "keys", "options", "rules"), CASES)
def test_flags_and_keys_give_a_monitor_s_alerts_across_restarts(tmp_path, flags, keys, options, rules):
    expected = library_alerts(TANK, TIMES, window="2h", **options)
    assert {alert["rule"] for alert in expected} - ({"movement"} if "only" not in options else set()) == rules
    by_flags, by_keys, found = ("--window", "2h", *flags.split()), config(tmp_path, keys), []
    for stop, given in ((280, by_flags), (480, by_keys), (820, by_flags), (900, ())):
        outcome = watch(log(tmp_path, TANK, stop), *given, "--state", tmp_path / "s.bin")
        assert (outcome.code, "afresh" in outcome.err, "new options" in outcome.err) == (0, False, False), outcome.err
        found += outcome.alerts
    assert without(found, "key", "id") == expected


def test_a_rule_that_the_config_drops_recovers_and_one_that_it_adds_alerts(tmp_path):
    state = "--state", tmp_path / "s.bin"
    first = watch(log(tmp_path, TANK, 270), *config(tmp_path, 'max_rate = "150/h"\nonly = ["rate"]'), *state)
    second = watch(log(tmp_path, TANK, 480), *config(tmp_path, 'floor = 20\nonly = ["limit"]'), *state)
    assert "going on with new options" in second.err
    told = [(alert["kind"], alert["rule"]) for alert in first.alerts + second.alerts]
    assert told == [("rate", "max_rate"), ("recovered", "max_rate"), ("limit", "floor")]


def test_refills_are_neither_moves_nor_a_cycle(tmp_path):
    arguments = log(tmp_path, REFILLED), "--window", "2h", "--expect", "falling"
    declared = watch(*arguments, "--refills")
    assert (declared.code, declared.alerts, "--period" in declared.err) == (0, [], False)
    assert watch(*arguments).alerts


def test_index_takes_refills_in_order_of_time_and_draws_them(tmp_path):
    order = np.random.default_rng(0).permutation(900)
    (tmp_path / "log.csv").write_text("time,level\n" + lines_of(np.array(TIMES)[order], REFILLED[order]))
    outcome = command("index", tmp_path / "log.csv", "--refills", "--format", "jsonl", "--plot", tmp_path / "a.png")
    found, expected = json.loads(outcome.out), estimate(REFILLED, TIMES, refills=True)
    assert (found["state"], found["change"]) == ("falling", pytest.approx(expected.change))
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "words"),
    [("--only rate", "--only names rate"), ("--only limits", "--only must name"), ("--max-rate fast", "--max-rate")],
)
def test_a_senseless_rule_is_refused(tmp_path, flags, words):
    assert watch(log(tmp_path, TANK), "--window", "2h", *flags.split()).is_refusal(words)
