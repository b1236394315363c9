"""One small table, saved in the ways that people and programs save it."""

import bz2
import gzip
import lzma
from datetime import datetime, timedelta

import pytest

from monodrift.adapters._files import InputError

TIMES = [datetime(2024, 3, 12, 21) + timedelta(hours=hour) for hour in range(8)]
VALUES = [20.5, 21.25, -3.0, 22.75, 1234.5, 19.0, 0.125, 18.5]


def rows(form, number=str):
    return "".join(
        form.format(t=t, v=number(v), i=i) + "\n" for i, (t, v) in enumerate(zip(TIMES, VALUES, strict=True), 1)
    )


def comma(value):
    return str(value).replace(".", ",")


BODY = rows("{t},{v}")
CLEAN = "time,temp °C\n" + BODY
LINES = CLEAN.splitlines(keepends=True)

WITH_TIMES = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]},
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in two members": gzip.compress(CLEAN.encode()[:50]) + gzip.compress(CLEAN.encode()[50:]),
    "gzip of UTF-16": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode(), 3),
    "xz": lzma.compress(CLEAN.encode()),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "DOS end mark": CLEAN + "\x1a",
    "NULs of a power cut": "".join([*LINES[:4], "\0" * 500, *LINES[4:]]),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "comma and space": CLEAN.replace(",", ", "),
    "comma and tab": CLEAN.replace(",", ",\t"),
    "semicolons, decimal commas": "time;temp °C\n" + rows("{t};{v}", comma),
    "tabs, decimal commas": "time\ttemp °C\n" + rows("{t}\t{v}", comma),
    "quoted decimal commas": "time,temp °C\n" + rows('{t},"{v}"', comma),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "thousands points": "time;temp °C\n" + rows("{t};{v}", comma).replace("1234", "1.234"),
    "thousands spaces": "time;temp °C\n" + rows("{t};{v}", comma).replace("1234", "1\u202f234"),
    "typographic minus": CLEAN.replace("-3.0", "\u22123.0"),
    "unit after each": "time,temp °C\n" + rows("{t},{v} °C"),
    "currency": "time,temp °C\n" + rows("{t},${v}").replace("$-", "-$"),
    "aligned": "time                  temp °C\n" + rows("{t}  {v:>8}"),
    "single spaces": "time temp\n" + rows("{t} {v} "),
    "single spaces, unit in brackets": "date time temp (C)\n" + rows("{t} {v}"),
    "single spaces, decimal commas": "date time temp\n" + rows("{t} {v}", comma),
    "all quoted": '"time","temp °C"\n' + rows('"{t}","{v}"'),
    "title": "Boiler room, 2024\n\n" + CLEAN,
    "padded title": "Boiler room,\n,\n" + CLEAN,
    "metadata": "Serial,10246\nInterval,3600\nStart,2024-03-12\n\n" + CLEAN,
    "comments": "# by logger 2, rev 3\n" + "".join([*LINES[:3], "# door opened, 5\n", *LINES[3:]]),
    "header as comment": "# made by a script\n# " + CLEAN,
    "units row": "time,temp °C\nUTC,degC\n" + BODY,
    "group row": "When,What\n" + CLEAN,
    "Campbell logger": '"TOA5","mast","CR1000","4711"\n"TIMESTAMP","RECORD","temp °C"\n"TS","RN","Deg C"\n"","","Avg"\n'
    + rows('"{t}",{i},{v}'),
    "counter called #": '"#","Date Time, GMT+01:00","temp °C"\n' + rows("{i},{t},{v}"),
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "no header": BODY,
    "R's row names": '"time","temp °C"\n' + rows('"{i}",{t},{v}'),
    "dates as row names": '"temp °C"\n' + BODY,
    "pandas' index": ",time,temp °C\n" + rows("{i},{t},{v}"),
    "trailing separators": CLEAN.replace("\n", ",,\n") + ",,,\n" * 20,
    "trailing separator in rows only": "time,temp °C\n" + rows("{t},{v},"),
    "trailing separator in header only": "time,temp °C,\n" + BODY,
    "empty rows": "\n\n" + "".join([*LINES[:3], "\n  \n,\n", *LINES[3:]]),
    "two files joined": "".join([*LINES[:5], "\ufeff", LINES[0], *LINES[5:]]),
    "total": CLEAN + "Total,1333.625\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "date and clock": "Date;Time;temp °C\n" + rows("{t:%d/%m/%Y};{t:%H.%M.%S};{v}", comma),
    "clock and date": "Time,Date,temp °C\n" + rows("{t:%H:%M},{t:%Y-%m-%d},{v}"),
    "notes with line breaks": "time,note,temp °C\n" + rows('{t},"a ""b"",\n7,c",{v}'),
    "notes with inches": "time,note,temp °C\n" + rows('{t},5" pipe,{v}'),
    "notes on some rows": "time,temp °C,note\n" + BODY.replace("19.0", "19.0,door open, then shut"),
    "notes on every row": "time,temp °C,note\n" + rows("{t},{v},pump 2 on; valve 3 off"),
}
WITHOUT_TIMES = {
    "bare": rows("{v}"),
    "one column": "temp\n" + rows("{v}"),
    "one column, decimal commas": "temp\n" + rows("{v}", comma),
    "one column, heading of two words": "Sensor 2\n" + rows("{v}"),
    "bare, decimal commas": rows("{v}", comma).replace("19,0", "19"),
    "bare, padded": rows("{v:>12} "),
    "bare, trailing comma": rows("{v},"),
    "bare, with unit": rows("{v} kPa"),
    "numpy": "# temp\n" + rows("{v}", "{:.18e}".format),
    "pandas' series": ",0\n" + rows("{i},{v}"),
    "R's vector": '"x"\n' + rows('"{i}" {v}'),
    "R's vector with commas": "temp\n" + rows("{i},{v}"),
    "name with a number": "room,temp\n" + rows("Room 101,{v}"),
    "metadata like rows": "Interval,10\nroom,temp\n" + rows("cellar,{v}"),
    "a column called value": "battery,value\n" + rows("3.{i},{v}"),
    "a sensor called total": "meter,kWh\n" + rows("total,{v}"),
    "a measured time": "response time\n" + rows("{v}"),
}


@pytest.mark.parametrize("name", WITH_TIMES)
def test_the_same_readings_and_times_however_saved(read, name):
    result = read(WITH_TIMES[name])
    assert (result.values, result.times) == (VALUES, TIMES)
    assert result.rows == list(range(1, 9))


@pytest.mark.parametrize("name", [name for name in WITH_TIMES if name != "no header"])
def test_the_header_is_found(read, name):
    assert read(WITH_TIMES[name]).reader.value_name.startswith("temp")


@pytest.mark.parametrize("name", WITHOUT_TIMES)
def test_the_same_readings_without_times(read, name):
    result = read(WITHOUT_TIMES[name])
    assert (result.values, result.times) == (VALUES, None)


@pytest.mark.parametrize("wanted", ["Inlet (°C)", "inlet (°c)", "INLET", "inlet_(°C)", "3"])
def test_a_column_by_name_in_any_case_or_by_number(read, wanted):
    assert read("time, Outlet (°C), Inlet (°C)\n" + rows("{t},0,{v}"), value=wanted).values == VALUES


def test_a_name_that_is_a_number_comes_before_a_position(read):
    assert read("time,3,7\n" + rows("{t},{v},0"), value="3").values == VALUES


def test_an_even_axis_without_a_header_is_the_time(read):
    result = read(rows("{i}0 {v}"))
    assert (result.values, result.times) == (VALUES, [10, 20, 30, 40, 50, 60, 70, 80])


@pytest.mark.parametrize("settings", [100, 700])
def test_a_long_preamble(read, settings):
    preamble = "".join(f"Setting {n}: {n * 7}\n" for n in range(settings))
    result = read(preamble + CLEAN + BODY * 200)
    assert (result.values, result.reader.value_name) == (VALUES * 201, "temp °C")


def test_a_code_page_is_announced_and_can_be_named(read):
    content = "датчик,value\nюг,1\nсевер,2\n".encode("cp1251")  # noqa: RUF001
    guessed = read(content, key="1")
    assert "--encoding" in guessed.notices
    assert len(set(guessed.keys)) == 2
    assert read(content, key="датчик", encoding="cp1251").keys == ["юг", "север"]


def test_gaps_are_skipped_counted_and_named(read):
    cells = ["unavailable", "1", "NAN", "", "-200", "2", "-200,0", "ERR", "#N/A", "inf", "3", "Unknown", "off"]
    result = read("t;v\n" + "".join(f"{n};{cell}\n" for n, cell in enumerate(cells)), missing=("-200", "OFF"))
    assert result.values == [{"1": 1, "2": 2, "3": 3}.get(cell) for cell in cells]
    assert result.reader.tally.skipped == 10
    assert "10 of 13 rows: 2 '-200'" in result.reader.tally.describe_skips()
    assert "'ERR'" in result.reader.tally.describe_skips()


@pytest.mark.parametrize("form", ["{v}", "2024-01-01,{v}", "pump,{v}"])
def test_a_long_outage_at_the_start_is_no_error(read, form):
    cells = ["unavailable"] * 12_000 + ["1.5"] * 3
    header = form.replace("2024-01-01", "time").replace("pump", "name").format(v="state")
    result = read("\n".join([header, *(form.format(v=cell) for cell in cells)]))
    assert result.values == [None] * 12_000 + [1.5] * 3


def test_a_named_gap_may_fill_most_of_the_obvious_column(read):
    assert read("t,v\n1,off\n2,off\n3,7\n", missing=("off",)).values == [None, None, 7]


def test_a_bad_first_row_is_not_the_header(read):
    assert read("room,temp\nhall,ERR\nhall,1\nhall,2\n").reader.value_name == "temp"


def test_rows_of_the_wrong_shape_are_skipped_not_misread(read):
    glued = "".join([*LINES[:3], LINES[3][:-3], *LINES[4:]])
    assert read(glued).values == [*VALUES[:2], None, *VALUES[4:]]
    assert read("a b c\n1 2 3\n4 6\n7 8 9\n7 8 9\n", value="b").values == [2, None, 8, 8]


def test_a_quote_left_open_spoils_only_its_line(read):
    lines = rows('"{t}",{v}').splitlines(keepends=True)
    result = read("".join(["time,temp\n", *lines[:3], '"2024-03-\n', *lines[3:]]))
    assert result.values == [*VALUES[:3], None, *VALUES[3:]]


def test_keys_are_text_with_one_spelling(read):
    result = read("id,v\n007,1\nKühl,2\n Ku\u0308hl ,3\n7,4\n,5\n#2,6\nNA,7\nx,8\ny,9\n", key="id")
    assert result.keys == ["007", "Kühl", "Kühl", "7", "#2", "NA", "x", "y"]
    assert result.reader.tally.reasons == {"without a key": 1}
    assert result.values == result.rows == [1, 2, 3, 4, 6, 7, 8, 9]


def test_several_sensors_without_a_key_are_pointed_out(read):
    content = "entity_id,state\na,1\nb,2\na,3\n"
    assert "--key 1" in read(content).notices
    assert not read(content, key="1").notices


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("time,temp\n", {}, "no rows with numbers"),
        (CLEAN, {"value": "level"}, "no column 'level'; the columns are 1 'time', 2 'temp °C'"),
        (CLEAN, {"value": "3"}, "no column '3'"),
        (CLEAN, {"value": "time"}, "mostly not numbers"),
        (CLEAN, {"value": "2", "key": "2"}, "both"),
        ("a,a\n1,2\n", {"value": "a"}, "several columns"),
        ("time,a,b\n" + rows("{t},{v},{v}"), {}, "--value: 2 'a', 3 'b'"),
        ("t,v\n1,on\n2,off\n3,on\n4,7\n", {"value": "v"}, "mostly not numbers .*'on'"),
        ("t,v\n1,on\n2,off\n3,on\n", {}, "no column of readings"),
        ('t,v\n1,"1,500"\n2,"2,500"\n', {}, "'1,500'.*--decimal"),
        ("t;v\n1;999\n2;1.001\n", {}, "'1.001'.*--decimal"),
        ("time,temp\n" + rows("{t},{v}", comma), {}, "semicolons"),
        ("time,temp\n" + rows("{t},{v}", comma), {"value": "temp"}, "semicolons"),
        ("t,v\n1,900 W\n2,1.1 kW\n", {}, "different units"),
        (b"PK\x03\x04\x14\0\0\0", {}, "Excel"),
        (bytes(range(1, 256)) * 20, {}, "not text"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-20], {}, "cut short"),
        ("1\n" + "2" * (2**20 + 1), {}, "longer than the limit"),
        ("1," * 20_000 + "\n", {}, "limit of 10,000 columns"),
        ("k,v\n" + "x" * 1001 + ",1\n", {"key": "k"}, "limit of 1,000 characters"),
    ],
    ids=lambda case: ascii(case)[:30],
)
def test_what_cannot_be_read_is_refused_with_its_cause(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize(("decimal", "expected"), [(",", [1.5, 2.5]), (".", [1500, 2500])])
def test_the_decimal_mark_can_be_given(read, decimal, expected):
    assert read('t,v\n1,"1,500"\n2,"2,500"\n', decimal=decimal).values == expected


def test_other_columns_show_the_decimal_mark(read):
    assert read("a;b\n1,5;999\n2,5;1.001\n", value="b").values == [999, 1001]


def test_the_delimiter_can_be_given(read):
    assert read("a:b\n1:2\n3:4\n", delimiter=":", value="b").values == [2, 4]


@pytest.mark.parametrize("end", ["\n", ""])
@pytest.mark.parametrize(
    ("header", "row", "footer"),
    [("room,v", "hall,{}.5", "Total,7"), ("v,n", "{0}.5,{0}", "7,Highest value"), ("v,Date", "{}.5,03-Nov", "7,Total")],
)
def test_a_footer_far_below_rows_without_times(read, header, row, footer, end):
    result = read("\n".join([header, *map(row.format, range(20_000)), footer]) + end)
    assert (result.values, result.reader.tally.left_out.total()) == ([n + 0.5 for n in range(20_000)], 1)


@pytest.mark.parametrize("end", ["\n", ""])
def test_a_sensor_called_total_that_comes_last_is_no_footer(read, end):
    result = read("meter,v\n" + "a,1.5\n" * 20_000 + "total,2.5\ntotal,3.5" + end, key="meter")
    assert result.series["total"] == [2.5, 3.5]
