"""What the status page says. test_status_browser.py has how it looks and behaves."""

import json
import re

import pytest
from watching import zigzag

from monodrift import Monitor
from monodrift._for_adapters import introspection
from monodrift.adapters._live.feed import Rows
from monodrift.adapters._live.plan import Plan
from monodrift.adapters._live.sensors import Sensors
from monodrift.adapters._live.status import overview
from monodrift.adapters._live.status.overview import PAGE_SIZE, Concern
from monodrift.adapters._live.status.page import StatusPage


def watched(series, window="100s", rules=()):
    sensors = Sensors(Plan({"window": window, "expect": None}, rules), 10_000, print)
    rows = sorted((float(t), key, float(value)) for key, values in series.items() for t, value in enumerate(values))
    seconds, keys, values = map(list, zip(*rows, strict=True))
    sensors.take(Rows(values, seconds, keys, ["number"] * len(keys)), 0.0)
    return sensors


def page(sensors, query=""):
    return StatusPage(sensors, "plant").render(query)


def names(html):
    return re.findall("<bdi>(.*?)</bdi>", html)


def cell(html, label):
    return re.search(f'data-label="{label}">(.*?)<', html)[1]


def test_the_troubled_come_first_and_words_say_why():
    up, turned_lately, turned_long_ago = zigzag(900, 900), zigzag(900, 850), zigzag(900, 500)
    series = {
        "a": up,
        "b wished": up,
        "c": turned_long_ago,
        "d": turned_lately,
        "e": up[:300],
        "f wished": turned_long_ago,
    }
    sensors = watched(series, rules=[("* wished", {"expect": "rising"})])
    assert [(line.key, line.concern) for line in overview.overview(sensors, "", 1).lines] == [
        ("f wished", Concern.UNEXPECTED),
        ("e", Concern.SILENT),
        ("d", Concern.CHANGED),
        *((key, Concern.NONE) for key in ("a", "b wished", "c")),
    ]
    html = page(sensors)
    assert "3 of 6 sensors need a look" in html
    assert re.findall("<strong>(.*?)<", html) == ["not as expected", "no readings", "changed lately"]
    assert sensors.by_key["d"].last_alert.sentence in html


@pytest.mark.parametrize(("window", "rate"), [("100s", "−120 / min"), ("50s", "−2.0 / s"), (600, "−2.0 / reading")])
def test_a_straight_line_has_its_level_its_rate_and_a_picture_that_falls(window, rate):
    html = page(watched({"a": [5000 - 2 * t for t in range(900)]}, window))
    assert float(cell(html, "Level").replace(",", "")) == pytest.approx(5000 - 2 * 899, abs=20)
    assert cell(html, "Rate") == rate
    across, down = zip(
        *(map(float, point.split(",")) for point in re.search('points="(.*?)"', html)[1].split()), strict=True
    )
    assert (list(across), list(down)) == (sorted(across), sorted(down))
    assert (down[0], down[-1]) == (0, 100)


@pytest.mark.parametrize("values", [[float("nan")], [1], [0] * 300, [1e100, -1e100] * 150, [5e-324, 0] * 150])
def test_odd_readings_make_a_sound_page(values):
    assert not re.search(r"\b(nan|inf|None)\b", page(watched({"a": values})))


def test_names_and_what_is_looked_for_stay_text():
    html = page(watched({"<b>\u202e\x1b\ud800": [1]}), 'find=<b>&page="><b>')
    assert names(html) == [r"&lt;b&gt;\u202e\x1b\ud800"]
    assert "<b>" not in html


def test_every_sensor_of_many_can_be_reached_and_a_page_looks_only_at_its_own(monkeypatch):
    keys = [f"Tank{number:03}" for number in range(2 * PAGE_SIZE + 1)]
    sensors, looks, glance = watched({key: [1] for key in keys}), [], introspection.glance
    monkeypatch.setattr(introspection, "glance", lambda *arguments: looks.append(1) or glance(*arguments))
    monkeypatch.delattr(Monitor, "estimate")
    assert [name for number in (1, 2, 3) for name in names(page(sensors, f"page={number}"))] == keys
    assert len(looks) == len(keys)
    assert names(page(sensors, "page=" + "9" * 5000)) == keys[-1:]
    assert names(page(sensors, "find=tank05")) == keys[50:60]
    assert re.findall(r'href="\?(.*?)"', page(sensors, "find=k&page=2")) == ["find=k&amp;page=1", "find=k&amp;page=3"]


def test_looking_changes_no_monitor_and_the_last_alert_is_saved():
    sensors = watched({"a": zigzag(280)})
    before = sensors.by_key["a"].monitor.to_bytes()
    page(sensors)
    assert sensors.by_key["a"].monitor.to_bytes() == before
    for whole in (False, True):
        restored = Sensors(sensors.plan, 10, print)
        restored.restore(json.loads(json.dumps(sensors.dump(whole=whole))))
        assert restored.by_key["a"].last_alert == sensors.by_key["a"].last_alert is not None


def test_a_sensor_is_near_its_limit_until_that_is_taken_back_whatever_else_it_raises():
    rules = [("*", {"limit": 1000, "horizon": "10m"})]
    up, over_and_falling = list(range(900)), [*range(1200), *range(1200, 1100, -1)]
    for values in (up, over_and_falling):
        sensors = watched({"a": values}, rules=rules)
        assert (sensors.by_key["a"].last_alert.kind == "limit") == (values is up)
        assert "<strong>near its limit<" in page(sensors)
    assert "near its limit" not in page(watched({"a": up + up[::-1]}, rules=rules))
