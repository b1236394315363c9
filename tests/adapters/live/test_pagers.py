"""The real Apprise, before pagers on loopback that keep incidents as each service's API is documented to."""

from urllib.parse import unquote

import numpy as np
import pytest
from apprise import NotifyBase
from apprise.plugins import betterstack, ilert, jira, opsgenie, pagerduty, spike, splunk, xmatters
from watching import Receiver, free_port, lines_of, watch


class Pager(Receiver):
    """An event for an incident that is open pages nobody."""

    def __init__(self):
        self.open, self.pages, self.notes = {}, [], []
        super().__init__(service=self.take)

    def trigger(self, key, title):
        if key not in self.open:
            self.open[key] = title
            self.pages.append(title)


class PagerDuty(Pager):
    URL = "pagerduty://routing@key"

    def redirect(self, patch):
        patch.setitem(pagerduty.PAGERDUTY_API_LOOKUP, "us", self.url)

    def take(self, _, event):
        if event["event_action"] == "resolve":
            self.open.pop(event["dedup_key"], None)
        else:
            self.trigger(event.get("dedup_key", object()), event["payload"]["summary"].splitlines()[0])
        return 202, "{}"


class Opsgenie(Pager):
    """A request's id is not its alert's."""

    URL = "opsgenie://key/@one/@two"

    def redirect(self, patch):
        patch.setitem(opsgenie.OPSGENIE_API_LOOKUP, "us", self.url)

    def take(self, path, body):
        alias, _, action = path.removeprefix("/hook/").partition("/")
        if path == "/hook":
            assert len(body["responders"]) == 2
            self.trigger(body.get("alias", object()), body["message"])
        elif action == "close?identifierType=alias":
            self.open.pop(unquote(alias), None)
        elif action == "notes?identifierType=alias":
            self.notes.append(body["note"])
        return 202, '{"result": "Request will be processed", "requestId": "43a29c5c"}'


class Jira(Opsgenie):
    URL = "jira://key/@one/@two"

    def redirect(self, patch):
        patch.setitem(jira.JIRA_API_LOOKUP, "us", self.url)


class Splunk(Pager):
    URL = "splunk://routing@key"

    def redirect(self, patch):
        patch.setattr(splunk.NotifySplunk, "notify_url", self.url)

    def take(self, _, alert):
        if alert["message_type"] == "CRITICAL":
            self.trigger(alert["entity_id"], alert["entity_display_name"])
        elif alert["message_type"] == "RECOVERY":
            self.open.pop(alert["entity_id"], None)
        else:
            self.notes.append(alert["state_message"])
        return 200, "{}"


class Ilert(Pager):
    URL = "ilert://il1api0123456789abcdef"

    def redirect(self, patch):
        patch.setattr(ilert.NotifyILert, "notify_url", self.url)

    def take(self, _, event):
        if event["eventType"] == "ALERT":
            self.trigger(event["alertKey"], event["summary"])
        elif event["eventType"] == "RESOLVE":
            self.open.pop(event["alertKey"], None)
        return 202, "{}"


class OneWay(Pager):
    """Each request pages."""

    def take(self, _, body):
        self.pages.append(body)
        return 200, "{}"


class BetterStack(OneWay):
    URL = "betterstack://token"

    def redirect(self, patch):
        patch.setattr(betterstack.NotifyBetterStack, "incident_url", self.url)


class Spike(OneWay):
    URL = "spike://" + "a" * 32

    def redirect(self, patch):
        patch.setattr(spike.NotifySpike, "notify_url", self.url)


class XMatters(OneWay):
    URL = "xmatters://key@127.0.0.1/flow"

    def redirect(self, patch):
        patch.setattr(xmatters.NotifyXMatters, "notify_url", self.url)


class PagerDutyThatTriggers(OneWay, PagerDuty):
    URL = PagerDuty.URL + "?action=trigger"


@pytest.fixture(params=[PagerDuty, Opsgenie, Jira, Splunk, Ilert])
def pager(request, monkeypatch):
    monkeypatch.setattr(NotifyBase, "throttle", lambda *_, **__: None)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("https_proxy", f"http://127.0.0.1:{free_port()}")  # so that nothing can reach a real one
    with request.param() as running:
        running.redirect(monkeypatch)
        yield running


@pytest.fixture
def run(pager, tmp_path):
    """Watches simulated tanks up to a time, going on from the last call. Each is given by its corners."""

    def run(tanks, until, *options, silent=(), expect=("--expect", "rising")):
        times, noise = np.arange(until), np.random.default_rng(0).normal(0, 1, until)
        levels = {key: np.interp(times, *zip(*corners, strict=True)) + noise for key, corners in tanks.items()}
        rows = [(t, key, levels[key][t].round(2)) for t in range(until) for key in tanks if t not in silent]
        (tmp_path / "log.csv").write_text("time,tank,level\n" + lines_of(*zip(*rows, strict=True)))
        more = ("--window", "100s", *expect, "--state", tmp_path / "s.bin", "--notify", pager.URL)
        outcome = watch(tmp_path / "log.csv", "--key", "tank", *more, *options)
        assert (outcome.code, "undelivered" in outcome.err) == (0, False), outcome.err
        return outcome.alerts

    return run


MENDED = [(0, 0), (200, 200), (350, 50), (900, 600)]
LEAKING = [(0, 0), (200, 200), (900, -500)]


def test_each_sensor_pages_once_and_its_recovery_closes_its_own_incident_after_a_restart(pager, run):
    tanks = {"a": MENDED, "b": LEAKING}
    run(tanks, 340)
    assert sorted(pager.open.values()) == ["a: movement", "b: movement"]
    run(tanks, 700)
    assert (list(pager.open.values()), len(pager.pages)) == (["b: movement"], 2)


def test_each_rule_is_its_own_incident_and_a_recovery_closes_an_outage_too(pager, run):
    run({"a": MENDED}, 900, "--limit", 500, silent=range(330, 480))
    assert pager.pages == ["a: movement", "a: stale", "a: limit"]
    assert list(pager.open.values()) == ["a: limit"]


def test_names_that_look_the_same_in_a_title_are_two_incidents(pager, run):
    run({"x" * 300 + end: LEAKING for end in "ab"}, 340)
    assert len(pager.open) == 2


def test_a_follow_up_pages_nobody_even_if_the_incident_was_closed_by_hand(pager, run):
    run({"a": LEAKING}, 225)
    assert pager.open.popitem()
    pager.notes.clear()
    later = run({"a": LEAKING}, 400)
    assert (len(pager.pages), {alert["follow_up"] for alert in later}) == (1, {True})
    assert len(pager.notes) == (len(later) if isinstance(pager, Opsgenie | Splunk) else 0)


def test_reaching_a_floor_joins_the_incident_of_its_warning(pager, run):
    alerts = run({"a": [(0, 300), (400, -100), (900, 400)]}, 900, "--floor", 0, "--only", "limit,drift", expect=())
    assert [alert["kind"] for alert in alerts if alert["rule"] == "floor"] == ["limit", "drift", "recovered"]
    assert (pager.pages.count("a: floor"), "a: floor" in pager.open.values()) == (1, False)


def test_an_incident_closes_though_a_later_only_hides_its_recovery(pager, run, tmp_path):
    run({"a": MENDED}, 340, "--min-rate", "-30/min")
    assert sorted(pager.open.values()) == ["a: min_rate", "a: movement"]
    (tmp_path / "plant.toml").write_text('min_rate = "-30/min"\nonly = ["stale"]')
    assert run({"a": MENDED}, 345, "--config", tmp_path / "plant.toml") == []
    assert len(pager.open) == 2
    assert (run({"a": MENDED}, 700, "--config", tmp_path / "plant.toml"), pager.open) == ([], {})


STEPS = [(0, 0), (200, 0), (300, 50), (600, 50), (700, 100), (2000, 100)]


def test_without_expect_each_move_pages_once_and_closes_when_flat(pager, run):
    for until, is_open in [(280, True), (550, False), (680, True), (950, False)]:
        run({"a": STEPS}, until, expect=())
        assert list(pager.open.values()) == ["a: movement"] * is_open
    assert len(pager.pages) == 2


def test_without_expect_an_outage_closes_when_readings_are_back_and_only_pagers_hear(pager, run):
    tanks, gap = {"a": STEPS}, range(280, 420)
    with Receiver() as hook:
        alerts = run(tanks, 430, "--webhook", hook.url, silent=gap, expect=())
        assert (pager.pages, list(pager.open.values())) == (["a: movement", "a: stale"], ["a: movement"])
        alerts += run(tanks, 590, "--webhook", hook.url, silent=gap, expect=())
    assert (pager.open, [alert["state"] for alert in alerts]) == ({}, ["rising", "stale"])
    assert [alert["id"] for alert in hook.accepted] == [alert["id"] for alert in alerts]
    sent = len(pager.requests)
    run(tanks, 595, silent=gap, expect=())
    assert len(pager.requests) == sent


def test_an_outage_stays_open_while_only_others_are_heard(pager, tmp_path):
    rows = [(t, key, 1) for t in range(400) for key in "ab" if key == "a" or t < 200]
    (tmp_path / "log.csv").write_text("time,tank,level\n" + lines_of(*zip(*rows, strict=True)))
    watch(tmp_path / "log.csv", "--key", "tank", "--window", "100s", "--notify", pager.URL)
    assert list(pager.open.values()) == ["b: stale"]


@pytest.mark.parametrize("pager", [BetterStack, Spike, XMatters, PagerDutyThatTriggers], indirect=True)
def test_where_nothing_can_be_closed_only_faults_are_sent_and_a_notice_says_so(pager, tmp_path):
    levels = np.random.default_rng(0).normal(np.interp(range(900), *zip(*MENDED, strict=True)))
    (tmp_path / "log.csv").write_text(lines_of(levels))
    outcome = watch(tmp_path / "log.csv", "--window", 100, "--expect", "rising", "--notify", pager.URL)
    assert (outcome.alerts[1]["follow_up"], outcome.alerts[-1]["kind"]) == (True, "recovered")
    assert (len(pager.pages), "Turned to falling" in str(pager.pages)) == (1, True)
    assert ("gets no recoveries" in outcome.err, "undelivered" in outcome.err) == (True, False)


@pytest.mark.parametrize("pager", [BetterStack], indirect=True)
def test_nor_does_the_all_clear_of_a_sensor_without_an_expectation_open_an_incident(pager, run):
    alerts = run({"a": [(0, 0), (300, 300), (900, 300)]}, 900, expect=())
    assert ([(each["state"], each["follow_up"]) for each in alerts], pager.pages) == ([("flat", False)], [])
