"""An incident that was open when an earlier release saved it goes on. tests/incident_fixtures.py made the files."""

import json
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
from incident_fixtures import CONFIG, INCIDENTS, SAVED_STEPS, in_brief, log
from release_fixtures import STEPS, TIMES
from watching import Receiver, watch

from monodrift import Monitor
from monodrift.adapters._live.saved.state_file import StateFile

RELEASES = sorted(path.parent for path in (Path(__file__).parent / "releases").glob("*/incidents.zip"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def of_movement(alerts):
    return [kind for kind, _, _, limit in alerts if limit is None]


def news(alerts):
    """Without the moments and the figures, which are each release's own, and without word of reaching a limit."""
    told = (alert for alert in alerts if alert["limit"] is None or alert["kind"] != "drift")
    return sorted(((alert["key"], alert["kind"], alert["state"]) for alert in told), key=lambda each: each[0])


@pytest.mark.parametrize("name", INCIDENTS)
def test_a_monitor_opens_whole_and_says_what_its_release_went_on_to_say(release, name):
    with zipfile.ZipFile(release / "incidents.zip") as archive:
        monitor, said = Monitor.from_bytes(archive.read(f"{name}.bin")), json.loads(archive.read("said.json"))[name]
    options, values, _ = INCIDENTS[name]
    assert repr(monitor) == repr(Monitor(**options))
    assert [monitor.n, monitor.skipped, monitor.late] == said["counts"]
    found = monitor.estimate().to_dict()
    for name, within in (("state", 0), ("n", 0), ("grouped_index", 1e-9), ("level", 1)):
        assert found[name] == pytest.approx(said["estimate"][name], abs=within)
    after = in_brief(monitor.update_many(values[said["rows"] :], TIMES[said["rows"] :]))
    assert of_movement(after) == of_movement(said["after"])
    if said["before"][0][0] == "limit":  # its warning was open, so the next word of it is the recovery
        assert next(kind for kind, _, _, limit in after if limit is not None) == "recovered"


def test_a_watch_repeats_nothing_and_closes_its_incidents(release, tmp_path):
    with zipfile.ZipFile(release / "watch.zip") as archive:
        state, said = archive.extract("state.bin", tmp_path), json.loads(archive.read("said.json"))
    (tmp_path / "log.csv").write_text(log(len(STEPS)))
    (tmp_path / "watch.toml").write_text(CONFIG)
    outcome = watch(tmp_path / "log.csv", "--state", state, "--config", tmp_path / "watch.toml")
    assert news(outcome.alerts) == news(said["after"])
    assert "afresh" not in outcome.err


def test_an_alert_that_the_journal_raises_for_the_first_time_is_delivered_once(release, tmp_path):
    with zipfile.ZipFile(release / "watch.zip") as archive:
        state, said = Path(archive.extract("state.bin", tmp_path)), json.loads(archive.read("said.json"))
    with closing(StateFile(state)) as file:  # as if that release had not seen the limit coming
        frames = list(file.read())
        file.rewrite([frame.replace(b'["number",{"limit":1}]', b'["number",{}]') for frame in frames])
    (tmp_path / "log.csv").write_text(log(SAVED_STEPS))
    with Receiver() as receiver:
        first, second = (watch(tmp_path / "log.csv", "--state", state, "--webhook", receiver.url) for _ in range(2))
    assert (news(first.alerts), second.alerts) == (news(said["before"][-1:]), [])
    assert [(alert["key"], alert["kind"]) for alert in receiver.accepted] == [("tank", "limit")]
