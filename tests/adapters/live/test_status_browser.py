"""The status page of a real watcher, in a real Chromium."""

import json
import signal
import time
from datetime import UTC, datetime

import pytest
from chromium import Browser
from watching import Watcher, fetch, free_port, lines_of, wait_until, zigzag

pytestmark = pytest.mark.service

NAMES = ["<script>document.title='run'</script>", '"><img src=x>', "&amp; é 温度", "long" * 100]
SHOWN_NAMES = "[...document.querySelectorAll('tbody bdi')].map(name => name.textContent)"
PINNED = "(bar => bar.getBoundingClientRect().top == 0 ? bar.innerText : '')(document.getElementById('pinned'))"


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


@pytest.mark.parametrize("width", [320, 390, 970, 1200])
def test_it_fits_the_screen_shows_names_as_text_and_loads_nothing_else(browser, watcher, width):
    browser.open(watcher.page_url, width)
    assert sorted(browser.value(SHOWN_NAMES)) == sorted(NAMES)
    assert browser.value("[document.scripts.length, document.images.length]") == [1, 0]
    assert browser.value("document.documentElement.scrollWidth") <= width
    assert browser.value("[...document.querySelectorAll('polyline')].every(line => line.getBBox().width > 50)")
    requested = {event["request"]["url"] for event in browser.events_of("Network.requestWillBeSent")}
    assert requested - {"data:,"} == {watcher.page_url}
    for at in range(len(NAMES)):
        browser.open(watcher.page_url, width)
        name, target = browser.value(
            f"(link => [link.textContent, link.href])(document.querySelectorAll('th a')[{at}])"
        )
        browser.open(target, width)
        assert browser.value("[document.querySelector('h2').textContent, document.scripts.length]") == [name, 1]
        assert browser.value("document.querySelector('polyline').getBoundingClientRect().width") > width / 2
        assert browser.value("document.documentElement.scrollWidth") <= width
    assert browser.events_of("Log.entryAdded") == []  # such as a style that the policy refuses


def test_it_refreshes_itself_keeps_what_is_typed(browser, watcher):
    browser.open(watcher.page_url, 1200)
    browser.value("document.querySelector('input').value = 'typed'")
    watcher.send('{"k": "new", "v": 1}\n')
    wait_until(lambda: "new" in browser.value(SHOWN_NAMES))
    assert browser.value("[document.querySelector('input').value, document.getElementById('away').hidden]") == [
        "typed",
        True,
    ]


def readings(numbers, values):
    return "".join(json.dumps({"k": f"pump-{number}", "v": value}) + "\n" for value in values for number in numbers)


@pytest.fixture
def fleet():
    with Watcher("-", "--key", "k", "--window", 32, "--expect", "rising", "--metrics", 0) as running:
        running.send(readings(range(500), range(64)))
        running.until(lambda: "500&nbsp;rising" in fetch(running.page_url, Accept="text/html"))
        yield running


def trouble(fleet, numbers, total):
    fleet.send(readings(numbers, range(64, 24, -1)))
    fleet.until(lambda: f"{total} of 500" in fetch(fleet.page_url, Accept="text/html"))


def test_on_a_phone_the_place_the_focus_and_the_selection_stay_while_alerts_come(browser, fleet):
    where = "[link.getBoundingClientRect().top, document.activeElement == link, String(getSelection())]"
    browser.open(fleet.page_url, 390)
    browser.value(
        "link = document.querySelector('tbody [href$=pump-90]'); link.scrollIntoView({block: 'center'}); link.focus();"
        "getSelection().selectAllChildren(link)"
    )
    top, *before = browser.value(where)
    trouble(fleet, [*range(5, 30), 89, 90, *range(300, 400)], 127)  # enough to push any row off this page
    browser.value("refresh()")
    assert browser.value(where) == [pytest.approx(top, abs=1), *before]
    assert before == [True, "pump-90"]
    assert "not as expected" in browser.value("link.closest('tr').innerText")
    assert "127 of 500" in browser.value(PINNED)
    browser.value("document.getElementById('held').click()")
    wait_until(lambda: browser.value(SHOWN_NAMES)[:1] == ["pump-5"])
    assert browser.value("[scrollY, document.getElementById('held').hidden]") == [0, True]


def test_at_the_top_the_troubled_move_up_and_the_focus_goes_with_its_row(browser, fleet):
    browser.open(fleet.page_url, 1200)
    browser.value("document.querySelector(`tbody [href$='=pump-3']`).focus()")
    trouble(fleet, [3, 400], 2)
    browser.value("refresh()")
    assert browser.value(SHOWN_NAMES) == [f"pump-{n}" for n in (3, 400, 0, 1, 2, *range(4, 99))]
    assert browser.value("document.activeElement.textContent") == "pump-3"


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGSTOP], ids=["ended", "hung"])
def test_a_watcher_that_is_gone_gets_a_pinned_warning_that_ages_and_changes_the_title(browser, fleet, ending):
    browser.open(fleet.page_url, 390)
    browser.value("scrollTo(0, 5000)")
    fleet.stop() if ending == signal.SIGTERM else fleet.process.send_signal(ending)
    browser.value("refresh(); now = Date.now; Date.now = () => now() + 600_000")
    wait_until(lambda: "out of date by 10 min" in browser.value(PINNED))
    assert browser.value("document.title").startswith("Out of date by 10 min")
    if ending == signal.SIGSTOP:
        fleet.process.send_signal(signal.SIGCONT)
        wait_until(lambda: "ut of date" not in browser.value(f"{PINNED} + document.title"))


def test_the_watcher_s_own_troubles_are_shown(browser):
    dead = f"127.0.0.1:{free_port()}"
    with Watcher(f"mqtt://{dead}/a", "--metrics", 0) as watcher:
        browser.open(watcher.page_url, 1200)
        assert "not connected to its broker" in browser.value("document.body.innerText")
        assert browser.value("document.title").startswith("Warning")
    with Watcher("-", "--follow", "--key", "k", "--max-keys", 2, "--metrics", 0) as watcher:
        watcher.send(readings(range(3), range(9)))
        watcher.until_notice("left out and counted")
        browser.open(watcher.page_url, 1200)
        assert "--max-keys allows only 2 sensors" in browser.value("document.body.innerText")
    with Watcher("-", "--window", 100, "--webhook", f"http://{dead}/", "--metrics", 0) as watcher:
        watcher.send("".join(f"{value}\n" for value in zigzag(280)))
        watcher.until_notice("alerts wait")
        browser.open(watcher.page_url, 1200)
        assert "Alerts do not reach webhook" in browser.value("document.body.innerText")


def test_an_alert_outside_the_held_rows_is_named_in_sight(browser, fleet):
    browser.open(fleet.page_url, 390)
    browser.value("scrollTo(0, 5000)")
    trouble(fleet, range(300, 310), 10)
    trouble(fleet, [450], 11)
    browser.value("refresh()")
    assert "pump-450" not in browser.value(SHOWN_NAMES)
    assert "Not in this list: pump-450 (not as expected), pump-3" in browser.value(PINNED)
    assert "and 8 more" in browser.value(PINNED)
    assert browser.value("document.documentElement.scrollWidth") <= 390


def test_held_rows_stay_the_same_sensors_when_a_restart_drops_some(browser):
    options = ("-", "--key", "k", "--window", 32, "--metrics", free_port())
    with Watcher(*options) as first:
        first.send(readings(range(150), range(9)))
        first.until(lambda: "150 sensors" in fetch(first.page_url, Accept="text/html"))
        browser.open(first.page_url, 1200)
        browser.value("scrollTo(0, 3000)")
    with Watcher(*options) as second:
        second.send(readings(range(149, 19, -1), range(9)))
        second.until(lambda: "130 sensors" in fetch(second.page_url, Accept="text/html"))
        browser.value("refresh()")
        assert browser.value(SHOWN_NAMES) == [f"pump-{number}" for number in range(20, 100)]


def test_the_list_is_filtered_as_one_types_and_has_a_pager_above_it(browser, fleet):
    def type_in(text):
        browser.value("document.querySelector('input').focus()")
        for letter in text:
            browser.call("Input.insertText", text=letter)

    browser.open(f"{fleet.page_url}?page=3", 390)
    assert browser.value("(nav => [nav.innerText, nav.offsetTop < 300])(document.querySelector('nav'))") == [
        "Previous\nPage 3 of 5\nNext",
        True,
    ]
    type_in("PÜMP-49")
    wait_until(lambda: browser.value(SHOWN_NAMES) == [f"pump-{number}" for number in (49, *range(490, 500))])
    assert browser.value("[document.activeElement.value, document.querySelectorAll('nav').length]") == ["PÜMP-49", 0]
    browser.open(f"{fleet.page_url}?sensor=pump-7", 390)
    type_in("499")
    wait_until(lambda: browser.value(SHOWN_NAMES) == ["pump-499"])
    assert browser.events_of("Log.entryAdded") == []


def test_an_old_file_is_shown_as_old_also_after_a_restart(browser, tmp_path):
    end = time.time() - 3 * 86_400
    times = (datetime.fromtimestamp(end - 600 + t, UTC).isoformat(timespec="seconds") for t in range(600))
    (tmp_path / "log.csv").write_text("time,level\n" + lines_of(times, zigzag(600, 600)))
    options = ("--follow", "--window", "10m", "--ceiling", 1000, "--state", tmp_path / "state", "--metrics", 0)
    for _ in range(2):
        with Watcher(tmp_path / "log.csv", *options) as watcher:
            watcher.until(lambda: "near its limit" in fetch(watcher.page_url, Accept="text/html"))
            browser.open(watcher.page_url, 1200)
            row = " ".join(browser.value("document.querySelector('tbody').innerText").split())
            assert "near its limit no recent readings was due 3 days ago" in row
            assert row.endswith("3 days ago Ceiling alert 3 days ago")
            watcher.stop()


LABELS_ARE_CLEAR = """(() => {
  const boxes = [...document.querySelectorAll(".axis text, .readings")].map(each => each.getBoundingClientRect());
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  return boxes.every((a, at) => a.left >= 0 && !boxes.slice(0, at).some(b => meet(a, b)));
})()"""


@pytest.mark.parametrize("width", [320, 1200])
def test_a_chart_s_labels_are_clear_of_its_line_and_of_each_other(browser, width):
    with Watcher("-", "--window", 300, "--floor", 1013.1, "--ceiling", 1013.399, "--metrics", 0) as watcher:
        watcher.send(lines_of([1013.1, 1013.4, 1013.2] * 100))
        url = f"{watcher.page_url}?sensor="
        watcher.until(lambda: "<polyline" in fetch(watcher.page_url, Accept="text/html"))
        browser.open(url, width)
        labels = browser.value("[...document.querySelectorAll('.axis text')].map(each => each.textContent)")
        assert labels == ["1,013.40", "ceiling 1,013.399", "1,013.10", "floor 1,013.1"]
        assert browser.value(LABELS_ARE_CLEAR)
