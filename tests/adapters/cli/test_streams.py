"""Fields that come late, and large replies, as `watch` and `index` meet them. All readings are simulated."""

import json
import re

import pytest
from watching import Watcher, command, library_alerts, watch, zigzag

START = 1_750_000_000
LATE = zigzag(600)
FORMS = {
    "json": lambda second, fields: json.dumps({"ts": second, **fields}),
    "line protocol": lambda second, fields: (
        "tank,site=a " + ",".join(f"{name}={value}" for name, value in fields.items()) + f" {second}000000000"
    ),
}
QUIET = 3000  # records before the late field, which is well past those that settle the layout


def lines(form, early):
    fields = [early] * QUIET + [early | {"flow": value} for value in LATE]
    return [FORMS[form](START + n, each) + "\n" for n, each in enumerate(fields)]


def of_flow(alerts):
    return [(alert["kind"], alert["n"]) for alert in alerts if (alert["key"] or "").endswith("flow")]


EXPECTED = [(alert["kind"], alert["n"]) for alert in library_alerts(LATE, window=100)]
each_stream = pytest.mark.parametrize("early", [{"level": 1.5}, {"level": 1.5, "heat": 2.5}], ids=["one", "two"])


@each_stream
@pytest.mark.parametrize("form", FORMS)
def test_a_late_field_is_read_from_then_on(tmp_path, form, early):
    (path := tmp_path / "log").write_text("".join(lines(form, early)))
    outcome = watch(path, "--value", "all", "--window", 100)
    assert of_flow(outcome.alerts) == EXPECTED != []
    assert "'flow' is new, and is read from here on" in outcome.err
    results = command("index", path, "--value", "all", "--format", "jsonl").alerts
    assert {each["column"]: each["n"] for each in results} == dict.fromkeys(early, QUIET + 600) | {"flow": 600}


@pytest.mark.parametrize("form", FORMS)
def test_a_late_field_on_a_pipe(form):
    with Watcher("-", "--value", "all", "--window", 100) as watcher:
        watcher.send("".join(lines(form, {"level": 1.5})))
        watcher.process.stdin.close()
        assert of_flow(watcher.wait().alerts) == EXPECTED


@each_stream
@pytest.mark.parametrize("is_rotated", [False, True])
def test_a_late_field_keeps_its_sensor_through_a_restart(tmp_path, early, is_rotated):
    every, path, state = lines("json", early), tmp_path / "log", tmp_path / "state"
    path.write_text("".join(every[:-300]))
    before = watch(path, "--value", "all", "--window", 100, "--state", state)
    path.write_text("".join(every[-300:] if is_rotated else every))
    after = watch(path, "--state", state)
    assert of_flow(before.alerts + after.alerts) == EXPECTED
    assert len(re.findall("(?:monodrift:| is) now ", after.err)) == len(early) + 1  # the summary has each sensor once


def reply(start, count):
    values = [[START + second, "7.5"] for second in range(start, start + count)]
    result = [{"metric": {"pump": str(pump)}, "values": values} for pump in range(3)]
    return {"status": "success", "data": {"resultType": "matrix", "result": result}}


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize("counts", [(18_000, 30), (30, 30, 18_000, 30)], ids=["first", "later"])
def test_a_piped_reply_may_be_longer_than_a_line(counts, indent):
    replies = [json.dumps(reply(sum(counts[:at]), count), indent=indent) for at, count in enumerate(counts)]
    assert max(map(len, replies)) > 2**20
    with Watcher("-", "--window", "10m") as watcher:
        watcher.send("\n".join([*replies, ""]))
        watcher.process.stdin.close()
        outcome = watcher.wait()
    assert f"{3 * sum(counts):,} readings from 3 sensors, 0 alerts" in outcome.err
