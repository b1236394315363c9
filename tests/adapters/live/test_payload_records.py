"""Payloads with several records, and the choice of their time. All simulated."""

import json
from types import SimpleNamespace

import pytest
from mosquitto_broker import Broker
from watching import Watcher

from monodrift.adapters._files import ReadOptions
from monodrift.adapters._live.sources import mqtt_feed

NOON = 1709294400  # 2024-03-01 12:00 UTC
NOW = NOON + 10**6


@pytest.fixture
def receive(monkeypatch):
    """What a feed makes of payloads on the topic `a`, one each second. `saved` is an earlier feed's record."""

    def receive(payloads, *, saved=None, **options):
        notices, readings, waiting = [], [], []
        connection = SimpleNamespace(receive=lambda _: [waiting.pop()])
        feed = mqtt_feed.MqttFeed(
            connection, ReadOptions(**options), notices.append, timed=True, max_keys=9, alert_topic=None
        )
        if saved:
            feed.restore(json.loads(json.dumps(saved)))
        steps = iter(feed)
        for at, payload in enumerate(payloads):
            data = (payload if isinstance(payload, str) else json.dumps(payload)).encode()
            waiting.append(
                SimpleNamespace(topic="a", payload=data, packet_id=at + 1, is_retained=False, is_resent=False)
            )
            monkeypatch.setattr(mqtt_feed, "time", SimpleNamespace(time=lambda at=at: NOW + at))
            rows = next(steps)
            readings += zip(rows.keys, rows.values, rows.seconds, strict=True)
        times = [reading[2] for reading in readings]
        return SimpleNamespace(
            readings=readings, times=times, notices=notices, tally=feed.tally, saved=feed.dump(whole=True)
        )

    return receive


TWO = [("a", 1, NOON), ("a", 2, NOON + 60)]
RECORDS = [{"ts": NOON, "level": 1}, {"ts": NOON + 60, "level": 2}]
PACK = [{"bn": "dev:", "bt": NOON, "n": "temp", "t": 0, "v": 1}, {"n": "hum", "v": 5}, {"n": "door", "vb": True}]
POINTS = f"cpu,host=h idle=1,user=2i {NOON}000000000\nmem,host=h used=3 {NOON}000000000\n"


@pytest.mark.parametrize(
    ("payload", "options", "expected"),
    [
        (RECORDS, {}, TWO),
        (RECORDS[::-1], {"value": "level"}, TWO),
        ("\n".join(map(json.dumps, RECORDS)), {}, TWO),
        ({"device": "d", "sent": NOW, "readings": RECORDS}, {}, TWO),
        ({"battery": 90, "readings": RECORDS}, {"value": "level"}, TWO),
        ([[NOON, 1], [NOON + 60, 2]], {}, TWO),
        ([{"v": 1}, {"v": 2}], {"value": "0.v"}, [("a", 1, NOW)]),
        ([{"v": 1}, {"v": 2}], {"value": "1.v"}, [("a", 2, NOW)]),
        ("1\n2\n", {}, [("a", 1, NOW), ("a", 2, NOW)]),
        ([{"name": "x", "value": 1}, {"name": "y", "value": 2}], {}, [("a/x", 1, NOW), ("a/y", 2, NOW)]),
        ([{"name": "x", "value": 1}, {"name": "y", "value": 2}], {"key": "name"}, [("x", 1, NOW), ("y", 2, NOW)]),
        (PACK, {}, [("a/dev:temp", 1, NOON), ("a/dev:hum", 5, NOON)]),
        (PACK, {"value": "hum"}, [("a/dev", 5, NOON)]),
        (PACK, {"key": "n", "value": "v", "time": "bt"}, [("temp", 1, NOON), ("hum", 5, NOON)]),
        ([{"n": "p", "t": -5, "v": 1}, {"n": "p", "v": 2}], {}, [("a/p", 1, NOW - 5), ("a/p", 2, NOW)]),
        (POINTS, {}, [("a/cpu,host=h/idle", 1, NOON), ("a/cpu,host=h/user", 2, NOON), ("a/mem,host=h/used", 3, NOON)]),
        (POINTS, {"value": "user", "key": "host"}, [("h", 2, NOON)]),
        ({"ts": NOON, "p": 1, "q": 2, "r": 3}, {"value": "q,p,nope"}, [("a/q", 2, NOON), ("a/p", 1, NOON)]),
        ({"ok": True, "x": 1, "y": 2, "z": 3}, {"value": "all"}, [("a/x", 1, NOW), ("a/y", 2, NOW), ("a/z", 3, NOW)]),
        ({"time": "2024-03-01 13:00", "v": 1}, {"timezone": "Europe/Berlin"}, [("a", 1, NOON)]),
        (RECORDS[0], {"time": "arrival"}, [("a", 1, NOW)]),
    ],
)
def test_every_record_is_read(receive, payload, options, expected):
    assert receive([payload], **options).readings == expected


def test_a_null_key_is_no_sensor(receive):
    result = receive([{"id": "null", "v": 1}, {"id": None, "v": 2}], key="id")
    assert (result.readings, result.tally.reasons) == ([("null", 1, NOW)], {"without a usable key": 1})


def test_each_unit_is_a_sensor_through_a_restart(receive):
    warm, damp = ({"bn": "air", "bt": NOON, "u": unit, "v": 1} for unit in ("Cel", "%RH"))
    first = receive([[warm, damp]])
    again = receive([[damp | {"bt": NOON + 1}]], saved=first.saved)
    assert [key for key, _, _ in first.readings + again.readings] == ["a/air (Cel)", "a/air (%RH)", "a/air (%RH)"]


def test_records_that_are_not_read_are_counted(receive):
    result = receive([[*RECORDS, {"ts": NOON, "level": "off"}, {"ts": NOON}]])
    assert (result.readings, result.tally.rows, result.tally.skipped) == (TWO, 4, 2)


@pytest.mark.parametrize("other", [{"version": "23.5.12"}, {"sw": {"b": "1.2.23"}}, {"elapsed": 4}])
def test_what_is_no_time_is_not_taken_for_one(receive, other):
    result = receive([{"level": 1, **other}] * 30)
    assert result.times == list(range(NOW, NOW + 30))
    assert result.notices == ["on 'a' and topics like it, reading 'level', timed by arrival"]


def test_a_time_at_the_top_level_is_preferred(receive):
    gateways = [[{"time": "2024-03-01T12:00:07Z"}], [{}], []]
    result = receive([{"rx": rx, "ts": NOON + n, "level": 1} for n, rx in enumerate(gateways)])
    assert result.times == [NOON, NOON + 1, NOON + 2]
    assert "timed by 'ts'" in result.notices[0]


@pytest.mark.parametrize("stuck", [0, NOON, NOW + 7200], ids=["zero", "in the past", "in the future"])
def test_a_time_that_does_not_advance_is_given_up_for_good(receive, stuck):
    result = receive([{"ts": stuck, "level": 1}] * 40)
    assert (len(result.times), result.tally.skipped, result.times[-1] - result.times[-2]) == (39, 1, 1)
    assert result.times == sorted(result.times)
    assert "'ts' does not advance" in result.notices[1]
    again = receive([{"ts": stuck, "level": 1}] * 2, saved=result.saved)
    assert again.times[1] - again.times[0] == 1


def test_an_optional_time_is_given_up_at_once(receive):
    assert receive([{"gw": {"time": NOON}, "level": 1}, {"level": 2}]).times == [NOON, NOW + 1]


def test_a_coarse_or_shared_time_is_kept_and_shows_repeats(receive):
    payloads = [{"ts": NOON + n // 10, "level": n} for n in range(100)]
    result = receive(payloads + payloads[50:])
    assert (result.times, result.tally.reasons) == ([p["ts"] for p in payloads], {"delivered before": 50})


def test_a_time_that_was_asked_for_is_kept_with_a_notice(receive):
    result = receive([{"ts": NOON, "level": n} for n in range(30)], time="ts")
    assert result.times == [NOON] * 30
    assert "--time arrival" in result.notices[1]


def test_a_saved_topic_takes_a_corrected_time(receive):
    payload = {"ts": NOON, "taken": NOON - 60, "level": 1}
    saved = receive([payload], value="level").saved | {"seen": []}
    assert receive([payload], saved=saved, value="level", time="taken").times == [NOON - 60]
    assert receive([payload], saved=saved, value="level", time="arrival").times == [NOW]


@pytest.mark.parametrize(
    ("layout", "options", "payload", "expected"),
    [
        (("level", ["ts"]), {}, RECORDS[0] | {"battery": 9}, TWO[:1]),
        (("level", ["fw"]), {}, {"fw": "23.5.12", "level": 1}, [("a", 1, NOW)]),
        (("1.level", ["1.ts"]), {}, RECORDS, TWO),
        (("2.level", ["2.ts"]), {"value": "2.level", "time": "2.ts"}, RECORDS, TWO[1:]),
        ((None, []), {}, "1", [("a", 1, NOW)]),
    ],
)
def test_topics_saved_by_the_first_release(receive, layout, options, payload, expected):
    form = {"kind": "epoch", "unit": "s", "decimal": None, "aware": True, "day_first": None, "last_clock": None}
    topic = {"value": layout[0], "key": None, "time": layout[1], "form": form if layout[1] else None}
    saved = {"client_id": "c", "seen": [], "topics": {"a": topic}}
    first = receive([payload], saved=saved, **options)
    assert first.readings == expected
    assert receive([payload], saved=first.saved | {"seen": []}, **options).readings == expected


@pytest.mark.service
def test_no_reading_is_lost_on_a_real_broker(tmp_path):
    sent = {
        "fw": [{"version": "23.5.12", "level": n // 10} for n in range(300)],
        "stuck": [{"ts": NOON, "level": n if n < 30 else 7} for n in range(300)],
        "pack": [json.dumps([PACK[0] | {"bt": NOON + n}, PACK[1]]) for n in range(150)],
        "lines": [POINTS.replace(str(NOON), str(NOON + n)) for n in range(100)],
    }
    with Broker(tmp_path) as broker, Watcher(broker.url("#"), "--window", "1h", "--metrics", 0) as watcher:
        watcher.until_notice("subscribed to")
        for topic, payloads in sent.items():
            broker.publish(topic, payloads)
        watcher.until(lambda: watcher.metrics().get('monodrift_readings_total{key="lines/mem,host=h/used"}') == 100)
        outcome = watcher.stop()
    assert "1,200 readings from 7 sensors" in outcome.err
    assert "skipped" not in outcome.err


def test_a_saved_topic_takes_an_added_time_format(receive):
    payload = {"time": "24.03.01 12:00", "level": 1}
    saved = receive([payload], day_first=True).saved | {"seen": []}
    assert receive([payload], saved=saved, day_first=True, time_format="%y.%m.%d %H:%M").times == [NOON]
