"""The real Apprise. Every URL names a receiver on loopback, and never a service's own host."""

import json
import sys
from itertools import groupby

import pytest
import requests
from watching import Receiver, command, free_port, library_alerts, lines_of, watch, zigzag

from monodrift.adapters._live.sinks import outbox
from monodrift.adapters._live.sinks.targets import targets_of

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


def test_a_fault_is_a_failure_and_a_recovery_a_success_under_one_title(log):
    log.write_text(lines_of(["k"] + ["tank"] * 500, ["v", *zigzag(150), *zigzag(350, 999)]))
    with Receiver(200) as receiver:
        notify(log, url(receiver), more=["--key", "k", "--expect", "rising"])
    assert {body["title"] for body in receiver.accepted} == {"tank: movement"}
    tones = [tone for tone, _ in groupby(body["type"] for body in receiver.accepted)]
    assert tones == ["failure", "info", "success"]


class Ntfy(Receiver):
    def __init__(self, *forbidden):
        self.forbidden = set(forbidden)
        super().__init__(service=lambda _, body: (403 if body["topic"] in self.forbidden else 200, "{}"))

    def topics(self, *names):
        return url(self, "ntfy").replace("hook", "/".join(names)) + "?mode=private"

    def messages(self, topic):
        return [body["message"] for body in self.accepted if body["topic"] == topic]


@pytest.mark.parametrize("later", [("good", "wrong"), ("good", "amended")], ids=["allowed", "mended"])
def test_a_target_that_fails_costs_the_others_of_its_url_nothing_and_catches_up(log, tmp_path, later):
    state = ["--state", tmp_path / "s.bin"]
    with Ntfy("wrong") as ntfy:
        first = notify(log, ntfy.topics("good", "wrong"), more=state)
        assert ntfy.messages("good") == first.out.splitlines() != []
        ntfy.forbidden.clear()
        second = notify(log, ntfy.topics(*later), more=state)
    assert ntfy.messages("good") == ntfy.messages(later[1]) == first.out.splitlines()
    assert "for the target w…g" in first.err
    assert "undelivered" not in second.err
    assert "wrong" not in first.err + state[1].read_text("latin-1")


def test_taking_a_failing_target_out_gives_the_last_one_no_repeats(log, tmp_path):
    with Ntfy("wrong") as ntfy:
        runs = [
            notify(log, ntfy.topics(*each), more=["--state", tmp_path / "s"]) for each in (["a", "wrong"], "a", "a")
        ]
    assert ntfy.messages("a") == runs[0].out.splitlines()


def test_what_waited_for_a_whole_url_goes_to_each_of_its_targets(log, tmp_path):
    """Earlier releases had one queue for a URL, as one with a single target still has."""
    with Ntfy("a") as ntfy:
        first = notify(log, ntfy.topics("a"), more=["--state", tmp_path / "s"])
        ntfy.forbidden.clear()
        notify(log, ntfy.topics("a", "b"), more=["--state", tmp_path / "s"])
    assert ntfy.messages("a") == ntfy.messages("b") == first.out.splitlines() != []


@pytest.mark.parametrize(
    "url",
    [
        "mailto://127.0.0.1:1/a@example.org/b@example.org?from=c@example.org",
        "mmost://127.0.0.1:1/token?channels=a,b",
        "matrix://user:password@127.0.0.1:1/#a/#b",
        "rocket://user:password@127.0.0.1:1/#a/@b",
        "signal://127.0.0.1:1/15550100100/15550100101/15550100102",
    ],
    ids=lambda url: url.partition(":")[0],
)
def test_other_services_targets_are_parted_too(url):
    from apprise import Apprise

    parts = [target.service for target in targets_of(lambda: Apprise.instantiate(url))]
    assert [len(part) for part in parts] == [1, 1]
    assert parts[0].url() != parts[1].url()


@pytest.mark.parametrize("status", [301, 302, 303, 307])
@pytest.mark.parametrize(("scheme", "query"), [("json", ""), ("ntfy", "?mode=private"), ("gotify", "")])
def test_a_redirect_to_a_login_page_is_no_delivery(log, scheme, query, status):
    with Receiver(status) as receiver:
        outcome = notify(log, url(receiver, scheme) + query)
    assert f"answered {status}" in outcome.err
    assert f"{COUNT} undelivered alerts" in outcome.err
    assert not any("elsewhere" in path for path, _, _ in receiver.requests)


@pytest.mark.parametrize(("query", "seconds"), [("", (5, 5)), ("?rto=2", (5, 2)), ("?cto=4&rto=30", (4, 30))])
def test_a_receiver_has_five_seconds_unless_its_url_says_otherwise(log, monkeypatch, query, seconds):
    timeouts, send = set(), requests.Session.send
    monkeypatch.setattr(requests.Session, "send", lambda *own, **how: timeouts.add(how["timeout"]) or send(*own, **how))
    with Receiver(200) as receiver:
        notify(log, url(receiver) + query)
    assert timeouts == {seconds}
