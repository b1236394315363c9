"""The real Apprise. Every URL names a receiver on loopback, and never a service's own host."""

import json
import sys

import pytest
from watching import Receiver, command, free_port, library_alerts, lines_of, watch, zigzag

from monodrift.adapters._live.sinks import outbox

VALUES = zigzag(400)
COUNT = len(library_alerts(VALUES, window=100))


@pytest.fixture(autouse=True)
def _short_waits(monkeypatch):
    from apprise import NotifyBase

    monkeypatch.setattr(NotifyBase, "throttle", lambda *_, **__: None)
    monkeypatch.setattr(outbox, "_FIRST_WAIT_SECONDS", 0.001)
    monkeypatch.setattr(outbox, "MOST_ATTEMPTS", 3)
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture
def log(tmp_path):
    (tmp_path / "log.csv").write_text(lines_of(VALUES))
    return tmp_path / "log.csv"


def url(receiver, scheme="json"):
    return receiver.url.replace("http", scheme)


def notify(log, *urls, more=()):
    return command("watch", log, "--window", 100, *more, *(word for each in urls for word in ("--notify", each)))


@pytest.mark.parametrize(("scheme", "query"), [("json", ""), ("ntfy", "?mode=private"), ("gotify", "")])
def test_each_sentence_arrives_in_order_after_retries(log, scheme, query):
    with Receiver(503, 429, 200) as receiver:
        outcome = notify(log, url(receiver, scheme) + query)
    assert [body["message"] for body in receiver.accepted] == outcome.out.splitlines() != []
    assert "answered 503" in outcome.err


def test_a_name_mentions_nobody_in_a_chat(log):
    log.write_text("".join(json.dumps({"k": "@channel *a*", "v": value}) + "\n" for value in VALUES))
    with Receiver(200) as receiver:
        notify(log, url(receiver, "mmost"), more=["--key", "k"])
    assert len(receiver.accepted) == COUNT
    assert all("channel" in body["text"] and not {"@", "*"} & set(body["text"]) for body in receiver.accepted)


def test_a_receiver_that_fails_gets_its_alerts_later_and_the_other_no_repeats(log, tmp_path):
    state = ["--state", tmp_path / "s.bin"]
    with Receiver(200) as sound, Receiver(400) as failing:
        first = notify(log, url(sound), url(failing), more=state)
        assert f"notify 2: {COUNT} undelivered alerts kept" in first.err
        with log.open("a") as file:
            file.write(lines_of(VALUES[-1:]))
        assert f"notify 2: {COUNT} undelivered alerts kept" in notify(log, more=state).err
        failing.statuses = [200]
        notify(log, url(sound), url(failing), more=state)
    for receiver in (sound, failing):
        assert [body["message"] for body in receiver.accepted] == first.out.splitlines()


def test_secrets_come_from_the_environment_and_are_never_printed_or_saved(log, tmp_path, monkeypatch):
    monkeypatch.setenv("PART", "s3cret")
    monkeypatch.setenv("WHOLE", f"json://user:s3cret@127.0.0.1:{free_port()}/s3cret")
    with Receiver(401, reason="no such s3cret") as receiver:
        outcome = notify(log, url(receiver) + "/${PART}", "${WHOLE}", more=["--state", tmp_path / "s.bin"])
    assert receiver.requests[0][0] == "/hook/s3cret"
    assert "answered 401 (no such …)" in outcome.err
    assert "notify 2: the JSON service could not be reached" in outcome.err
    assert "s3cret" not in outcome.out + outcome.err + (tmp_path / "s.bin").read_text("latin-1")


@pytest.mark.parametrize("bad", ["s3cret", "nosuch://s3cret@127.0.0.1", "json://", "json://[s3cret", ""])
def test_a_bad_url_is_refused_without_being_quoted(log, bad):
    outcome = notify(log, bad)
    assert outcome.is_refusal("--notify")
    assert "s3cret" not in outcome.err


def test_an_unset_variable_is_named(log):
    assert notify(log, "json://127.0.0.1/${MONODRIFT_UNSET}").is_refusal("MONODRIFT_UNSET")


def test_without_apprise_the_install_command_is_given(log, monkeypatch):
    monkeypatch.setitem(sys.modules, "apprise", None)
    monkeypatch.delitem(sys.modules, "monodrift.adapters._live.sinks.notifier", raising=False)
    assert watch(log, "--notify", "json://127.0.0.1:1").is_refusal('pip install ".[notify]"')
