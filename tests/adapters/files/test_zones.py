"""Local times against zoneinfo's own conversion from UTC."""

import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

CHANGES = [
    ("Europe/Berlin", datetime(2024, 3, 30, 12)),
    ("Europe/Berlin", datetime(2024, 10, 26, 12)),
    ("America/Santiago", datetime(2024, 4, 6, 12)),
    ("Australia/Lord_Howe", datetime(2024, 4, 6, 2)),
]


def log_of(times, zone, keys="a"):
    local = (time.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)) for time in times)
    return "time,k,v\n" + "".join(f"{time:%Y-%m-%d %H:%M:%S},{key},1\n" for time in local for key in keys)


@pytest.mark.parametrize("minutes", [1, 7, 30, 60])
@pytest.mark.parametrize(("zone", "start"), CHANGES)
@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
def test_daylight_saving_makes_no_gap_and_no_step_back(read, zone, start, minutes, order):
    times = [start + timedelta(minutes=n) for n in range(0, 1800, minutes)][::order]
    result = read(log_of(times, zone, "ab"), key="k", timezone=zone)
    assert (result.times[::2], result.times[1::2], result.aware) == (times, times, True)


def test_resuming_inside_the_hour_that_comes_twice(read):
    zone, start = CHANGES[1]
    times = [start + timedelta(minutes=10 * n) for n in range(100)]
    position = json.loads(json.dumps(read(log_of(times[:80], zone), timezone=zone).position))
    assert read(log_of(times, zone), timezone=zone, resume=position).times == times[80:]


@pytest.mark.parametrize("cell", ["2024-07-01T12:00:00Z", "1719835200"])
def test_a_time_that_has_a_zone_keeps_it(read, cell):
    assert read(f"time,v\n{cell},1\nbad,2\n{cell},3\n", timezone="Asia/Tokyo").times[0] == datetime(2024, 7, 1, 12)
