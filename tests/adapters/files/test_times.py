from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from monodrift.adapters._files import InputError

TIMES = [datetime(2024, 3, 11, 0, 30) + timedelta(hours=6 * step) for step in range(12)]


def table(cells, name="time"):
    return f"{name}\tv\n" + "".join(f"{cell}\t{row % 5}.5\n" for row, cell in enumerate(cells))


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S",
        "%Y-%m-%d %H:%M:%S.%f",
        "%Y-%m-%d %H:%M:%S,000",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%y, %I:%M%p",
        "%d.%m.%Y %H.%M.%S",
        "%d-%m-%Y %H:%M",
        "%d %b %Y %H:%M",
        "%d-%b-%y %H:%M",
        "%B %d, %Y at %I:%M %p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S UTC %Y",
        "%a %b %d %H:%M:%S GMT+00:00 %Y",
        "%a %b %d %H:%M:%S %Y +0000",
        "%d/%b/%Y:%H:%M:%S +0000",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d%H%M%S",
        "%Y%m%d%H%M",
        "%Y%m%d:%H%M",
        "%b %d, %Y @ %H:%M:%S.000",
        "%Y-%m-%d %H:%M:%S +0000 WET",
        "%Y-%m-%dT%H:%M:%S+00:00[Europe/Lisbon]",
        "%a %b %d %Y %H:%M:%S GMT+0000 (Western European Standard Time)",
        "%Y-%m-%d_%H-%M-%S",
    ],
)
def test_date_spellings(read, spelling):
    assert read(table(time.strftime(spelling) for time in TIMES), times="required").times == TIMES


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_epoch_units(read, per_second):
    result = read(table(int(time.replace(tzinfo=UTC).timestamp()) * per_second for time in TIMES))
    assert (result.times, result.aware) == (TIMES, True)


def test_spreadsheet_days(read):
    serials = [(time - datetime(1899, 12, 30)) / timedelta(days=1) for time in TIMES]
    assert read(table(serials, "Date")).times == TIMES
    assert read(table(serials), time_unit="excel").times == TIMES
    assert "--time-unit excel" in read(table(serials), times="required").notices


@pytest.mark.parametrize(("name", "places", "step"), [("time", 10, 65), ("", 6, 7), ("logged", 5, 600)])
def test_spreadsheet_days_are_known_by_their_fractions(read, name, places, step):
    seconds = [36_000 + step * n for n in range(12)]
    times = read(table((f"{45_426 + each / 86_400:.{places}f}" for each in seconds), name)).times
    assert [round((time - datetime(2024, 5, 14)).total_seconds()) for time in times] == seconds


@pytest.mark.parametrize("step", [0.0625, 0.001237, 0.1])
def test_seconds_since_midnight_are_no_spreadsheet_days(read, step):
    seconds = [round(45_426 + step * n, 6) for n in range(12)]
    result = read(table(seconds))
    assert (result.times, "--time-unit excel" in result.notices) == (seconds, True)


def test_a_date_with_its_hour_is_no_epoch_time(read):
    hours = [datetime(2099, 5, 14) + timedelta(hours=5 * n) for n in range(12)]
    assert read(table(f"{hour:%Y%m%d%H}" for hour in hours)).times == hours


@pytest.mark.parametrize("time", [None, "Time", "Date,Time"])
@pytest.mark.parametrize(
    "spell",
    [
        lambda time: f"{time:%Y%m%d;%H%M%S}",
        lambda time: f"{time:%Y-%m-%d;%H%M%S}",
        lambda time: f"{time.day + 45_351};{time:%H:%M}",
        lambda time: f"{time.day + 45_351};{(time.hour + 0.5) / 24:.10f}".replace(".", ","),
    ],
)
def test_a_date_and_a_time_as_numbers(read, spell, time):
    assert read("Date;Time;v\n" + "".join(f"{spell(each)};2\n" for each in TIMES), time=time).times == TIMES


def test_seconds_beside_a_date_are_no_clock(read):
    seconds = list(range(1000, 1200, 10))
    assert read("Date,Time,v\n" + "".join(f"20240311,{each},2.5\n" for each in seconds)).times == seconds


def test_durations_with_days(read):
    cells = ["-1 days +23:00:00", "0 days 01:00:00", "1 day, 2:00:00", "3 days 00:00:01"]
    assert read(table(cells)).times == [-3600, 3600, 93_600, 259_201]


@pytest.mark.parametrize("time", [None, "time,date"])
def test_a_clock_before_its_day(read, time):
    rows = "".join(f"{each:%H:%M:%S,%d/%m},1.5\n" for each in TIMES)
    assert read(f"time,date,v\n{rows}", time=time, year=2024).times == TIMES


def test_a_version_beside_a_clock_is_not_its_date(read):
    assert read("fw,at,v\n23.5.12,09:00:00,1.5\n23.5.12,09:00:01,2.5\n").times == [32_400, 32_401]


@pytest.mark.parametrize(("top", "bottom"), [([], ["(12 rows)"]), (["20d"], []), ([], ["12 in all"])])
def test_the_span_is_that_of_the_rows_with_times(read, top, bottom):
    result = read(table([*top, *TIMES, *bottom]), times="ignore")
    assert f"from {TIMES[0]} to {TIMES[-1]} by" in result.reader.overview()[0]


@pytest.mark.parametrize("spell", [lambda n: 1_715_677_200 + 60 * n, lambda n: f"{45_426 + n / 1440:.8f}"])
def test_settings_that_outnumber_rows_timed_by_numbers(read, spell):
    rows = "".join(f"{n}.5,{spell(n)},auto\n" for n in range(6))
    settings = "".join(f"2,Channel {name} gain,auto\n" for name in "ABCDEFGH")
    assert read(f"level,time,by\n{rows}{settings}").values == [n + 0.5 for n in range(6)]


@pytest.mark.parametrize(
    ("name", "unit", "seconds"),
    [("t", None, 30), ("Time (min)", None, 1800), ("time_ms", None, 0.03), ("t", "h", 108_000)],
)
def test_elapsed_times_become_seconds(read, name, unit, seconds):
    assert read(table([0, 30], name), time_unit=unit).times == [0, seconds]


@pytest.mark.parametrize("spelling", ["%Y-%m-%dT%H:%M:%S%z", "%Y-%m-%d %H:%M %Z"])
def test_daylight_saving_makes_no_gap(read, spelling):
    hours = [datetime(2024, 10, 26, 22) + timedelta(hours=hour) for hour in range(6)]
    local = [hour.replace(tzinfo=UTC).astimezone(ZoneInfo("Europe/Berlin")) for hour in hours]
    result = read(table(time.strftime(spelling) for time in local))
    assert (result.times, result.aware) == (hours, True)


def test_a_clock_without_a_date_passes_midnight(read):
    times = read(table(["23:59:58", "00:00:01", "23:59:59", "00:00:02.5"])).times
    assert times == [86_398, 86_401, 86_399, 86_402.5]


@pytest.mark.parametrize("wanted", ["day,clock", "clock+day", "1,3"])
def test_date_and_clock_can_be_named(read, wanted):
    content = "day,v,clock\n" + "".join(f"{time:%Y-%m-%d},1,{time:%H:%M}\n" for time in TIMES)
    assert read(content, time=wanted).times == TIMES


@pytest.mark.parametrize("spelling", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_day_order_is_settled_by_rows_far_below(read, spelling):
    times = [datetime(2024, 2, 1) + timedelta(minutes=2 * step) for step in range(9000)]
    assert read(table(time.strftime(spelling) for time in times), times="required", live=True).times == times


AMBIGUOUS = table(["01/02/2024", "01/03/2024", "01/04/2024"])


def test_day_order_that_the_data_leave_open_is_asked_for(read):
    with pytest.raises(InputError, match=r"'01/02/2024'.*--day-first or --month-first"):
        read(AMBIGUOUS, times="required")
    assert read(AMBIGUOUS, day_first=True).times[0] == datetime(2024, 2, 1)
    assert read(AMBIGUOUS, day_first=False).times[0] == datetime(2024, 1, 2)


def test_dotted_dates_are_day_first_with_a_notice(read):
    result = read(AMBIGUOUS.replace("/", "."), times="required")
    assert result.times[0] == datetime(2024, 2, 1)
    assert "--month-first" in result.notices


@pytest.mark.parametrize("content", [AMBIGUOUS, table(["morning", "noon", "night"])], ids=["ambiguous", "words"])
def test_unreadable_times_that_nobody_asked_for_stop_nothing(read, content):
    result = read(content)
    assert result.values == [0.5, 1.5, 2.5]
    assert not any(result.times or [])
    with pytest.raises(InputError):
        read(content, time="time")


def test_a_row_without_a_time_is_skipped_only_if_times_are_required(read):
    content = table(["2024-01-01", "2024-02-30", "2024-03-01", "", "2024-04-01"])
    assert read(content).values == [0.5, 1.5, 2.5, 3.5, 4.5]
    result = read(content, times="required")
    assert result.values == [0.5, None, 2.5, None, 4.5]
    assert result.reader.tally.reasons == {"without a readable time": 2}


def test_required_times_must_exist(read):
    with pytest.raises(InputError, match="--time: 1 'v'"):
        read("v\n1\n2\n", times="required")
    with pytest.raises(InputError, match="mostly not readable as times"):
        read(table(["2024-01-01", "x", "y", "z"]), time="time", times="required")


def test_the_order_of_rows_is_noticed(read):
    assert not read(table(TIMES)).reader.newest_first
    assert not read(table(TIMES[6:] + TIMES[:6])).reader.newest_first
    assert read(table(TIMES[::-1]), times="ignore").reader.newest_first
    assert "newest first" in read(None, live=True).notices
    assert "not in order" in read(table(TIMES[n * 5 % 12] for n in range(12))).notices


def test_newest_first_is_judged_within_each_key(read):
    content = "time,k,v\n" + "".join(f"{time},{key},1\n" for key in "abcdef" for time in TIMES[1::-1])
    assert read(content, key="k").reader.newest_first


@pytest.mark.parametrize(("zone", "hours"), [("GMT+05:30", 5.5), ("GMT-03:00", -3), ("+0200", 2), ("CEST", 2)])
def test_a_zone_before_the_year(read, zone, hours):
    result = read(table(f"{time:%a %b %d %H:%M:%S} {zone} {time:%Y}" for time in TIMES))
    assert (result.times, result.aware) == ([time - timedelta(hours=hours) for time in TIMES], True)
