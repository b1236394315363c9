"""Against the real Prometheus and its promtool."""

import json
import re
import socket
import subprocess
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest
from mosquitto_broker import Broker
from watching import Receiver, Watcher, fetch, free_port, lines_of, wait_until, watch, zigzag

from monodrift import Monitor

pytestmark = pytest.mark.service

EXAMPLES = Path(__file__).parents[3] / "demos" / "prometheus"
VALUES = zigzag(280)


def test_the_figures_are_the_monitor_s():
    monitor = Monitor(100)
    kinds = Counter(alert.kind for alert in monitor.update_many([*VALUES, None]))
    estimate = monitor.estimate()
    with Watcher("-", "--window", 100, "--key", "tank", "--metrics", 0) as watcher:
        assert watcher.metrics_url.startswith("http://127.0.0.1:")
        watcher.send("tank,level\nnew,1\n" + lines_of("a" * 100, VALUES))
        watcher.until(lambda: watcher.metrics().get('monodrift_readings_total{key="a"}') == 100)
        watcher.send(lines_of("a" * 999, [*VALUES[100:], "NaN"]))
        watcher.until(lambda: watcher.metrics()['monodrift_skipped_readings_total{key="a"}'])
        found = watcher.metrics()
    expected = {
        'monodrift_index{key="a"}': estimate.index,
        'monodrift_index_low{key="a"}': estimate.low,
        'monodrift_index_high{key="a"}': estimate.high,
        'monodrift_level{key="a"}': estimate.level,
        'monodrift_change{key="a"}': estimate.change,
        'monodrift_rate{key="a"}': estimate.rate,
        'monodrift_alpha{key="a"}': monitor.alpha,
        'monodrift_readings_total{key="a"}': 280,
        'monodrift_alerts_total{key="a",kind="turn"}': kinds["turn"],
        'monodrift_alerts_total{key="new",kind="turn"}': 0,
        f'monodrift_state{{key="a",state="{monitor.state}"}}': 1,
        'monodrift_state{key="a",state="warming"}': 0,
    }
    assert {name: found[name] for name in expected} == expected
    assert 'monodrift_index{key="new"}' not in found


def test_promtool_accepts_the_names_and_the_rules_use_only_those(tmp_path):
    with Broker(tmp_path) as broker, Receiver() as receiver:
        options = ("--window", 100, "--expect", "rising", "--limit", 99, "--webhook", receiver.url, "--metrics", 0)
        with Watcher(broker.url("#"), *options) as watcher:
            watcher.until_notice("subscribed to")
            broker.publish('a "quoted" \\ é', VALUES)
            watcher.until(lambda: watcher.alerts)
            page = fetch(watcher.metrics_url)
    subprocess.run(["promtool", "check", "metrics"], input=page.encode(), check=True)
    used = set(re.findall(r"monodrift_\w+", (EXAMPLES / "rules.yml").read_text()))
    assert set() < used <= set(re.findall(r"^monodrift_\w+", page, re.MULTILINE))


def test_a_sensor_near_its_limit_is_flagged():
    with Watcher("-", "--window", 100, "--key", "disk", "--limit", 350, "--metrics", 0) as watcher:
        watcher.send("disk,used\n" + lines_of("b" * 300, [5] * 300) + lines_of("a" * 300, range(300)))
        watcher.until(lambda: watcher.metrics().get('monodrift_readings_total{key="a"}') == 300)
        found = watcher.metrics()
    assert [found[f'monodrift_near_limit{{key="{key}"}}'] for key in "ab"] == [1, 0]
    assert (found['monodrift_limit{key="a"}'], found['monodrift_alerts_total{key="a",kind="limit"}']) == (350, 1)


def test_each_sensor_has_its_own_expectation(tmp_path):
    (tmp_path / "c.toml").write_text('expect = "rising"\n[[sensor]]\nmatch = "b"\nexpect = "flat"')
    with Watcher("-", "--key", "tank", "--config", tmp_path / "c.toml", "--metrics", 0) as watcher:
        watcher.send("tank,level\na,1\nb,1\n")
        watcher.until(lambda: 'monodrift_readings_total{key="b"}' in watcher.metrics())
        assert [name for name in watcher.metrics() if "expected" in name] == [
            'monodrift_sensor_expected_state{key="a",state="rising"}',
            'monodrift_sensor_expected_state{key="b",state="flat"}',
        ]


def test_the_root_gives_metrics_to_a_scraper_and_takes_nothing():
    with Watcher("-", "--expect", "flat", "--metrics", 0) as watcher:
        scraped = fetch(watcher.page_url, Accept="application/openmetrics-text;q=0.7,text/plain;version=0.0.4;q=0.5")
        assert 'monodrift_expected_state{state="flat"} 1' in scraped
        assert fetch(watcher.page_url) == fetch(watcher.page_url, Accept="*/*") == scraped
        assert fetch(watcher.page_url, Accept="text/html,*/*;q=0.8").startswith("<!doctype html>")
        with pytest.raises(OSError, match="501"):
            fetch(watcher.page_url, b"")


def test_a_page_written_in_pieces_is_sound():
    with Watcher("-", "--key", "tank", "--metrics", 0) as watcher:
        watcher.send("tank,level\n" + "".join(f"t{number},1\n" for number in range(400)))
        watcher.until(lambda: 'monodrift_readings_total{key="t399"}' in watcher.metrics())
        page = fetch(watcher.metrics_url)
    subprocess.run(["promtool", "check", "metrics"], input=page.encode(), check=True)
    assert page.count("\nmonodrift_state{") == 6 * 400


def test_the_example_rules_pass_their_tests():
    subprocess.run(["promtool", "check", "config", "prometheus.yml"], cwd=EXAMPLES, check=True)
    subprocess.run(["promtool", "test", "rules", "rules_test.yml"], cwd=EXAMPLES, check=True)


def test_prometheus_fires_a_rule_from_a_real_scrape(tmp_path):
    def firing():
        with suppress(OSError):
            alerts = json.loads(fetch(f"http://{address}/api/v1/alerts"))["data"]["alerts"]
            return [alert["labels"] for alert in alerts if alert["labels"]["alertname"] == "SensorAgainstExpectation"]

    key, address = 'tank "1" \\\n', f"127.0.0.1:{free_port()}"
    with Watcher("-", "--window", 100, "--expect", "rising", "--key", "k", "--metrics", 0) as watcher:
        watcher.send("".join(json.dumps({"k": key, "v": value}) + "\n" for value in VALUES))
        config = {
            "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
            "rule_files": [str(EXAMPLES / "rules.yml")],
            "scrape_configs": [
                {"job_name": "monodrift", "static_configs": [{"targets": [watcher.metrics_url.split("/")[2]]}]}
            ],
        }
        (tmp_path / "p.yml").write_text(json.dumps(config))
        flags = [f"--config.file={tmp_path}/p.yml", f"--storage.tsdb.path={tmp_path}/db"]
        with subprocess.Popen(["prometheus", *flags, f"--web.listen-address={address}"]) as prometheus:
            try:
                labels = wait_until(firing)
            finally:
                prometheus.kill()
    assert labels[0]["key"] == key


def test_an_address_that_cannot_be_used_is_refused(tmp_path):
    (tmp_path / "log.csv").write_text("1\n")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert watch(tmp_path / "log.csv", "--metrics", taken.getsockname()[1]).is_refusal("cannot listen")
    for text in ("many", "70000", "127.0.0.1:", ""):
        assert watch(tmp_path / "log.csv", "--metrics", text).is_refusal("HOST:PORT")


def test_floors_ceilings_and_firing_rules_are_the_monitor_s():
    options = {"floor": -500, "ceiling": 170, "max_rate": 0.5, "frozen": 20}
    assert {alert.rule for alert in Monitor(100, **options).update_many(VALUES[:140])} == {"ceiling", "max_rate"}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    with Watcher("-", "--window", 100, "--key", "tank", "--metrics", 0, *flags) as watcher:
        watcher.send("tank,level\n" + lines_of("a" * 140, VALUES))
        watcher.until(lambda: watcher.metrics().get('monodrift_readings_total{key="a"}') == 140)
        found = watcher.metrics()
    firing = {name.split('"')[3]: value for name, value in found.items() if name.startswith("monodrift_rule_firing")}
    assert firing == {"movement": 0, "stale": 0, "floor": 0, "ceiling": 1, "max_rate": 1, "frozen": 0}
    figures = [found.get(f'monodrift_{name}{{key="a"}}') for name in ("floor", "ceiling", "limit", "near_limit")]
    assert figures == [-500, 170, None, 1]
