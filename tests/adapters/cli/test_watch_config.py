"""`watch --config`. The independent answer is a lone Monitor with each sensor's options."""

import pytest
from watching import Watcher, command, library_alerts, watch, without, zigzag

from monodrift import Monitor
from monodrift._options import TABLE

SERIES = {"tank-1": zigzag(900), "tank-2": zigzag(900, 110, 1), "pump": zigzag(900, 130, 2), "fan": zigzag(900, 90, 3)}
PLANT = """
key = "name"
window = 100
expect = "rising"

[[sensor]]
match = "tank-2"
expect = "none"
min-change = 5

[[sensor]]
match = "tank-*"
window = "2m"

[[sensor]]
match = "pump"
window = 60
expect = "falling"
"""
OPTIONS = {
    "tank-1": {"window": "2m", "expect": "rising"},
    "tank-2": {"window": 100, "min_change": 5},
    "pump": {"window": 60, "expect": "falling"},
    "fan": {"window": 100, "expect": "rising"},
}


def rows(stop, start=0, keys=SERIES):
    return "".join(f"{t},{key},{SERIES[key][t]}\n" for t in range(start, stop) for key in keys)


@pytest.fixture
def log(tmp_path):
    (tmp_path / "log.csv").write_text("time,name,level\n" + rows(900))
    return tmp_path / "log.csv"


@pytest.fixture
def config(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "plant.toml").write_text(text, encoding=encoding)
        return "--config", tmp_path / "plant.toml"

    return write


def alerts_of(key, *outcomes):
    return without([alert for outcome in outcomes for alert in outcome.alerts if alert["key"] == key], "key", "id")


def expected(key, start=0, **options):
    alerts = library_alerts(SERIES[key][start:], [float(t) for t in range(start, 900)], **OPTIONS[key] | options)
    assert alerts
    return alerts


def test_every_option_of_a_monitor_is_a_flag_and_a_key(log, config):
    usage = command("watch", "--help").out
    assert [name for name in TABLE if f"--{name.replace('_', '-')}" not in usage] == []
    outcome = watch(log, *config(PLANT.replace("window = 60", "window = 60\nseed = 4")), "--reselect-every", 9)
    assert alerts_of("pump", outcome) == expected("pump", seed=4, reselect_every=9) != expected("pump")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_each_sensor_gets_the_first_table_that_matches_over_the_top_level(log, config, encoding):
    outcome = watch(log, *config(PLANT, encoding))
    assert {key: alerts_of(key, outcome) for key in SERIES} == {key: expected(key) for key in SERIES}


def test_flags_override_the_top_level_and_not_a_sensor_s_own(log, config):
    outcome = watch(log, *config(PLANT), "--window", 80)
    assert alerts_of("fan", outcome) == expected("fan", window=80)
    assert alerts_of("pump", outcome) == expected("pump")


def test_any_option_can_be_in_the_file_and_paths_start_from_its_folder(log, config, tmp_path):
    top = 'source = "log.csv"\nformat = "jsonl"\nmissing = [-200, "n/a"]\nfollow = false\nmonth_first = true\n'
    assert command("watch", *config(top + PLANT)).alerts == watch(log, *config(PLANT)).alerts
    assert command("watch", *config(top + 'state = "s.bin"\n' + PLANT), "--format", "text").out[0] != "{"
    assert watch(log, "--state", tmp_path / "s.bin", "--missing", 7).is_refusal("--missing -200 --missing n/a")
    assert watch(log, "--state", tmp_path / "s.bin", "--day-first").is_refusal("it has --month-first")
    assert watch(*config(PLANT)).is_refusal("SOURCE")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("windw = 100", "unknown key 'windw'; did you mean window?"),
        ("colour = false", "unknown key 'colour'"),
        ("help = true", "unknown key 'help'"),
        ('config = "other.toml"', "unknown key 'config'"),
        ('[[sensors]]\nmatch = "a"', "unknown key 'sensors'; did you mean sensor?"),
        ('[sensor]\nmatch = "a"', "[[sensor]]"),
        ('[[sensor]]\nmatch = "a"\nexpct = "flat"', "sensor 'a': unknown key 'expct'"),
        ('[[sensor]]\nmatch = "a"\nwebhook = "s3cret"', "above the first [[sensor]]"),
        ("[[sensor]]\nwindow = 100", "sensor 1: it needs a glob"),
        ('[[sensor]]\nmach = "a"', "unknown key 'mach'"),
        ('[[sensor]]\nmatch = "a"\nwindow = 3', "sensor 'a': window"),
        ('[[sensor]]\nmatch = "a"\nwindow = "auto"', "sensor 'a': window"),
        ("threshold = 0.2", "plant.toml: threshold"),
        ('threshold = "high"', "threshold: invalid float value"),
        ('expect = "up"', "expect: invalid choice"),
        ("window = true", "window: expected one argument"),
        ("window = [100, 200]", "window: expected one value"),
        ("window = 2024-01-01", "window: expected text or a number"),
        ('follow = "s"', "follow: "),
        ('source = ["a", "b"]', "source: expected one value"),
        ("window = 1h", "line 1"),
        pytest.param("#" * (1 << 26) + "\n", "64 MiB", id="too large"),
    ],
    ids=lambda text: text[:40],
)
def test_a_mistake_is_named(log, config, text, words):
    outcome = watch(log, *config(text))
    assert outcome.is_refusal("plant.toml", words), outcome.err
    assert "s3cret" not in outcome.err


def test_a_table_that_no_sensor_used_is_reported(log, config):
    assert "from the [[sensor]] 'tank-1'\n" in watch(log, *config(PLANT + '[[sensor]]\nmatch = "tank-1"')).err


def test_each_sensor_is_drawn_once(log, config, tmp_path):
    assert watch(log, *config(PLANT), "--plot", tmp_path / "p.png").err.count("drew") == len(SERIES)
    assert {path.stem for path in tmp_path.glob("*.png")} == {f"p-{at}-{key}" for at, key in enumerate(SERIES, 1)}


@pytest.fixture
def edited(log, config, tmp_path):
    """Three runs: up to row `stop`, one that only takes the edit, and the rest."""

    def run(old, new, stop):
        state = "--state", tmp_path / "s.bin"
        log.write_text("time,name,level\n" + rows(stop))
        first = watch(log, *config(PLANT), *state)
        editing = watch(log, *config(PLANT.replace(old, new)), *state)
        log.write_text("time,name,level\n" + rows(900))
        return first, editing, watch(log, *state)

    return run


@pytest.mark.parametrize(
    ("old", "new", "changed", "news"),
    [
        ('"2m"', '"120s"', {}, ""),
        ('"2m"', '"90s"', {"tank-1": {"window": "90s"}}, "afresh"),
        ("window = 60", 'window = "1m"', {"pump": {"window": "1m"}}, "afresh"),
        ('expect = "rising"', "", {"tank-1": {"expect": None}, "fan": {"expect": None}}, "new options"),
        ("window = 60", "window = 60\nthreshold = 0.7", {"pump": {"threshold": 0.7}}, "new options"),
    ],
)
def test_a_sensor_whose_options_changed_goes_on_as_with_options_would(edited, old, new, changed, news):
    stop = 520 if "pump" in changed else 440  # where no incident is open, which a watch would carry into a fresh start
    first, editing, last = edited(old, new, stop)
    assert {key for key in SERIES if f"'{key}'" in editing.err} == set(changed)
    assert news in editing.err
    assert "afresh" not in last.err
    for key, values in SERIES.items():
        monitor, times = Monitor(**OPTIONS[key]), [float(t) for t in range(900)]
        alerts = monitor.update_many(values[:stop], times[:stop])
        alerts += monitor.with_options(**changed.get(key, {})).update_many(values[stop:], times[stop:])
        assert alerts_of(key, first, last) == [alert.to_dict() for alert in alerts]


@pytest.mark.parametrize("new", ['"90s"', "90", '"2m"\nmin_change = 3', '"2m"\nexpect = "none"', '"2m"\nwrap = 1e4'])
def test_an_open_incident_gets_its_recovery_whatever_has_changed(edited, new):
    first, _, last = edited('"2m"', new, 310)
    assert alerts_of("tank-1", first)[-1]["kind"] != "recovered"
    assert next(alert["t"] for alert in alerts_of("tank-1", last) if alert["kind"] == "recovered") < 450


def test_a_sensor_whose_hold_has_changed_goes_stale_by_the_new_one(log, config, tmp_path):
    log.write_text("time,name,level\n" + rows(400))
    watch(log, *config(PLANT.replace('"2m"', '"2m"\nhold = "20s"')), "--state", tmp_path / "s.bin")
    log.write_text("time,name,level\n" + rows(400) + rows(600, 400, ["fan"]))
    outcome = watch(log, *config(PLANT.replace('"2m"', '"2m"\nhold = "50s"')), "--state", tmp_path / "s.bin")
    assert [(each["n"], each["t"]) for each in alerts_of("tank-1", outcome) if each["state"] == "stale"] == [(400, 449)]


def test_readings_saved_one_by_one_are_replayed_before_a_change(config, tmp_path):
    state = tmp_path / "s.bin"
    with Watcher("-", *config(PLANT), "--state", state) as watcher:
        watcher.send("time,name,level\n" + rows(50, keys=["fan"]))
        watcher.until(state.exists)
        size = state.stat().st_size
        watcher.send(rows(60, 50))
        watcher.until(lambda: state.stat().st_size > size)
        watcher.process.stdin.close()
        watcher.wait()
    (tmp_path / "next.csv").write_text("time,name,level\n" + rows(61, 60))
    outcome = watch(tmp_path / "next.csv", *config(PLANT.replace('"2m"', "70")), "--state", state)
    assert f"4 readings ({60 + 10 + 10 + 4} with the saved state)" in outcome.err


def test_a_sensor_that_starts_afresh_and_never_sends_again_goes_stale(log, config, tmp_path):
    log.write_text("time,name,level\n" + rows(400))
    watch(log, *config(PLANT), "--state", tmp_path / "s.bin")
    log.write_text("time,name,level\n" + rows(400) + rows(600, 400, ["fan"]))
    outcome = watch(log, *config(PLANT.replace('"2m"', '"90s"')), "--state", tmp_path / "s.bin")
    assert [(alert["state"], alert["onset"]) for alert in alerts_of("tank-1", outcome)] == [("stale", 399)]


def test_a_config_file_that_joins_a_saved_watch_leaves_its_flags_standing(log, config, tmp_path):
    watch(log, "--key", "name", "--window", 100, "--state", tmp_path / "s.bin")
    outcome = watch(log, *config('[[sensor]]\nmatch = "fan"\nexpect = "flat"'), "--state", tmp_path / "s.bin")
    assert "new options: 'fan'\n" in outcome.err


def test_a_lone_sensor_may_start_afresh_with_no_new_rows(log, config, tmp_path):
    log.write_text("time,name,level\n" + rows(50, keys=["fan"]))
    outcomes = [watch(log, *config(f"window = {size}"), "--state", tmp_path / "s.bin") for size in (20, 30, 30)]
    assert [(outcome.code, "afresh" in outcome.err) for outcome in outcomes] == [(0, False), (0, True), (0, False)]


IGNORING = 'key = "name"\n[[sensor]]\nmatch = "tank-1"\nignore = false\n[[sensor]]\nmatch = "tank-*"\nignore = true\n'


@pytest.mark.parametrize("window", [100, "100s", "auto"])
def test_an_ignored_sensor_is_as_if_its_rows_were_not_there(log, config, window):
    outcome = watch(log, *config(IGNORING), "--window", window, "--max-keys", 3)
    log.write_text("time,name,level\n" + rows(900, keys=["tank-1", "pump", "fan"]))
    assert outcome.alerts == watch(log, "--key", "name", "--window", window).alerts != []
    assert "900 ignored" in outcome.err
    assert "no sensor took" not in outcome.err


def test_a_saved_sensor_can_be_ignored_and_stays_so_without_the_file(log, config, tmp_path):
    state = ("--state", tmp_path / "s.bin")
    log.write_text("time,name,level\n" + rows(300))
    watch(log, "--key", "name", "--window", "100s", *state)
    assert "now ignored, with any open incidents: 'tank-2'" in watch(log, *config(IGNORING), *state).err
    log.write_text("time,name,level\n" + rows(900))
    assert {alert["key"] for alert in watch(log, *state).alerts} == {"tank-1", "pump", "fan"}


def test_ignore_is_a_switch_of_a_sensor(log, config):
    assert watch(log, *config(IGNORING.replace("true", '"yes"'))).is_refusal("tank-*", "true or false")
    assert watch(log, *config(IGNORING.replace("ignore", "ignored"))).is_refusal("did you mean ignore?")


def test_the_backtests_of_a_whole_fleet_fit_in_the_file(log, config):
    backtests = f"# {'-' * 100}\n" * 10 * 10_000
    assert watch(log, *config(PLANT + backtests)).out == watch(log, *config(PLANT)).out != ""
