"""Against a real mosquitto with its default limits."""

import signal
import subprocess
import threading

import pytest
from mosquitto_broker import Broker, Relay, subscribed, until_read
from watching import Watcher, library_alerts, watch, without, zigzag

pytestmark = pytest.mark.service

VALUES = zigzag(600)
STAMPED = [{"t": t, "level": value} for t, value in enumerate(VALUES)]
EXPECTED = library_alerts(VALUES, [float(t) for t in range(600)], window="100s")


@pytest.fixture
def broker(tmp_path):
    with Broker(tmp_path) as running:
        yield running


def distinct(alerts):
    return without({alert["id"]: alert for alert in alerts}.values(), "key", "id")


def test_one_monitor_a_topic_and_bad_payloads_are_survived(broker):
    broker.publish("plant/a/level", [999], retain=True)
    with subscribed(broker.url("plant/+/level"), "--window", 100) as watcher:
        broker.publish("plant/a/level", [*VALUES[:300], b"\xff", "{oops", "1" * 70_000, *VALUES[300:]], qos=0)
        broker.publish("plant/a/flow", [1])
        broker.publish("plant/b/level", STAMPED, retain=True)
        broker.publish("plant/c/level", ["online"])
        watcher.until(lambda: watcher.metrics()["monodrift_skipped_rows_total"] == 5)
        assert watcher.metrics()['monodrift_skipped_readings_total{key="plant/a/level"}'] == 3
        outcome = watcher.stop()
    expected = without(library_alerts(VALUES, window=100), "t", "onset")
    for key in ("plant/a/level", "plant/b/level"):
        assert without([each for each in outcome.alerts if each["key"] == key], "key", "id", "t", "onset") == expected
    assert "1,200 readings from 2 sensors" in outcome.err
    assert "1 retained" in outcome.err


def test_an_axis_comes_from_its_field_and_never_from_the_clock(broker):
    url, flags, places = broker.url("cell"), ("--axis", "cycle", "--window", 100), range(10**9, 10**9 + len(VALUES))
    assert "--axis needs --time" in watch(url, *flags).err
    with subscribed(url, *flags, "--time", "cycle") as watcher:
        broker.publish("cell", [0, *(f'{{"cycle": {x}, "value": {y}}}' for x, y in zip(places, VALUES, strict=True))])
        until_read(watcher, "cell", len(VALUES))
        outcome = watcher.stop()
    assert without(outcome.alerts, "key", "id") == library_alerts(VALUES, places, window=100, axis="cycle") != []


def test_alerts_are_published_and_do_not_feed_back(broker):
    with (
        broker.subscription("plant/alerts") as received,
        subscribed(broker.url("plant/#"), "--window", "100s", "--publish", "plant/alerts") as watcher,
    ):
        broker.publish("plant/a", STAMPED)
        watcher.until(lambda: len(received) == len(EXPECTED))
        broker.publish("plant/a", [{"t": 600, "level": 0}])
        until_read(watcher, "plant/a", 601)
        outcome = watcher.stop()
    assert received == outcome.alerts
    assert "601 readings from 1 sensor," in outcome.err
    assert "skipped" not in outcome.err


def test_a_silent_topic_goes_stale(broker):
    with subscribed(broker.url("a"), "--window", "1s") as watcher:
        broker.publish("a", [1, 2, 3])
        (alert,) = watcher.until(lambda: watcher.alerts)
    assert (alert["key"], alert["state"], alert["n"]) == ("a", "stale", 3)


def test_it_waits_for_a_broker_and_outlives_its_restart(tmp_path):
    broker = Broker(tmp_path)
    with Watcher(broker.url("a"), "--window", "100s", "--state", tmp_path / "s.bin", "--metrics", 0) as watcher:
        watcher.until_notice("cannot connect")
        with broker:
            watcher.until_notice("subscribed to")
            broker.publish("a", STAMPED[:300])
        watcher.until(lambda: watcher.metrics()["monodrift_mqtt_connected"] == 0)
        with broker:
            broker.publish("a", STAMPED[300:])
            until_read(watcher, "a", 600)
            outcome = watcher.stop()
    assert without(outcome.alerts, "key", "id") == EXPECTED
    assert "600 readings" in outcome.err


@pytest.mark.parametrize("answer_to_5", [None, Relay.REFUSAL], ids=["MQTT 5", "MQTT 3.1.1"])
def test_sigkill_in_full_flow_loses_no_reading(broker, tmp_path, answer_to_5):
    alerts = []
    with Relay(broker, answer_to_5=answer_to_5) as relay:
        arguments = (relay.url("a"), "--window", "100s", "--state", tmp_path / "s.bin")
        for start in (0, 200, 400):
            with subscribed(*arguments) as watcher:
                publisher = threading.Thread(target=broker.publish, args=("a", STAMPED[start : start + 150]))
                publisher.start()
                until_read(watcher, "a", start + 1)
                alerts += watcher.stop(signal.SIGKILL).alerts
            publisher.join()
            broker.publish("a", STAMPED[start + 150 : start + 200])
        with subscribed(*arguments) as watcher:
            until_read(watcher, "a", 600)
            outcome = watcher.stop()
    assert distinct(alerts + outcome.alerts) == EXPECTED
    assert "(600 with the saved state)" in outcome.err or "600 readings" in outcome.err
    assert "late" not in outcome.err


@pytest.mark.parametrize("payloads", [STAMPED[:15], [5] * 15], ids=["with timestamps", "equal bare numbers"])
def test_what_was_saved_but_not_acknowledged_is_not_counted_twice(broker, tmp_path, payloads):
    options = ("--window", 100, "--state", tmp_path / "s.bin")
    with Relay(broker) as relay, subscribed(relay.url("a"), *options) as watcher:
        relay.loses_upstream = True
        broker.publish("a", payloads)
        until_read(watcher, "a", 15)
        watcher.stop()
    with subscribed(broker.url("a"), *options) as watcher:
        broker.publish("a", [5])
        until_read(watcher, "a", 16)
        outcome = watcher.stop()
    assert "1 reading (16 with the saved state)" in outcome.err
    assert "15 delivered before" in outcome.err


def test_a_reading_that_could_not_be_saved_is_not_acknowledged(broker, tmp_path):
    state, draft = tmp_path / "s.bin", tmp_path / "s.bin.tmp"
    with subscribed(broker.url("a"), "--state", state) as watcher:
        watcher.stop()
    with subscribed(broker.url("a"), "--state", state) as watcher:
        draft.mkdir()  # so that the next save fails
        broker.publish("a", STAMPED[:10])
        assert watcher.wait().is_refusal("s.bin cannot be saved")
    draft.rmdir()
    with subscribed(broker.url("a"), "--state", state) as watcher:
        until_read(watcher, "a", 10)
        assert "10 readings from" in watcher.stop().err
    assert watch(broker.url("b"), "--state", state).is_refusal("the MQTT topic b (it has the MQTT topic a)")


def test_a_burst_beyond_the_broker_s_default_queue_is_not_lost(broker, tmp_path):
    with subscribed(broker.url("a"), "--state", tmp_path / "s.bin") as watcher:
        watcher.process.send_signal(signal.SIGSTOP)
        broker.publish("a", range(5000))
        watcher.process.send_signal(signal.SIGCONT)
        until_read(watcher, "a", 5000)
        assert "5,000 readings" in watcher.stop().err


def test_equal_timestamps_with_other_values_are_all_readings(broker):
    with subscribed(broker.url("a"), "--window", "1h", "--time", "t") as watcher:
        broker.publish("a", [{"t": 5, "level": level} for level in (1, 2, 2, 3)])
        until_read(watcher, "a", 3)
        assert "1 delivered before" in watcher.stop().err


def test_a_saved_topic_s_time_field_can_be_corrected(broker, tmp_path):
    payloads = [{"t": 9000 - t, "seen": float(t), "level": value} for t, value in enumerate(VALUES)]
    options = ("--window", "100s", "--value", "level", "--state", tmp_path / "s.bin")
    with subscribed(broker.url("a"), *options, "--time", "t") as watcher:
        broker.publish("a", [{"t": 9001, "seen": -1, "level": 0}])
        until_read(watcher, "a", 1)
        watcher.stop()
    with subscribed(broker.url("a"), *options, "--time", "seen") as watcher:
        broker.publish("a", payloads)
        until_read(watcher, "a", 600)
        assert without(watcher.stop().alerts, "key", "id") == EXPECTED


def passwords(folder):
    subprocess.run(["mosquitto_passwd", "-b", "-c", folder / "passwords", "watcher", "s3cret é"], check=True)
    return f"password_file {folder}/passwords"


def test_the_password_comes_from_the_environment_and_is_never_shown(tmp_path):
    with Broker(tmp_path, passwords(tmp_path)) as broker:
        arguments = (broker.url("a").replace("//", "//watcher@"), "--state", tmp_path / "s.bin")
        with Watcher(*arguments, env={"MONODRIFT_MQTT_PASSWORD": "s3cret but wrong"}) as watcher:
            refused = watcher.wait()
        with subscribed(*arguments, env={"MONODRIFT_MQTT_PASSWORD": "s3cret é"}) as watcher:
            broker.publish("a", [1])
            until_read(watcher, "a", 1)
            accepted = watcher.stop()
    assert refused.is_refusal("Not authorized")
    assert "s3cret" not in refused.err + accepted.err + (tmp_path / "s.bin").read_text("latin-1")


def test_an_alert_that_the_broker_forbids_is_reported(tmp_path):
    (tmp_path / "acl").write_text("topic read a\n")
    with (
        Broker(tmp_path, f"allow_anonymous true\nacl_file {tmp_path}/acl") as broker,
        subscribed(broker.url("a"), "--window", "100s", "--publish", "alerts") as watcher,
    ):
        broker.publish("a", STAMPED)
        watcher.until_notice("Not authorized")
        assert "undelivered alert" in watcher.stop().err


def certificate(folder, name, subject):
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
    named = ["-subj", f"/CN={name}", "-addext", f"subjectAltName={subject}"]
    files = ["-out", folder / f"{name}.pem", "-keyout", folder / f"{name}.key"]
    subprocess.run([*request.split(), *named, *files], check=True, capture_output=True)
    return folder / f"{name}.pem", folder / f"{name}.key"


MOSQUITTO_RECIPE = """
openssl req -new -x509 -days 2 -extensions v3_ca -keyout ca.key -out ca.crt -nodes -subj /CN=authority
openssl genrsa -out server.key 2048
openssl req -out server.csr -key server.key -new -subj /CN=localhost
openssl x509 -req -in server.csr -CA ca.crt -CAkey ca.key -CAcreateserial -out server.crt -days 2
"""
AS_STRICT_AS_PYTHON_3_13 = """
import ssl
def strict(*given, default=ssl.create_default_context, **named):
    context = default(*given, **named)
    context.verify_flags |= ssl.VERIFY_X509_STRICT
    return context
ssl.create_default_context = strict
"""


def test_certificates_by_mosquitto_s_recipe_pass_with_their_authority_and_no_other(tmp_path):
    subprocess.run(["sh", "-ec", MOSQUITTO_RECIPE], cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "sitecustomize.py").write_text(AS_STRICT_AS_PYTHON_3_13)
    strict, authority = {"PYTHONPATH": str(tmp_path)}, tmp_path / "ca.crt"
    settings = f"allow_anonymous true\ncertfile {tmp_path}/server.crt\nkeyfile {tmp_path}/server.key"
    with Broker(tmp_path, settings) as broker:
        url = f"mqtts://localhost:{broker.port}/a"
        with subscribed(url, "--ca-file", authority, env=strict) as watcher:
            broker.publish("a", [1])
            until_read(watcher, "a", 1)
        with Watcher(url, env=strict | {"SSL_CERT_FILE": str(authority)}) as watcher:
            assert watcher.wait().is_refusal("failed verification", "--ca-file")
        assert watch(url, "--ca-file", certificate(tmp_path, "other", "DNS:localhost")[0]).is_refusal("verification")
        assert watch(url.replace("localhost", "127.0.0.1"), "--ca-file", authority).is_refusal("mismatch")


def test_websockets_with_tls(tmp_path):
    server, key = certificate(tmp_path, "s", "IP:127.0.0.1")
    settings = f"protocol websockets\nsocket_domain ipv4\ncertfile {server}\nkeyfile {key}"
    with Broker(tmp_path, f"allow_anonymous true\n{settings}") as broker:
        url = broker.url("a").replace("mqtt", "wss")
        assert watch(url).is_refusal("failed verification")
        with subscribed(url, "--ca-file", server) as watcher:
            broker.publish("a", [1])
            until_read(watcher, "a", 1)


def test_tls_with_a_client_certificate(tmp_path):
    (server, server_key), (client, client_key) = (certificate(tmp_path, name, "IP:127.0.0.1") for name in "sc")
    settings = f"certfile {server}\nkeyfile {server_key}\ncafile {client}\nrequire_certificate true"
    with Broker(tmp_path, f"allow_anonymous true\n{settings}") as broker:
        url = broker.url("a").replace("mqtt", "mqtts")
        assert watch(url).is_refusal("failed verification")
        assert watch(url, "--ca-file", tmp_path / "absent.pem").is_refusal("--ca-file")
        with Watcher(broker.url("a")) as watcher:
            watcher.until_notice("does it need mqtts://?")
        with subscribed(url, "--ca-file", server, "--cert-file", client, "--key-file", client_key) as watcher:
            broker.publish("a", [1])
            until_read(watcher, "a", 1)


def test_a_trusted_certificate_for_another_name_is_refused(tmp_path):
    server, key = certificate(tmp_path, "s", "DNS:other.invalid")
    with Broker(tmp_path, f"allow_anonymous true\ncertfile {server}\nkeyfile {key}") as broker:
        assert watch(broker.url("a").replace("mqtt", "mqtts"), "--ca-file", server).is_refusal("mismatch")
