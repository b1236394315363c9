"""A sensor's chart against the readings that it was sent. All simulated."""

import json
import re
import shutil
from itertools import groupby

import numpy as np
import pytest
import watch_fixture
from status_pages import axis, cell, course, fed, page, watched
from watching import Watcher, fetch, lines_of, watch

from monodrift.adapters._live.plan import Plan
from monodrift.adapters._live.sensors import Sensors
from monodrift.adapters._live.trace import Trace

STEPS = np.arange(1000)
COUNTER = (5.0 * (STEPS % 400) + 7).tolist()
TANK = course((0, 200), (599, 50), (600, 200), (849, 80), (850, 180), (1000, 100))
SIGNALS = {
    "resets": ({"resets": True}, COUNTER, [800]),
    "refills": ({"refills": True}, TANK, [600, 850]),
    "wrap": ({"wrap": 360}, (np.array(course((0, 0), (1000, 2000))) % 360).tolist(), []),
    "period": ({"period": 100}, (np.array(course((0, 9), (1000, 9))) + 8 * np.sin(STEPS * np.pi / 50)).tolist(), []),
}


def drawn(html, shape):
    """The values of its points, read off the axis."""
    (high, low), (top, bottom) = axis(html), map(float, re.findall('"grid"><line x2="100%" y1="(.*?)%', html))
    points = " ".join(re.findall(f'<{shape} points="(.*?)"', html)).split()
    return np.interp([float(point.split(",")[1]) for point in points], [top, bottom], [high, low])


def marks(html):
    return [float(x) for x in re.findall('class="jump" x="(.*?)%', html)]


def chart_of(html):
    return re.search('<div class="charts">.*?</div>', html)[0]


@pytest.mark.parametrize("is_timed", [False, True])
@pytest.mark.parametrize("kind", SIGNALS)
def test_only_readings_that_were_sent_are_drawn_and_restarts_and_refills_are_marked(kind, is_timed):
    options, values, jumps = SIGNALS[kind]
    options = {"period": "100s"} if is_timed and kind == "period" else options
    html = page(watched({"a": values}, "500s" if is_timed else 500, [("*", options)]), "sensor=a")
    sent = np.array(values[495:])  # the window, and the rest of its first bin
    tolerance = np.ptp(sent) / 300
    assert axis(html) == pytest.approx([sent.max(), sent.min()], abs=tolerance)
    points = np.concatenate([drawn(html, "polyline"), drawn(html, "polygon")])
    assert len(points) > 300
    assert np.abs(points[:, None] - sent).min(axis=1).max() < tolerance
    assert marks(html) == pytest.approx([(at - 499) / 5 for at in jumps], abs=0.1)


def test_a_glitch_of_a_counter_is_no_restart():
    values = [*COUNTER[:300], 0.0, *COUNTER[301:390]]
    assert marks(page(watched({"a": values}, 300, [("*", {"resets": True})]), "sensor=a")) == []


@pytest.mark.parametrize(("sign", "expect"), [(1, None), (-1, "rising")])
@pytest.mark.parametrize("glitch", [[40], [30, 70], [70, 30], [-40, -40]])
def test_nor_is_a_spike_or_a_dip_in_a_store_a_refill(glitch, sign, expect):
    values = np.array(TANK)
    values[700 : 700 + len(glitch)] += glitch
    sensors = watched({"a": sign * values}, 500, [("*", {"refills": True, "expect": expect})])
    assert marks(page(sensors, "sensor=a")) == [20.2, 70.2]


def test_a_spike_over_a_limit_shows():
    values = course((0, 50), (5000, 50))
    values[3001] = 75
    html = page(watched({"a": values}, 4000, [("*", {"ceiling": 70})]), "sensor=a")
    assert (axis(html)[0], drawn(html, "polygon").max(), ">ceiling 70<" in html) == (75, 75, True)


def test_nothing_is_drawn_across_an_outage():
    sensors = fed(watched({"a": TANK[:200]}, "1000s"), {"a": TANK[400:]}, 400)
    assert page(sensors, "sensor=a").count("<polyline") == 2


@pytest.mark.parametrize(("level", "step"), [(1013.25, 0.001), (-1013.25, 0.01), (0.0, 1e-7), (4e9, 1e-3), (3e14, 1)])
def test_figures_have_the_digits_that_the_range_needs(level, step):
    values = [level + step * t for t in range(100)]
    sensors = watched({"a": values})
    assert axis(page(sensors, "sensor=a")) == pytest.approx([values[-1], values[0]], abs=5 * step)
    assert float(cell(page(sensors), "Level").replace(",", "")) == pytest.approx(values[-1], abs=6 * step)


@pytest.mark.parametrize("start", [0, -700, 1.7e9])
def test_the_bins_are_those_of_a_slow_twin_whatever_the_order_and_despite_wrong_times(start):
    random, trace = np.random.default_rng(0), Trace(256.0, True, 0, None)
    readings = list(zip((start + STEPS + random.uniform(0, 9, 1000)).tolist(), TANK, strict=True))
    for at, (t, value) in enumerate(readings):
        trace.add(value, t)
        if at in (100, 900, 950):
            trace.add(-1.0, t + 1e99 if at == 100 else t - 600)
        trace.add(float("nan"), t)
        trace.add(1.0, float("inf"))
    groups = (list(group) for _, group in groupby(sorted(readings), lambda each: each[0] // 2))
    twin = [(*group[-1], min(v for _, v in group), max(v for _, v in group)) for group in groups]
    first = twin[-1][0] - 250
    assert [each for each in trace.bins() if each[0] > first] == [each for each in twin if each[0] > first]


@pytest.mark.parametrize("window", [500, "500s"])
@pytest.mark.parametrize("kind", ["resets", "refills"])
def test_a_chart_that_is_saved_whole_and_in_changes_goes_on_as_if_never_stopped(kind, window):
    options, values, (*_, jump) = SIGNALS[kind]
    rules = [("*", options)]
    first, restored = (
        watched({"a": values[:700]}, window, rules),
        Sensors(Plan({"window": window, "expect": None}, rules), 9, print),
    )
    whole, frames = json.loads(json.dumps(first.journal.dump(whole=True))), list(first.journal.frames())
    restored.journal.adopt(whole, iter(frames))
    restored.journal.restore(whole)
    restored.journal.restore(json.loads(json.dumps(fed(first, {"a": values[700:jump]}, 700).journal.dump(whole=False))))
    fed(restored, {"a": values[jump:]}, jump)
    assert chart_of(page(restored, "sensor=a")) == chart_of(page(watched({"a": values}, window, rules), "sensor=a"))


def served_chart(key, *arguments):
    with Watcher(*arguments, "--follow", "--metrics", 0) as watcher:
        watcher.until(lambda: "<polyline" in fetch(watcher.page_url, Accept="text/html"))
        return fetch(f"{watcher.page_url}?sensor={key}", Accept="text/html")


@pytest.mark.service
def test_a_history_that_was_learnt_is_drawn_and_saved(tmp_path):
    (tmp_path / "past.csv").write_text("time,count\n" + lines_of(STEPS[:900], COUNTER))
    (tmp_path / "log.csv").write_text("time,count\n" + lines_of(STEPS[900:], COUNTER[900:]))
    options = (tmp_path / "log.csv", "--state", tmp_path / "state")
    watch(*options, "--window", "500s", "--resets", "--learn", tmp_path / "past.csv")
    html = served_chart("", *options)
    assert (axis(html), marks(html)) == ([2002, 7], [60.2])


@pytest.mark.service
@pytest.mark.parametrize("saved", [watch_fixture.FIXTURE, watch_fixture.WITH_TRACES], ids=["means", "readings"])
def test_a_released_state_has_a_chart(tmp_path, saved):
    shutil.copyfile(saved, tmp_path / "state")
    (tmp_path / "log.csv").write_text(watch_fixture.log(watch_fixture.SAVED_STEPS))
    assert axis(served_chart("b", tmp_path / "log.csv", "--state", tmp_path / "state")) == pytest.approx(
        [119, 59], abs=2
    )
