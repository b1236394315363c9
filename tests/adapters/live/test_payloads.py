"""What can be checked of MQTT without a broker."""

import json
import math

import pytest
from watching import watch

from monodrift.adapters._files import ReadOptions
from monodrift.adapters._live.mqtt.address import parse_address
from monodrift.adapters._live.sources.payloads import BadPayloadError, Payloads

NOON = 1709294400.0  # 2024-03-01 12:00 UTC


def payloads(**options):
    return Payloads(ReadOptions(**options), 9, lambda _: None)


def read(reader, payload):
    return reader.read("tank", payload, NOON)[0]


@pytest.mark.parametrize(
    ("payload", "options", "expected"),
    [
        (b" 21.5\r\n", {}, (21.5, None, "arrival")),
        (b'"21.5"\0', {}, (21.5, None, "arrival")),
        ("21,5 °C".encode(), {}, (21.5, None, "arrival")),
        (b'{"level": 3}', {}, (3, None, "arrival")),
        (b'{\n  "value": 3,\n  "battery": 90,\n  "ts": 1709294400000\n}', {}, (3, NOON, "utc")),
        (b'{"level": "3", "time": "2024-03-01T13:00:00+01:00"}', {}, (3, NOON, "utc")),
        (b'{"Time": "2024-03-01T12:00:00", "a": {"b": 3, "c": 4}}', {"value": "a.c"}, (4, NOON, "naive")),
        (b'{"t": 7, "v": 3}', {}, (3, 7, "number")),
        (b'{"when": 7, "v": 3}', {"time": "when", "time_unit": "min"}, (3, 420, "number")),
    ],
)
def test_a_reading_is_found(payload, options, expected):
    assert read(payloads(**options), payload) == [("tank", *expected)]


@pytest.mark.parametrize("payload", [b"", b"NaN", b"unavailable", b"1e999", b"-200", b'{"value": null}'])
def test_a_gap_is_a_missing_reading(payload):
    assert math.isnan(read(payloads(missing=("-200",)), payload)[0].value)


@pytest.mark.parametrize(
    "payload", [b"online", b"\xff\xfe", b'{"level": ', b"{}", b"[" * 5000, b'{"a": 1, "b": 2}', b"true", b"1,500"]
)
def test_a_bad_payload_makes_no_sensor(payload):
    reader = payloads()
    with pytest.raises(BadPayloadError):
        read(reader, payload)
    assert "tank" not in reader


def test_a_topic_keeps_to_its_field_even_after_a_restart():
    first, second = payloads(), payloads()
    assert [read(first, payload)[0].value for payload in (b"1", b'{"level": 2}', b"3")] == [1, 2, 3]
    second.restore(json.loads(json.dumps(first.dump(whole=False))))
    assert read(second, b'{"battery": 90, "level": 4}')[0].value == 4
    with pytest.raises(BadPayloadError):
        read(second, b'{"battery": 90}')


def test_a_field_can_name_the_sensor():
    assert read(payloads(key="id"), b'{"id": 17, "level": 2}')[0].key == "17"


def test_the_wildcard_is_no_fragment_and_the_password_is_not_shown(monkeypatch):
    monkeypatch.setenv("MONODRIFT_MQTT_PASSWORD", "s3cret")
    address = parse_address("mqtts://a%40b@[::1]/plant/+/what?/#")
    assert (str(address), address.user, address.topic) == ("[::1]:8883", "a@b", "plant/+/what?/#")
    assert "s3cret" not in repr(address)


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("mqtt://user:s3cret@127.0.0.1/a", "MONODRIFT_MQTT_PASSWORD"),
        ("mqtt://user:s3cret/x@127.0.0.1/a", "MONODRIFT_MQTT_PASSWORD"),
        ("tcp://user:s3cret@127.0.0.1/a", "mqtt://"),
        ("mqtt://127.0.0.1:99999/a", "PORT"),
        ("mqtt://127.0.0.1", "topic"),
        ("mqtt://127.0.0.1/a/#/b", "topic"),
        ("mqtt://127.0.0.1/a+", "topic"),
    ],
)
def test_a_bad_url_is_refused_without_being_quoted(url, words):
    outcome = watch(url)
    assert outcome.is_refusal(words)
    assert "s3cret" not in outcome.err
