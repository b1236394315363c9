"""Brokers that allow less, speak an older protocol, or are reached another way."""

import re
import socket
from contextlib import contextmanager

import pytest
from mosquitto_broker import Broker, Relay, subscribed, until_read
from watching import PATIENCE, Watcher, library_alerts, watch, zigzag

pytestmark = pytest.mark.service

VALUES = zigzag(600)
COUNT = len(library_alerts(VALUES, window=100))
OPEN = "allow_anonymous true\n"
EITHER_PROTOCOL = pytest.mark.parametrize("answer_to_5", [None, Relay.REFUSAL], ids=["MQTT 5", "MQTT 3.1.1"])


def protocols(broker, client_id):
    """Of each connection, in mosquitto's numbering: 2 is MQTT 3.1.1."""
    return re.findall(rf" as {client_id} \(p(\d)", broker.log.read_text())


@contextmanager
def listening():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE)
        yield server, server.getsockname()[1]


@EITHER_PROTOCOL
def test_where_only_qos_0_is_allowed_alerts_and_readings_go_on(tmp_path, answer_to_5):
    with (
        Broker(tmp_path, OPEN + "max_qos 0") as broker,
        Relay(broker, answer_to_5=answer_to_5) as relay,
        broker.subscription("alerts") as received,
        subscribed(relay.url("a"), "--window", 100, "--publish", "alerts") as watcher,
    ):
        broker.publish("a", VALUES)
        watcher.until(lambda: len(received) == COUNT)
        broker.publish("a", [0])
        until_read(watcher, "a", 601)
        outcome = watcher.stop()
    assert received == outcome.alerts != []
    assert outcome.err.count("only QoS 0") == 1
    assert "lost the connection" not in outcome.err


def test_an_alert_in_flight_is_not_resent_above_a_limit_that_is_new(tmp_path):
    broker = Broker(tmp_path)
    with Relay(broker) as relay, Watcher(relay.url("a"), "--window", 100, "--publish", "alerts") as watcher:
        with broker:
            watcher.until_notice("subscribed to")
            relay.loses_upstream = True
            broker.publish("a", VALUES, qos=0)
            watcher.until(lambda: len(watcher.alerts) == COUNT)
        relay.loses_upstream = False
        broker.configure(OPEN + "max_qos 0")
        with broker:
            watcher.until_notice("delivering again")
            outcome = watcher.stop()
    assert outcome.err.count("lost the connection") == 1
    assert "undelivered" not in outcome.err


@pytest.mark.parametrize(("seconds", "is_told"), [(0, True), (3600, True), (30 * 86_400, False)])
def test_a_session_shorter_than_asked_for_is_reported(tmp_path, seconds, is_told):
    """Mosquitto never shortens one, so the broker is played by hand."""
    with listening() as (server, port), Watcher(f"mqtt://127.0.0.1:{port}/a", "--state", tmp_path / "s") as watcher:
        with server.accept()[0] as client:
            client.recv(4096)
            client.sendall(b"\x20\x08\x00\x00\x05\x11" + seconds.to_bytes(4))  # CONNACK, with Session Expiry Interval
            client.sendall(b"\x90\x04" + client.recv(4096)[2:4] + b"\x00\x01")  # SUBACK
            watcher.until_notice("subscribed to")
            client.sendall(b"\xe0\x02\x8e\x00")  # DISCONNECT
            watcher.until_notice("Session taken over")
        assert (f"keeps a session for {seconds:,} s" in watcher.err) == is_told


@EITHER_PROTOCOL
def test_resuming_says_whether_the_session_is_gone(tmp_path, answer_to_5):
    def run():
        with broker, subscribed(relay.url("a"), "--state", tmp_path / "s.bin") as watcher:
            return watcher.stop().err

    broker = Broker(tmp_path)
    with Relay(broker, answer_to_5=answer_to_5) as relay:
        assert "session" not in run() + run()
        (tmp_path / "mosquitto.db").unlink()
        assert "no session for this watcher" in run()


def test_a_broker_that_hangs_up_on_mqtt_5_is_reached(tmp_path):
    with (
        Broker(tmp_path) as broker,
        Relay(broker, answer_to_5=b"") as relay,
        subscribed(relay.url("a"), "--client-id", "plant-7") as watcher,
    ):
        broker.publish("a", [1])
        until_read(watcher, "a", 1)
        assert "trying again" not in watcher.stop().err
    assert protocols(broker, "plant-7") == ["2"]


def test_a_proxy_that_hangs_up_while_its_broker_is_down_costs_no_protocol(tmp_path):
    broker = Broker(tmp_path)
    with Relay(broker) as relay, Watcher(relay.url("a"), "--client-id", "plant-7") as watcher:
        watcher.until_notice("without an answer")
        with broker:
            watcher.until_notice("subscribed to")
    assert protocols(broker, "plant-7") == ["5"]


def test_the_client_id_is_saved_and_may_be_changed(tmp_path):
    with Broker(tmp_path) as broker:
        for naming in (["--client-id", "one"], [], ["--client-id", "two"], []):
            with subscribed(broker.url("a"), "--state", tmp_path / "s.bin", *naming) as watcher:
                watcher.stop()
    # The first connection under each id ends any session that it had.
    assert (len(protocols(broker, "one")), len(protocols(broker, "two"))) == (3, 3)


def test_websockets_carry_readings_and_alerts(tmp_path):
    with (
        Broker(tmp_path, OPEN + "protocol websockets\nsocket_domain ipv4") as broker,
        broker.subscription("alerts") as received,
        subscribed(broker.url("a").replace("mqtt", "ws"), "--window", 100, "--publish", "alerts") as watcher,
    ):
        broker.publish("a", VALUES)
        until_read(watcher, "a", 600)
        watcher.until(lambda: len(received) == COUNT)
        assert received == watcher.stop().alerts


def test_a_websocket_outlives_its_broker_s_restart(tmp_path):
    broker = Broker(tmp_path, OPEN + "protocol websockets\nsocket_domain ipv4")
    with Watcher(broker.url("a").replace("mqtt", "ws")) as watcher:
        for times in (1, 2):
            with broker:
                watcher.until_notice("subscribed to", times)


def test_the_websocket_s_path_is_asked_for_and_not_shown():
    with listening() as (server, port), Watcher(f"ws://127.0.0.1:{port}/a", "--ws-path", "/ws?t=s3cret") as watcher:
        with server.accept()[0] as client:
            assert client.recv(4096).startswith(b"GET /ws?t=s3cret HTTP")
            client.sendall(b"HTTP/1.1 404 Not Found\r\n\r\n")
            watcher.until_notice("--ws-path")
        assert "s3cret" not in watcher.err


@pytest.mark.parametrize(
    ("source", "flag", "value"),
    [
        ("log.csv", "--client-id", "a"),
        ("mqtt://127.0.0.1:1/a", "--client-id", ""),
        ("mqtt://127.0.0.1:1/a", "--ws-path", "/ws"),
        ("ws://127.0.0.1:1/a", "--ws-path", "/a\r\nHost: b"),
    ],
)
def test_a_mistake_is_refused_by_name(source, flag, value):
    assert watch(source, flag, value).is_refusal(flag)


def test_an_idle_watcher_keeps_to_a_keep_alive_that_the_broker_shortens(tmp_path):
    with (
        Broker(tmp_path, OPEN + "max_keepalive 10\nlog_type all") as broker,
        subscribed(broker.url("a"), "--client-id", "idle") as watcher,
    ):
        watcher.until(lambda: "PINGREQ from idle" in broker.log.read_text() or "lost the connection" in watcher.err)
        assert "lost the connection" not in watcher.err
