"""An incident that was open when an earlier release saved it goes on. tests/incident_fixtures.py made the files."""

import json
import zipfile
from pathlib import Path

import pytest
from incident_fixtures import CONFIG, INCIDENTS, in_brief, log
from release_fixtures import STEPS, TIMES
from watching import watch

from monodrift import Monitor

RELEASES = sorted(path.parent for path in (Path(__file__).parent / "releases").glob("*/incidents.zip"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@pytest.mark.parametrize("name", INCIDENTS)
def test_a_monitor_opens_whole_and_says_what_its_release_went_on_to_say(release, name):
    with zipfile.ZipFile(release / "incidents.zip") as archive:
        monitor, said = Monitor.from_bytes(archive.read(f"{name}.bin")), json.loads(archive.read("said.json"))[name]
    options, values, _ = INCIDENTS[name]
    assert repr(monitor) == repr(Monitor(**options))
    assert [monitor.n, monitor.skipped, monitor.late] == said["counts"]
    assert monitor.estimate().to_dict() == pytest.approx(said["estimate"])
    assert in_brief(monitor.update_many(values[said["rows"] :], TIMES[said["rows"] :])) == said["after"]


def test_a_watch_repeats_nothing_and_closes_its_incidents(release, tmp_path):
    with zipfile.ZipFile(release / "watch.zip") as archive:
        state, said = archive.extract("state.bin", tmp_path), json.loads(archive.read("said.json"))
    (tmp_path / "log.csv").write_text(log(len(STEPS)))
    (tmp_path / "watch.toml").write_text(CONFIG)
    outcome = watch(tmp_path / "log.csv", "--state", state, "--config", tmp_path / "watch.toml")
    assert outcome.alerts == [pytest.approx(alert) for alert in said["after"]]
    assert "afresh" not in outcome.err
