"""What a watch knows of incidents that an earlier release opened."""

import re
import zipfile
from pathlib import Path

import pytest
from incident_fixtures import SAVED_STEPS, log
from watching import Watcher, fetch

from monodrift.adapters._live.sinks.news import News

RELEASES = sorted((Path(__file__).parents[2] / "releases").glob("*/watch.zip"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.parent.name)
def state(request, tmp_path):
    with zipfile.ZipFile(request.param) as archive:
        return archive.extract("state.bin", tmp_path)


@pytest.mark.service
def test_the_page_shows_them_and_still_does_once_they_are_saved_anew(state, tmp_path):
    path = tmp_path / "log.csv"
    for steps in (SAVED_STEPS + 1, SAVED_STEPS + 2):
        path.write_text(log(steps))
        with Watcher(path, "--follow", "--state", state, "--metrics", 0) as watcher:
            watcher.until(lambda: re.search(r'"Last reading">\d', fetch(watcher.page_url, Accept="text/html")))
            table, tank = (fetch(watcher.page_url + query, Accept="text/html") for query in ("", "?sensor=tank"))
            assert watcher.metrics()['monodrift_near_limit{key="tank"}'] == 1
            watcher.stop()
        assert re.findall("<bdi>(\\w+)</bdi></a>.*?<strong>(.*?)<", table) == [
            ("tank", "near its limit"),
            *((key, "not as expected") for key in ("angle", "counter", "seasonal")),
            ("silent", "no readings"),
        ]
        assert "Will reach the limit of 45" in tank


@pytest.mark.parametrize(
    ("fields", "rule", "tone"),
    [
        ('"kind": "turn", "state": "rising"', "movement", "failure"),
        ('"kind": "drift", "state": "stale", "limit": null', "stale", "failure"),
        ('"kind": "recovered", "state": "flat", "limit": 0.0', "limit", "success"),
    ],
)
def test_an_undelivered_alert_finds_its_incident(fields, rule, tone):
    assert News.from_line(f'{{"key": "a", {fields}}}')[:3] == ("a", [rule], tone)
