"""Devices whose first readings are stamped before their clocks are set. All simulated."""

import json
from contextlib import closing
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest

from monodrift.adapters._files import ReadOptions
from monodrift.adapters._live.plan import Plan
from monodrift.adapters._live.sensors import Sensors
from monodrift.adapters._live.sources import mqtt_feed
from monodrift.adapters._live.sources.file_feed import FileFeed

NOON = 1709294400
IN_2036 = 2085978496
TIMES = range(NOON, NOON + 300, 5)


def iso(seconds):
    return datetime.fromtimestamp(seconds, UTC).isoformat()


def over_mqtt(stamps, _):
    payloads = (json.dumps({"ts": stamp, "level": 1}).encode() for stamp in stamps)
    messages = (
        SimpleNamespace(topic="a", payload=each, packet_id=0, is_retained=False, is_resent=False) for each in payloads
    )
    connection = SimpleNamespace(receive=lambda _: [next(messages)])
    feed = mqtt_feed.MqttFeed(connection, ReadOptions(), lambda _: None, timed=True, max_keys=9, alert_topic=None)
    return [rows for _, rows in zip(stamps, feed, strict=False)]


def row_by_row(stamps, path):
    """A pipe is read in the same way."""
    path.write_text("ts,level\n")
    feed, steps = FileFeed(str(path), ReadOptions(), lambda _: None, timed=True, follow=True, resumable=True), []
    with closing(iter(feed)) as batches, path.open("a") as file:
        for stamp in stamps:
            print(f"{stamp},1", file=file, flush=True)
            steps.append(next(rows for rows in batches if rows.values))
    return steps


each_source = pytest.mark.parametrize("source", [over_mqtt, row_by_row])


@each_source
@pytest.mark.parametrize("options", [{}, {"hold": "30s"}], ids=["plain", "held"])
@pytest.mark.parametrize(
    ("first", "spell"),
    [
        ([5000], lambda t: 1000 * t),
        ([5, 10, 15, 20, 25], int),
        ([0], iso),
        ([600_000_000], lambda t: 1000 * t),
        ([IN_2036], int),
        ([iso(IN_2036), iso(IN_2036 + 5)], iso),
    ],
    ids=["uptime", "several", "zero", "long uptime", "2036", "2036 twice"],
)
def test_later_readings_keep_their_own_times_and_page_nobody(source, tmp_path, first, spell, options):
    steps = source([*first, *map(spell, TIMES)], tmp_path / "log.csv")
    assert [rows.seconds[0] for rows in steps[len(first) :]] == list(TIMES)
    sensors = Sensors(Plan({"window": "200s", "expect": "flat", **options}), 9, lambda _: None)
    reports = []
    for rows in steps:
        reports += sensors.take(rows, 1.0)
        reports += [each for _ in range(4) for each in sensors.take(type(rows)(), 1.0)]
    assert (list(map(str, reports)), [each.monitor.state for each in sensors.by_key.values()]) == ([], ["flat"])


@each_source
@pytest.mark.parametrize(
    "stamps", [[1, 2, 3, 1000 * NOON, 4], [4 * 10**8, 5 * 10**8, 6 * 10**8]], ids=["stray", "long"]
)
def test_a_count_stays_a_count(source, tmp_path, stamps):
    last = source(stamps, tmp_path / "log.csv")[-1]
    assert (last.seconds, last.clocks) == (stamps[-1:], ["number"])


def test_a_clock_that_stands_in_2036_gives_way_to_the_present(monkeypatch):
    monkeypatch.setattr(mqtt_feed, "time", SimpleNamespace(time=lambda: NOON))
    assert over_mqtt([IN_2036] * 30, None)[-1].seconds == [NOON]
