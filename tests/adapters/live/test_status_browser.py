"""The status page of a real watcher, in a real Chromium."""

import json

import pytest
from chromium import Browser
from watching import Watcher, fetch, free_port, wait_until, zigzag

pytestmark = pytest.mark.service

NAMES = ["<script>document.title='run'</script>", '"><img src=x>', "&amp; é 温度", "long" * 100]
SHOWN_NAMES = "[...document.querySelectorAll('tbody bdi')].map(name => name.textContent)"


@pytest.fixture
def browser(tmp_path):
    with Browser(tmp_path) as running:
        yield running


@pytest.fixture
def watcher():
    with Watcher("-", "--key", "k", "--window", 100, "--expect", "rising", "--metrics", 0) as running:
        running.send("".join(json.dumps({"k": name, "v": value}) + "\n" for name in NAMES for value in zigzag(280)))
        running.until(lambda: fetch(running.page_url, Accept="text/html").count("<polyline") == len(NAMES))
        yield running


@pytest.mark.parametrize("width", [320, 390, 900, 1200])
def test_it_fits_the_screen_shows_names_as_text_and_loads_nothing_else(browser, watcher, width):
    browser.open(watcher.page_url, width)
    assert sorted(browser.value(SHOWN_NAMES)) == sorted(NAMES)
    assert browser.value("[document.scripts.length, document.images.length]") == [1, 0]
    assert browser.value("document.documentElement.scrollWidth") <= width
    assert browser.value("[...document.querySelectorAll('polyline')].every(line => line.getBBox().width > 50)")
    requested = {event["request"]["url"] for event in browser.events_of("Network.requestWillBeSent")}
    assert requested - {"data:,"} == {watcher.page_url}
    assert browser.events_of("Log.entryAdded") == []  # such as a style that the policy refuses


def test_it_refreshes_itself_keeps_what_is_typed_and_says_when_the_watcher_is_gone(browser, watcher):
    browser.open(watcher.page_url, 1200)
    browser.value("document.querySelector('input').value = 'typed'")
    watcher.send('{"k": "new", "v": 1}\n')
    wait_until(lambda: "new" in browser.value(SHOWN_NAMES))
    assert browser.value("[document.querySelector('input').value, document.getElementById('away').hidden]") == [
        "typed",
        True,
    ]
    watcher.stop()
    wait_until(lambda: "out of date" in browser.value("document.body.innerText"))


def test_the_watcher_s_own_troubles_are_shown(browser):
    dead = f"127.0.0.1:{free_port()}"
    with Watcher(f"mqtt://{dead}/a", "--metrics", 0) as watcher:
        browser.open(watcher.page_url, 1200)
        assert "not connected to its broker" in browser.value("document.body.innerText")
    with Watcher("-", "--window", 100, "--webhook", f"http://{dead}/", "--metrics", 0) as watcher:
        watcher.send("".join(f"{value}\n" for value in zigzag(280)))
        watcher.until_notice("alerts wait")
        browser.open(watcher.page_url, 1200)
        assert "Alerts do not reach webhook" in browser.value("document.body.innerText")
