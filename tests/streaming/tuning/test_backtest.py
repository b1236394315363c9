"""`backtest`, and what `tune` makes of limits and turns, on simulated histories."""

import pickle
from datetime import datetime, timedelta

import numpy as np
import pytest
from signals import noisy, through

from monodrift import Monitor, backtest, tune
from monodrift._tuning import past, plain_rule
from monodrift._tuning.tune import History, tuned

STEPS = np.arange(6000)
FLOODS = [1500, 2100, 4000, 5200]
CREEK = noisy(1 + sum(np.interp(STEPS - at, [-10, 10, 20, 90], [0, 4, 4, 0]) for at in FLOODS), scale=0.01)  # 3 at each
WAVES = noisy(10 + sum(80 * np.exp(-(((STEPS[:1200] - at) / 50) ** 2)) for at in (300, 600, 900)))


def pages(alerts):
    return [alert for alert in alerts if alert.kind != "recovered" and not alert.follow_up]


def test_each_crossing_has_the_lead_and_the_forecast_of_its_warning():
    values = noisy(through((0, 0), (1000, 0), (2000, 120), (2200, 0), (4000, 0), (4500, 120), (4700, 0)), scale=0.1)
    found = backtest(values, window=400, ceiling=90, horizon=200, only="limit")
    alerts, leads, other_pages = found
    assert alerts == Monitor(400, ceiling=90, horizon=200, only="limit").update_many(values)
    assert (found.events, found.kinds) == (pytest.approx([1750, 4375], abs=2), ["ceiling"] * 2)
    assert leads == [at - (page.n - 1) for at, page in zip(found.events, pages(alerts), strict=True)]
    assert leads == pytest.approx([200, 200], abs=20)
    assert (found.forecasts, other_pages, found.missed) == (pytest.approx([1, 1], abs=0.05), 0, 0)
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


def test_events_are_late_early_or_missed_and_the_rest_are_other_pages():
    values = noisy(20.0 * (STEPS >= 1000) - 20 * (STEPS >= 2500) + 20 * (STEPS >= 5500))
    found = backtest(values, events=[1000, 2800, 4000], window=200, expect="flat")
    first, second, _ = (alert.n - 1 for alert in pages(found.alerts))
    assert (found.leads, found.other_pages, found.plain) == ([1000 - first, 2800 - second, None], 1, None)
    assert ("late" in str(found), "ahead" in str(found), "missed" in str(found).splitlines()[3]) == (True, True, True)


@pytest.mark.parametrize("window", [60, "1h"])
def test_dates_in_any_order_come_back_as_dates_with_leads_in_seconds(window):
    dates = np.array([datetime(2026, 5, 1) + timedelta(minutes=int(step)) for step in STEPS])
    order = np.random.default_rng(0).permutation(len(STEPS))
    found = backtest(CREEK[order], dates[order], window=window, ceiling=3, only="limit")
    assert found.alerts == Monitor(window, ceiling=3, only="limit").update_many(CREEK, dates)
    assert all(abs(at - dates[step]) <= timedelta(minutes=1) for at, step in zip(found.events, FLOODS, strict=True))
    assert found.leads == [(at - a.t).total_seconds() for at, a in zip(found.events, pages(found.alerts), strict=True)]


def test_a_spike_a_brief_spell_and_a_start_beyond_the_limit_are_no_crossings():
    values = np.zeros(1000)
    values[:20] = values[300] = values[500:505] = values[800:900] = 9
    assert backtest(values, window=50, ceiling=5).events == [500, 800]
    assert backtest(values, window=50, ceiling=5, sustain=20).events == [800]


def test_a_rate_is_crossed_where_the_signal_speeds_up():
    found = backtest(
        noisy(through((0, 0), (3000, 30), (3500, 130), (6000, 155))), window=400, max_rate=0.1, only="rate"
    )
    assert (found.events, found.kinds, found.other_pages) == ([pytest.approx(3000, abs=15)], ["max_rate"], 0)
    assert -100 < found.leads[0] < 0


@pytest.mark.parametrize("span", [4, 16])
def test_the_plain_rule_is_a_line_fitted_at_each_reading(span, monkeypatch):
    monkeypatch.setattr(past, "PART", 700)
    padded = np.r_[[CREEK[0]] * 4, CREEK]
    smooth = np.array([np.median(padded[i : i + 5]) for i in STEPS]) if span > 10 else CREEK
    expected, last = [], -np.inf
    for i in STEPS[span - 1 :]:
        slope, end = np.polyfit(np.arange(1 - span, 1), smooth[i + 1 - span : i + 1], 1)
        if end + max(slope, 0) * 12 >= 3:
            expected, last = expected + [i] * int(i - last > 12), i
    options = Monitor(100, ceiling=3, horizon=12)._options
    found = plain_rule.plain_pages(past.past_of(CREEK, None, (), False, None), options, span)
    assert [page.at for page in found] == expected != []


def test_on_an_axis_the_table_speaks_of_it():
    cycles = 20 * np.arange(1, 13)
    found = backtest(8 * np.exp(cycles / 150), cycles, axis="cycle", window=200, horizon=40, ceiling=30)
    assert (found.events, found.leads[0] > 0, found.plain.leads[0] > 0) == ([200], True, True)
    assert ("cycle 200" in str(found), "cycles ahead" in str(found), "second" in str(found)) == (True, True, False)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"window": "1h"}, ValueError, "needs the times"),
        ({"events": "waves"}, TypeError, '"turns"'),
        ({"events": [7000]}, ValueError, "not within the history"),
        ({"celing": 3}, TypeError, "did you mean ceiling"),
        ({"axis": "km"}, ValueError, "needs its place"),
    ],
)
def test_a_mistake_is_named(arguments, error, words):
    with pytest.raises(error, match=words):
        backtest(CREEK, **arguments)


@pytest.mark.parametrize("fixed", [{}, {"horizon": "30m"}])
def test_tuned_for_a_ceiling_every_flood_is_told_and_the_table_parts_the_pages(fixed):
    options, trials = tune(CREEK, 300.0 * STEPS, ceiling=3, **fixed)
    told = [a.t / 300 for a in pages(Monitor(**options).update_many(CREEK, 300.0 * STEPS)) if a.kind == "limit"]
    assert told == pytest.approx(FLOODS, abs=12)
    assert (trials.chosen.caught, trials.chosen.rule_pages) == (4, 4)
    assert all(words in str(trials) for words in ("movement pages:", "limit pages:", "the crossings that got a page"))


def test_a_choice_that_is_silent_through_the_waves_says_so_and_turns_cure_it():
    assert 'events="turns"' in tune(WAVES).trials.warning
    assert tune(noisy(np.zeros(1200))).trials.warning == ""
    options, trials = tune(WAVES, events="turns")
    rises = [alert.n for alert in pages(Monitor(**options).update_many(WAVES)) if alert.direction == "rising"]
    assert (rises, trials.warning) == (pytest.approx([250, 550, 850], abs=45), "")
    found = backtest(WAVES, events="turns", **options)
    assert found.kinds == ["rising", "falling"] * 3
    assert [None if lead is None else -lead for lead in found.leads] == list(trials.chosen.delays)


def test_noise_has_no_turns():
    assert "no large turns" in tune(noisy(np.zeros(1200)), events="turns").trials.warning


def test_short_units_that_have_failed_teach_one_that_has_not():
    cycles = 0.02 * np.arange(1, 14)
    units = [noisy(8 * np.exp(cycles / (0.13 + seed / 300)), seed, 0.05) for seed in range(12)]
    fixed = {"axis": "km", "ceiling": 30, "horizon": 0.04}
    options, trials = tuned([History(unit, cycles, ()) for unit in units], fixed, lambda share: None)
    assert trials.chosen.caught == len(trials.chosen.delays) == 12
    assert backtest(8 * np.exp(cycles / 0.15), cycles, **options).leads[0] > 0


def test_a_long_history_worked_on_in_parts_gives_the_same_options(monkeypatch):
    values = noisy(9 * np.sin(STEPS * np.pi / 24) - STEPS / 50 + 6 * np.exp(-(((STEPS - 3000) / 60) ** 2)))
    whole = tune(values).options
    for module in ("past", "healthy", "kind", "targets"):
        monkeypatch.setattr(f"monodrift._tuning.{module}.PART", 1000)
    assert tune(values).options == whole | {"min_change": pytest.approx(whole["min_change"], rel=0.15)}
