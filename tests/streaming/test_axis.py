"""Signals that go by cycles, kilometres or an input, and not by time. All are simulated."""

import pickle
from datetime import datetime, timedelta

import numpy as np
import pytest
from signals import noisy, through

from monodrift import Fleet, Monitor, estimate

VALUES = noisy(through((0, 0), (700, 70), (1000, 40), (1600, 100)))
LENGTHS = {"window": 512, "horizon": 128, "sustain": 16, "hold": 64, "frozen": 32, "period": 16}


def facts(alert, scale=1):
    forecast = alert.forecast and alert.forecast.expected / scale
    return alert.kind, alert.rule, alert.n, alert.t / scale, forecast, alert.estimate.rate * scale


@pytest.mark.parametrize("scale", [1, 2**-30, 2**31])
def test_an_axis_of_any_scale_gives_the_alerts_of_a_duration_window(scale):
    x = np.arange(len(VALUES), dtype=float)
    timed = Monitor(**{name: f"{length}s" for name, length in LENGTHS.items()}, ceiling=90, min_rate=-0.05)
    lengths = {name: length * scale for name, length in LENGTHS.items()}
    monitor = Monitor(**lengths, ceiling=90, min_rate=-0.05 / scale, axis="cycle")
    expected = [facts(alert) for alert in timed.update_many(VALUES, x)]
    assert {"movement", "ceiling", "min_rate"} <= {rule for _, rule, *_ in expected}
    assert [facts(alert, scale) for alert in monitor.update_many(VALUES, x * scale)] == expected


@pytest.mark.parametrize(
    ("axis", "length", "rate", "place"),
    [
        ("cycle", "cycles", "a cycle", "cycle {}"),
        ("cycles", "cycles", "a cycle", "cycle {}"),
        ("epoch", "epochs", "an epoch", "epoch {}"),
        ("batch", "batches", "a batch", "batch {}"),
        ("batches", "batches", "a batch", "batch {}"),
        ("delivery", "deliveries", "a delivery", "delivery {}"),
        ("training step", "training steps", "a training step", "training step {}"),
        ("lap", "laps", "a lap", "lap {}"),
        *((unit, unit, f"per {unit}", f"{{}} {unit}") for unit in ("m/s", "km", "psi", "mbar", "°C", "kWh", "%s\\1")),
        ("1,000 cycles", "× 1,000 cycles", "per 1,000 cycles", "{} × 1,000 cycles"),
    ],
)
def test_sentences_name_it(axis, length, rate, place):
    x = np.arange(400)
    monitor = Monitor(100, axis=axis, ceiling=90, horizon=70, max_rate=0.2, frozen=20, only=["limit", "rate", "frozen"])
    alerts = monitor.update_many(0.3 * np.minimum(x, 350), x)
    said = {rule: next(alert for alert in alerts if alert.rule == rule) for rule in ("ceiling", "max_rate", "frozen")}
    warning = said["ceiling"]
    assert f"in about {300 - warning.t} {length}" in str(warning)
    assert f" 0.3 {rate}, now " in str(warning)
    assert f"Seen at {place.format(warning.t)}, reading {warning.n}." in str(warning)
    assert f"The rate is over 0.2 {rate}." in str(said["max_rate"])
    assert f"the same reading for 20 {length}" in str(said["frozen"])
    assert [alert for alert in alerts if "second" in str(alert) or "time" in str(alert)] == []


def test_a_gap_on_the_axis_is_named_by_its_places():
    monitor = Monitor(0.001, axis="mm")
    monitor.update_many(VALUES[:101], np.arange(101) / 1e5)
    assert str(monitor.advance(0.0025)) == "No readings since 0.001 mm (seen at 0.0025 mm, reading 101)."


def test_the_index_of_y_against_an_input_in_any_order():
    rng = np.random.default_rng(0)
    wind = rng.uniform(0, 20, 5000)
    power = np.interp(wind, [0, 15, 20], [0, 30, 20]) + rng.normal(0, 1, 5000)
    found = estimate(power, wind, axis="m/s")
    assert found.index == pytest.approx(30 / 40, abs=0.03)
    assert found.to_dict() == estimate(power, wind).to_dict()
    assert "2 per m/s" in str(pickle.loads(pickle.dumps(found)))


def test_a_period_is_in_units_of_the_axis_and_not_in_readings():
    x = np.arange(2000) / 100
    y = noisy(5 * np.sin(2 * np.pi * x / 1.5) + 0.2 * x, scale=0.1)
    found = estimate(y, x, period=1.5, axis="km")
    assert (found.state, found.to_dict()) == ("rising", estimate(y, x, period="1.5s").to_dict())


def test_it_is_saved_and_another_axis_starts_afresh():
    fleet, x = Fleet(2.5, axis="km", floor=50, horizon=0.5), np.arange(len(VALUES)) / 100
    fleet.update_many("a", VALUES[:800], x[:800])
    monitor = Fleet.from_bytes(fleet.to_bytes())["a"]
    assert (monitor.axis, monitor.window, monitor.horizon) == ("km", 2.5, 0.5)
    assert (monitor.with_options(min_change=1).n, monitor.with_options(axis="mile").n) == (800, 0)
    alerts = monitor.update_many(VALUES[800:], x[800:])
    assert alerts
    assert alerts == fleet.update_many("a", VALUES[800:], x[800:])


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"window": "1h"}, "window must be a plain number"),
        ({"hold": timedelta(hours=1)}, "hold must be a plain number"),
        ({"max_rate": "3/h"}, "max_rate must be a plain number"),
        ({"window": 0}, "window must be"),
        ({"window": 1, "period": 0.5}, "3 periods, or 1.5$"),
        ({"axis": True}, "axis must be the name of a unit"),
        *(({"axis": name}, "printable") for name in ("", " ", "a\nb", "\x1b[2J", "x" * 41)),
    ],
)
def test_bad_options_are_named(options, problem):
    with pytest.raises((ValueError, TypeError), match=problem):
        Monitor(**{"axis": "cycle"} | options)


@pytest.mark.parametrize(("t", "problem"), [(None, "needs its place"), (datetime(2025, 1, 1), "plain numbers")])
def test_each_reading_needs_a_number_for_its_place(t, problem):
    monitor, times = Monitor(100, axis="cycle"), t and [t]
    calls = (
        lambda: monitor.update(1.0, t),
        lambda: monitor.update_many([1.0], times),
        lambda: estimate([1.0], times, axis="cycle"),
    )
    for call in calls:
        with pytest.raises((ValueError, TypeError), match=problem):
            call()
    monitor.update(1.0, 1)
    assert monitor.n == 1
