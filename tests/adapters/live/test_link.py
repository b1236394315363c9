"""A broker that comes and goes, or keeps what it should not. Against a real mosquitto, where it can play the part."""

import socket
import time
from contextlib import closing
from urllib.error import HTTPError

import pytest
from mosquitto_broker import Broker, Relay, subscribed, until_read
from watching import PATIENCE, Receiver, Watcher, fetch, free_port, wait_until

from monodrift.adapters._live.mqtt.address import parse_address

pytestmark = pytest.mark.service

EITHER_PROTOCOL = pytest.mark.parametrize("answer_to_5", [None, Relay.REFUSAL], ids=["MQTT 5", "MQTT 3.1.1"])


@pytest.fixture
def broker(tmp_path):
    with Broker(tmp_path) as running:
        yield running


def health(watcher):
    try:
        return 200, fetch(f"{watcher.page_url}healthz")
    except HTTPError as answer:
        with answer:
            return answer.code, answer.read().decode()


@pytest.mark.parametrize("has_times", [True, False], ids=["with times", "stamped on arrival"])
def test_a_lost_link_is_one_incident_and_only_a_sensor_that_has_died_goes_stale(broker, has_times):
    def publish(*topics):
        for topic in topics:
            broker.publish(topic, [{"time": time.time(), "level": 1} if has_times else 1])
        return len(topics)

    with (
        Relay(broker) as relay,
        Receiver() as receiver,
        subscribed(relay.url("#"), "--window", "2s", "--webhook", receiver.url) as watcher,
    ):
        for _ in range(4):
            publish("well", "dead")
        until_read(watcher, "dead", 4)
        assert health(watcher) == (200, "ok\n")
        with relay.cut():
            watcher.until(lambda: publish("well") and receiver.accepted)  # a window later
            assert health(watcher) == (503, "The watcher is not connected to its broker.\n")
            assert watcher.alerts == []
        watcher.until(lambda: publish("well") and len(receiver.accepted) >= 3)
        assert health(watcher)[0] == 200
        outcome = watcher.stop()
    told = [(alert["key"], alert["kind"], alert["state"]) for alert in receiver.accepted]
    told.remove(("dead", "drift", "stale"))  # the backlog may show that before the subscription is granted
    assert told == [(None, "link", None), (None, "recovered", None)]
    assert outcome.err.count("lost the connection") == len(outcome.alerts) == 1


def test_the_link_s_incident_is_closed_by_the_next_run(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    broker = Broker(tmp_path)
    with Receiver(200) as receiver:
        url = receiver.url.replace("http", "json")
        arguments = (broker.url("a"), "--window", "0.2s", "--state", tmp_path / "s", "--notify", url)
        with Watcher(*arguments) as watcher:
            watcher.until(lambda: receiver.accepted)
            watcher.stop()
        with broker, Watcher(*arguments) as watcher:
            watcher.until(lambda: len(receiver.accepted) == 2)
    told = [(body["title"], body["type"]) for body in receiver.accepted]
    assert told == [("monodrift: link", "failure"), ("monodrift: link", "success")]


@pytest.mark.parametrize(("window", "keepalive"), [("1h", 30), ("80s", 10), ("20s", 5), (100, 30)])
def test_a_link_that_dies_without_a_word_is_noticed_within_half_a_window(broker, window, keepalive):
    with subscribed(broker.url("a"), "--window", window, "--client-id", "w"):
        assert f" as w (p5, c1, k{keepalive})" in broker.log.read_text()


GRANTED, NOT_AUTHORIZED = b"\x01", b"\x87"


@pytest.fixture
def server():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        listening.settimeout(PATIENCE)
        yield listening


def answer(server, reason):
    client = server.accept()[0]
    client.recv(4096)
    client.sendall(b"\x20\x03\x01\x00\x00")  # CONNACK
    client.sendall(b"\x90\x04" + client.recv(4096)[2:4] + b"\x00" + reason)  # SUBACK
    return client


def test_a_link_that_is_silent_for_a_while_costs_no_protocol(server, monkeypatch):
    from monodrift.adapters._live.mqtt import client

    monkeypatch.setattr(client, "_SHORTEST_KEEPALIVE_SECONDS", 1)
    monkeypatch.setattr(client, "_FIRST_RECONNECT_SECONDS", 0.01)
    address = parse_address(f"mqtt://127.0.0.1:{server.getsockname()[1]}/a")
    with closing(client.Connection(address, None, 1.0, print)) as connection:
        connection.open("w", keeps_session=False)
        with answer(server, GRANTED):
            wait_until(lambda: connection.is_connected)
        with server.accept()[0], server.accept()[0] as next_try:
            assert b"MQTT\x05" in next_try.recv(4096)


def test_a_subscription_that_is_refused_later_is_asked_for_again_and_at_the_start_is_an_error(server):
    """Mosquitto grants a topic that it will not deliver, so the broker is played by hand."""
    url = f"mqtt://127.0.0.1:{server.getsockname()[1]}/a"
    with Watcher(url) as watcher:
        with answer(server, GRANTED):
            watcher.until_notice("subscribed to")
        with answer(server, NOT_AUTHORIZED):
            watcher.until_notice("refused the topic a: Not authorized; trying again")
            with answer(server, GRANTED):
                watcher.until_notice("subscribed to", 2)
                assert watcher.stop().code == 0
    with Watcher(url) as watcher, answer(server, NOT_AUTHORIZED):
        assert watcher.wait().is_refusal("refused the topic")


@EITHER_PROTOCOL
def test_a_new_state_inherits_no_session_and_keeps_its_own(broker, tmp_path, answer_to_5):
    old, new = (("--client-id", "w", "--state", tmp_path / name) for name in ("old", "new"))
    with Relay(broker, answer_to_5=answer_to_5) as relay:
        with subscribed(relay.url("old"), *old) as watcher:
            watcher.stop()
        broker.publish("old", [1])
        with Watcher(f"mqtt://127.0.0.1:{free_port()}/new", *new) as watcher:  # it saves, and reaches no broker
            watcher.until_notice("cannot connect")
        with subscribed(relay.url("new"), *new):
            pass  # killed at once
        broker.publish("old", [2])
        broker.publish("new", [3])
        with subscribed(relay.url("new"), *new) as watcher:
            until_read(watcher, "new", 1)
            assert "1 reading from 1 sensor" in watcher.stop().err


def test_a_shared_subscription_is_warned_of_and_works(broker):
    with subscribed(broker.url("$share/group/a")) as watcher:
        broker.publish("a", [1])
        until_read(watcher, "a", 1)
        assert watcher.err.count("a shared subscription") == 1


def test_ignored_topics_are_not_read_and_take_no_place(broker, tmp_path):
    (tmp_path / "c.toml").write_text('[[sensor]]\nmatch = "log/*"\nignore = true\n')
    with subscribed(broker.url("#"), "--config", tmp_path / "c.toml", "--max-keys", 1) as watcher:
        broker.publish("log/a", [1, "online"])
        broker.publish("tank", [1])
        until_read(watcher, "tank", 1)
        assert "not watched" not in fetch(watcher.page_url, Accept="text/html")
        broker.publish("other", [1])
        watcher.until(lambda: "not watched" in fetch(watcher.page_url, Accept="text/html"))
        assert "2 ignored" in watcher.stop().err
