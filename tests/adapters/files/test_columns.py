"""Never the wrong numbers: timestamps, header blocks, split dates, interleaved series. All simulated."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from monodrift.adapters._files import InputError, check_position

TIMES = [datetime(2023, 12, 31, 20) + timedelta(minutes=10 * n) for n in range(60)]
VALUES = (np.linspace(20, 10, 60) + np.random.default_rng(0).normal(0, 0.2, 60)).round(2).tolist()


def rows(form, times=TIMES):
    return "".join(
        form.format(t=t, e=int(t.replace(tzinfo=UTC).timestamp()), v=v, w=round(100 - v, 2), n=n) + "\n"
        for n, (t, v) in enumerate(zip(times, VALUES, strict=True))
    )


@pytest.mark.parametrize(
    "content",
    [
        rows("{v},{e}"),
        rows("pump,{e}000,{v}"),
        rows("{t},{e},{v}"),
        rows("{t:%Y%m%d%H%M%S},{v}"),
        "created_at,level\n" + rows("{e},{v}"),
        "foo,level\n" + rows("{e},{v}"),
        "time,last_seen,level\n" + rows("{t},{e}000,{v}"),
        rows('{{"fw": "23.5.12", "dt": {e}, "level": {v}}}'),
        rows('{{"gw": {{"time": "{t:%Y-%m-%dT%H:%M}:07Z"}}, "ts": {e}, "level": {v}}}'),
    ],
    ids=lambda content: content[:30],
)
def test_timestamps_are_the_time_and_no_readings(read, content):
    result = read(content, wide=True)
    assert (result.series, result.times) == ({None: VALUES}, TIMES)


@pytest.mark.parametrize(
    "content", [rows("{e}"), rows("{e},on"), rows("on,{e}"), rows("{e},"), "ts\n" + rows("{e}"), rows('{{"ts": {e}}}')]
)
def test_timestamps_alone_are_no_readings(read, content):
    with pytest.raises(InputError, match="no readings"):
        read(content, wide=True)


def test_a_dead_sensor_has_gaps(read):
    assert read(rows("{e},unavailable")).values == [None] * 60


def test_a_counter_as_large_as_a_timestamp_is_a_reading(read):
    assert read("time,bytes\n" + rows("{t},12{n:02}000000")).values[:2] == [1.2e9, 1.201e9]


BLOCK = (
    "Logger\t\nVersion\t2\n***End***\t\n"
    "Samples\t{0}\t{0}\t\nDate\t2024/03/13\t2024/03/13\t\nDelta_X\t1\t1\t\n***End***\t\t\t\n"
)


@pytest.mark.parametrize("x", ["", "{n}"])
def test_numbers_in_a_header_block_are_no_readings(read, x):
    segments = [BLOCK.format(size) + "X_Value\tLevel\tFlow\tComment\n" + rows(x + "\t{w}\t{v}") for size in (60, 61)]
    for wanted in ("Flow", "3"):
        result = read("".join(segments), value=wanted)
        assert (result.values, result.reader.value_name) == (VALUES * 2, "Flow")


def test_a_rare_note_in_the_first_column_is_no_header_block(read):
    assert read("event,v,w\nstart" + rows(",{v},{w}"), value="v").values == VALUES


def test_a_header_block_with_bare_numbers(read):
    block = "9, 1001\nSome Lab\nFlight data\n1, 1\nseconds from midnight\n-9999, -9999\nNo comments\nStart,Ozone\n"
    assert read(block + rows("{n},{v}"), value="2").values == VALUES


@pytest.mark.parametrize("clock", ["{t:%H:%M:%S}", "{t:%I:%M:%S %p}"])
def test_a_header_that_starts_with_a_time_under_a_banner(read, clock):
    header = clock + "   CPU   %user   %idle\n"
    body = rows(clock + "   all   {w}   {v}").splitlines(keepends=True)
    parts = ["Linux 6.1 (box) \t12/31/23 \t_x86_64_\t(2 CPU)\n\n", header.format(t=TIMES[0]), *body[:30]]
    result = read("".join([*parts, header.format(t=TIMES[30]), *body[30:], "Average:  all  1  2\n"]), value="%idle")
    assert (result.values, set(np.diff(result.times))) == (VALUES, {600})


SPLIT_DATES = {
    "Year,Month,Day,Hour,Minute,T": "{t.year},{t.month},{t.day},{t.hour},{t.minute},{v}",
    "#YY  MM DD hh mm T": "{t:%Y %m %d %H %M} {v}",
    "YY MM DD hh mm ss T": "{t:%y %m %d %H %M %S} {v}",
    "Tag;Monat;Jahr;Stunde;Minute;T": "{t:%d;%m;%Y;%H;%M};{v}",
    "year,doy,hhmm,T": "{t:%Y,%j,%H%M},{v}",
    "year,month,day,time,T": "{t:%Y,%b,%d,%H:%M},{v}",
    "date,hour,min,T": "{t:%Y-%m-%d,%H,%M},{v}",
    "": "{t:%Y %m %d %H %M} {v}",
}


@pytest.mark.parametrize("header", SPLIT_DATES)
def test_a_split_date_is_the_time(read, header):
    result = read(f"{header}\n{rows(SPLIT_DATES[header])}", wide=True)
    assert (result.series, result.times) == ({None: VALUES}, TIMES)
    assert read(f"{header}\n{rows(SPLIT_DATES[header], TIMES[::-1])}").reader.newest_first


def test_any_number_of_columns_can_be_named_as_the_time(read):
    assert read("a,b,c,d,e,T\n" + rows("{t:%d,%m,%Y,%H,%M},{v}"), time="c,b,a,d,e").times == TIMES
    assert read(rows("{t:%b|%d|%Y|%H:%M}|{v}"), time="1,2,3,4").times == TIMES


def test_years_and_months_without_days(read):
    assert read("Year,T\n2024,3\n2023,2\n2022,1\n2021,0\n").reader.newest_first
    assert read("Year,Month,Min\n2024,1,3\n2024,2,4\n").times == [datetime(2024, 1, 1), datetime(2024, 2, 1)]


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("time,v,Unit\n" + rows("{t},{v},kWh\n{t},{w},m3"), "--key Unit"),
        ("time,node,v\n" + rows("{t},1,{v}\n{t},2,{v}"), "--key node"),
        ("time,v\n" + rows("{t},{v}\n{t},{w}"), "--key needs a column"),
        (rows("hall,{v}\nroof,{w}"), "--key 1"),
        ("where,v\n" + "".join(f"a,{v}\n" + f"b,{v + 50}\n" * (n % 3) for n, v in enumerate(VALUES)), "--key where"),
        ("entity_id,v\n" + rows("sensor.a,{v}") * 200 + rows("sensor.b,{v}"), "--key entity_id"),
    ],
    ids=["units", "numbered", "unnamed", "no header", "irregular", "one after another"],
)
def test_mixed_series_get_advice(read, content, advice):
    assert advice in read(content, value="v" if "v" in content[:20] else None).notices


@pytest.mark.parametrize(
    "content",
    [
        " r  b  v  us  id\n" + "".join(f" 0  0  {v}  {n % 4}  {99 - n % 4}\n" for n, v in enumerate(VALUES)),
        "time,v,pump\n" + "".join(f"{t},{v},{'on' if v > 15 else 'off'}\n" for t, v in zip(TIMES, VALUES, strict=True)),
    ],
    ids=["idle time", "a status"],
)
def test_one_series_gets_none(read, content):
    assert read(content, value="v").notices == ""


@pytest.mark.parametrize("header", ["PID  %CPU  TIME  COMMAND\n", ""])
@pytest.mark.parametrize(
    "commands", [["top", "sleep 100", "python -m a --port=80 -n 4"], ["sleep 100", "sh", "sleep 5"]]
)
def test_a_last_column_of_many_words(read, header, commands):
    content = header + "".join(f"7 {v} 0:01 {commands[n % 3]}\n" for n, v in enumerate(VALUES))
    result = read(content, value="%CPU" if header else "2", key="4")
    assert (result.values, result.keys[:3]) == (VALUES, commands)


def test_spaces_that_look_alike_make_one_key(read):
    assert read("k,v\nroom 1,1\nroom\u00a01,2\n\u00a0room 1\u200b,3\n", key="k").series == {"room 1": [1, 2, 3]}


WIDE = 'time,k,"Rain total, mm",Wind (m/s),Wind dir\n' + rows("{t},a,{v},{w},NaN")


@pytest.mark.parametrize("wanted", ["rain,wind", "Rain total, mm,4", "3, wind, 3"])
def test_several_values_come_under_their_names(read, wanted):
    result = read(WIDE, value=wanted)
    assert list(result.series) == ["Rain total, mm", "Wind (m/s)"]
    assert (result.series["Rain total, mm"], result.times[1::2], result.rows[:3]) == (VALUES, TIMES, [1, 1, 2])


@pytest.mark.parametrize("copies", [1, 100], ids=["careful", "scanned"])
def test_all_values_of_each_key(read, copies):
    result = read(WIDE + rows("{t},b/c,{w},{v},1\n{t},,1,1,1") * copies, value="all", key="k")
    assert [result.reader.split_key(key) for key in result.series][3:5] == [
        ("b/c", "Rain total, mm"),
        ("b/c", "Wind (m/s)"),
    ]
    assert (result.series["b/c/Wind (m/s)"], result.series["a/Wind dir"]) == (VALUES * copies, [None] * 60)
    assert result.reader.tally.reasons == {"'NaN'": 60, "without a key": 180 * copies}
    check_position(result.position)


def test_an_ambiguous_last_name_or_first_word_is_refused(read):
    with pytest.raises(InputError, match=r"several columns.*'a.t1', 'b.t1'"):
        read('{"a": {"t1": 1}, "b": {"t1": 2}}', value="t1")
    with pytest.raises(InputError, match="several columns"):
        read("Wind speed,Wind dir\n1,2\n", value="wind")
    with pytest.raises(InputError, match="no column 'power'"):
        read('{"power_outage_count": 1}', value="power")


def test_a_corrected_time_column_is_read_in_its_own_format(read):
    content = "uptime,stamp,v\n" + rows("{n},{e}000,{v}")
    position = read(content[: content.index("\n30,") + 1], time="uptime", value="v").position
    first_release = {name: saved for name, saved in position.items() if name not in ("time_names", "others", "paces")}
    for saved in (position, first_release):
        check_position(saved)
        assert read(content, time="stamp", value="v", resume=saved).times == TIMES[30:]
