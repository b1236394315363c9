"""Line protocol, pairs, and JSON after a prefix. All simulated."""

from datetime import UTC, datetime, timedelta

import pytest

from monodrift.adapters._files import InputError

TIMES = [datetime(2024, 3, 13) + timedelta(minutes=10 * n) for n in range(40)]
UP = [10 + n / 4 for n in range(40)]
DOWN = [60.0 - n for n in range(40)]


def lines(form):
    return "".join(
        form.format(t=t, e=int(t.replace(tzinfo=UTC).timestamp()), a=a, b=b, i=int(b), n=n) + "\n"
        for n, (t, a, b) in enumerate(zip(TIMES, UP, DOWN, strict=True))
    )


DATED = [
    "{e} temp={a} hum={b}",
    "{t} temp={a}, hum={b}",
    "{t},000 - INFO - temp: {a} C, hum: {b} %",
    "[{t}] sensor: temp = {a}; hum = {b}",
    "{t:%a %b %d %H:%M:%S UTC %Y}: temp={a}°C hum={b}%",
    'time={t:%Y-%m-%dT%H:%M:%SZ} level=info msg="a=1 b: 2" temp={a} hum={b}',
    "temp={a} hum={b} ts={e}",
    "{t}\ttemp:{a}\thum:{b}",
    '{t:%Y-%m-%dT%H:%M:%S} INFO got {{"temp": {a}, "hum": {b}}}',
    '{e} {{"env": {{"temp": {a}, "hum": {b}}}}}',
    '{t}\t{{"temp": {a}, "hum": {b}}}',
    "INFO {t} temp={a} hum={b}",
    "\x1b[0;32m{t} UTC temp:\u00a0{a}, hum: {b}\x1b[0m",
    "{t} temp: {a}\n{t} hum: {b}",
    "{t} temp={a}\n{t} wifi is up\n{t} hum={b}",
]
UNDATED = [
    "temp:{a},hum:{b}",
    "temp:{a} hum:{b}",
    "temp: {a} *C hum: {b} %",
    "hum: {b}%  temp: {a}°C 70.00°F",
    "{t:%H:%M:%S}.123 -> temp: {a} C, hum: {b} %",
    "{t:%b %d %H:%M:%S} pi logger[412]: temp={a} hum={b}",
    "I ({n}000) dht: temp: {a}, hum: {b}",
    "[{n}.000123] temp={a} hum={b}",
    "temp={a}&hum={b}",
    '"temp: {a} C"," hum: {b} %"',
    "{n}000 temp: {a}\n{n}001 hum: {b}",
    "(temp = {a}°C, hum = {b}%)",
    "temp (C): {a} | hum (%): {b}",
    "temp={a}'C hum={b}",
    "temp = {a}\nhum = {b}\n-----",
]


@pytest.mark.parametrize("form", DATED + UNDATED)
def test_the_same_two_series_however_logged(read, form):
    result = read(lines(form), value="temp,hum")
    assert list(result.series.values()) in ([UP, DOWN], [DOWN, UP])
    assert sorted(read(None, value="all").series.items()) == sorted(result.series.items())
    assert [value for value in read(None, value="temp").values if value is not None] == UP
    if form in DATED:
        assert result.times[::2] == TIMES


def test_names_have_spaces_and_numbers_and_values_decimal_commas(read):
    content = lines("Sensor 1: {a} Air temp: {b}").replace(".", ",")
    assert read(content, value="all").series == {"Sensor 1": UP, "Air temp": DOWN}


def test_the_time_that_ping_measures_is_a_reading(read):
    content = "PING a (10.0.0.1) 56(84) bytes of data.\n" + lines(
        "64 bytes from 10.0.0.1: icmp_seq={n} ttl=64 time={a} ms"
    )
    assert read(content, value="time").values == [None, *UP]
    assert read(None, value="all").series["time"] == UP


@pytest.mark.parametrize(
    "content",
    [
        "time,temp,note\n" + lines("{t},{a},mode={n}"),
        lines("{t},{a},mode={n}"),
        lines("{e} {a} retry={n}"),
        lines("{a} retry={n}"),
        "time\ttemp\traw\n" + lines('{t}\t{a}\t{{"rssi": {b}}}'),
        "Serial: 12\nInterval: 600\ntime,temp\n" + lines("{t},{a}"),
    ],
)
def test_a_table_with_pairs_in_it_is_still_a_table(read, content):
    assert read(content).values == UP


@pytest.mark.parametrize("count", [4, 40])
def test_numbered_readings_are_one_series(read, count):
    assert read("".join(f"Reading {n}: {value}\n" for n, value in enumerate(UP[:count]))).values == UP[:count]


def test_a_greeting_is_no_measurement(read):
    assert read("Booting\nRSSI: -60\n" + lines("temp: {a}")).values == [None, None, *UP]


def test_a_number_or_a_delimiter_reads_a_log_as_a_table(read):
    assert read(lines("temp: {a} hum: {b}"), value="2").values == UP
    assert read(lines("temp={a}"), delimiter="=").values == UP


def test_a_label_before_the_pairs_can_part_series(read):
    content = lines("{t} [hall] temp={a}\n{t} [roof] temp={b}")
    assert "--key label" in read(content).notices
    assert read(None, key="label").series == {"hall": UP, "roof": DOWN}


def test_each_topic_is_a_series_and_other_lines_are_counted(read):
    form = '{t:%H:%M:%S}.100 MQT: tele/{name}/SENSOR = {{"Time":"{t:%Y-%m-%dT%H:%M:%S}","DS":{{"Temperature":{v}}}}}'
    both = [form.replace("{name}", name).replace("{v}", value) for name, value in (("a", "{a}"), ("b", "{b}"))]
    others = ['{t:%H:%M:%S}.200 MQT: tele/a/STATE = {{"Heap":25}} (retained)', "{t:%H:%M:%S}.300 WIF: Checking"]
    result = read(lines("\n".join(both + others)), value="temperature")
    assert result.series == {"tele/a/SENSOR": UP, "tele/b/SENSOR": DOWN}
    assert (result.times[::2], result.reader.tally.reasons) == (TIMES, {"without a value": 80})


@pytest.mark.parametrize("precision", ["", "000", "000000000"])
def test_line_protocol(read, precision):
    form = (
        r'my\ tank,site=a\,b,no=7 level={a},note="x=1, \"y\" 2",ok=t {e}PRECISION'
        "\n# a comment\nmy\\ tank,no=8,site=c level={i}i {e}PRECISION"
    )
    result = read(lines(form.replace("PRECISION", precision)))
    assert result.series == {"my tank,no=7,site=a,b": UP, "my tank,no=8,site=c": DOWN}
    assert (result.times[::2], result.aware) == (TIMES, True)
    assert read(None, key="no").series == {"7": UP, "8": DOWN}


def test_line_protocol_with_several_measurements(read):
    content = lines("cpu,host=a used={a},idle={b}\nmem,host=a used={i}u")
    assert read(content, value="all").series == {
        "cpu,host=a/used": UP,
        "cpu,host=a/idle": DOWN,
        "mem,host=a/used": DOWN,
    }
    assert read(None, value="mem.used").series == {"mem,host=a": DOWN}
    with pytest.raises(InputError, match="--value: 'used', 'idle'"):
        read(None)


def test_a_field_that_first_comes_late_is_pointed_out(read):
    result = read("m,a=b x1=1\n" * 9000 + "m,a=b y1=2\n")
    assert "left out 1 column: 'y1' (not in the first records)" in result.reader.overview()[1]


def test_a_log_resumes_with_every_value(read):
    content = lines("{t} temp: {a}\n{t} hum: {b}")
    position = read("".join(content.splitlines(keepends=True)[:21]), value="all").position
    assert read(content, value="all", resume=position).series == {"hum": DOWN[10:], "temp": UP[11:]}


@pytest.mark.parametrize("form", ["{{'loss': {b}, 'epoch': {n}}}", "9/9 [===] - 2s {i}ms/step - loss: {b}"])
def test_training_logs(read, form):
    assert read(lines(form)).series == {None: DOWN}
