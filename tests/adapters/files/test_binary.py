"""Parquet files and workbooks, written by pyarrow and openpyxl."""

import gzip
import io
import sys
import zipfile
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from uuid import UUID

import openpyxl
import pyarrow as pa
import pytest
from pyarrow import parquet

from monodrift.adapters._extras import MissingExtraError
from monodrift.adapters._files import InputError, check_position, formats

TIMES = [datetime(2024, 3, 13) + timedelta(hours=6 * n) for n in range(20)]
VALUES = [999.0, 1.001, None, *(n / 3 for n in range(17))]
UP = [0.5 + n / 4 for n in range(20)]


def as_parquet(**columns):
    file = io.BytesIO()
    parquet.write_table(pa.table(columns), file)
    return file.getvalue()


def as_workbook(change=lambda book: None, **sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_parquet_of_many_types(read, pack):
    content = as_parquet(
        time=pa.array(TIMES, pa.timestamp("ns", "Europe/Berlin")),
        k=pa.array(['a,"\nb'] * 20).dictionary_encode(),
        raw=[b"\xff"] * 20,
        spectrum=[[1, 2]] * 20,
        env=[{"temp": value} for value in VALUES],
        price=[Decimal("1.50")] * 20,
        wait=[timedelta(milliseconds=1500)] * 20,
    )
    result = read(pack(content), value="temp", key="k")
    assert (result.series, result.times, result.aware) == ({'a," b': VALUES}, TIMES, True)
    assert read(None, value="all").series == {"env.temp": VALUES, "price": [1.5] * 20, "wait": [1.5] * 20}


def test_parquet_in_batches_with_names_that_are_numbers(read):
    values = [n / 7 for n in range(150_000)]
    result = read(as_parquet(**{"0": values, "1": values[::-1]}), value="1")
    assert result.values == values[::-1]
    assert len(result.batches) > 2


UUIDS = [UUID(int=1), UUID(int=2**127)]


@pytest.mark.parametrize(
    ("kind", "keys", "names"),
    [
        *((kind, ["null", "#2"], None) for kind in (pa.string(), pa.large_string(), pa.string_view())),
        *(
            (kind, ["é".encode(), b"\xff\0"], ["é", "ff00"])
            for kind in (pa.binary(), pa.large_binary(), pa.binary_view())
        ),
        (pa.binary(2), [b"ab", b"\1\2"], ["ab", "0102"]),
        (pa.dictionary(pa.int8(), pa.binary()), [b"a", b"b"], ["a", "b"]),
        *((kind, [each.bytes for each in UUIDS], list(map(str, UUIDS))) for kind in (pa.uuid(), pa.binary(16))),
        (pa.int64(), [2**60, 2**60 + 1], [str(2**60), str(2**60 + 1)]),
    ],
    ids=lambda case: str(case)[:20],
)
def test_parquet_keys_of_every_type(read, kind, keys, names):
    result = read(as_parquet(k=pa.array([*keys, None] * 2, kind), v=[1, 2, 3, 4, 5, 6]), key="k", value="v")
    assert result.series == dict(zip(names or keys, [[1, 4], [2, 5]], strict=True))
    assert result.reader.tally.reasons == {"without a key": 2}


def test_parquet_strings_that_are_not_utf8(read):
    keys = pa.array(["Kühl".encode("cp1252")]).view(pa.string())
    assert read(as_parquet(k=keys, v=[1.5]), key="k").series == {"Kühl": [1.5]}


def as_sheet(**columns):
    return as_workbook(Data=[list(columns), *zip(*columns.values(), strict=True)])


@pytest.mark.parametrize("save", [as_parquet, as_sheet])
class TestTypes:
    def test_digits_in_text_are_no_measurement(self, read, save):
        result = read(save(serial=[str(4000 + 7 * n) for n in range(20)], level=UP), wide=True)
        assert result.series == {None: UP}
        assert "left out 1 column: 1 'serial' (stored as text)" in result.reader.overview()[1]
        assert read(None, value="serial").values[:2] == [4000, 4007]

    def test_numbers_stored_as_text_are_still_read(self, read, save):
        assert read(save(a=list(map(str, UP)), b=UP), wide=True).series == {"a": UP, "b": UP}
        assert read(save(time=TIMES, a=list(map(str, range(20))))).values == list(range(20))

    @pytest.mark.parametrize(("name", "others"), [("bytes", {}), ("odometer", {"time": TIMES})])
    def test_a_large_number_is_no_time(self, read, save, name, others):
        large = [1_710_288_000 + 4096 * n for n in range(20)]
        assert read(save(**others, **{name: large}, level=UP), wide=True).series == {name: large, "level": UP}

    def test_a_decimal_comma_changes_no_number(self, read, save):
        assert read(save(time=TIMES, level=VALUES), decimal=",").values == pytest.approx(VALUES)


def test_every_parquet_row_is_counted(read):
    result = read(as_parquet(v=pa.array([20.1, None, float("nan"), float("inf"), 20.3], pa.float32())))
    assert (result.values, result.reader.tally.skipped) == ([20.1, None, None, None, 20.3], 3)


def test_parquet_text_that_holds_dates_and_numbers(read):
    times = [datetime(2024, 2, 1) + timedelta(minutes=n // 4) for n in range(70_000)]
    cells = [f"{n},5" if n % 9 else None for n in range(70_000)]
    result = read(as_parquet(at=[f"{time:%d/%m/%Y %H:%M:%S}" for time in times], v=cells), times="required")
    assert (result.times, result.values) == (times, [cell and n + 0.5 for n, cell in enumerate(cells)])


def minutes(count, start=0):
    times = [datetime(2024, 3, 13) + timedelta(minutes=n) for n in range(count)]
    return as_parquet(time=times, k=["a"] * count, raw=[b"\xff"] * count, v=[start + n / 2 for n in range(count)])


# As the release that read Parquet as CSV saved it, after minutes(200).
FORMER_POSITION = {
    "mark": [7180, 2854437407],
    "names": ["time", "k", "raw", "v"],
    "value": "v",
    "decimal": ".",
    "others": [],
    "time": {"kind": "date", "unit": "s", "decimal": None, "aware": False, "day_first": None, "last_clock": None},
    "time_names": ["time"],
    "paces": {},
    "counts": [200, 200, 0, 0, 200],
    "open": [],
    "above": 0,
}


@pytest.mark.parametrize("is_former", [False, True])
def test_resuming_a_parquet_file(read, is_former):
    position = FORMER_POSITION if is_former else read(minutes(200)).position
    check_position(position)
    grown = read(minutes(202), resume=position)
    assert (grown.values, grown.rows, grown.notices) == ([100, 100.5], [201, 202], "")
    assert read(minutes(203), resume=grown.position).values == [101]
    for other, count in ((minutes(202, start=1), 202), (minutes(150), 150)):
        result = read(other, resume=position)
        assert (len(result.values), "from the top" in result.notices) == (count, True)


def test_a_workbook_is_read_as_its_csv_would_be(read):
    data = [["Boiler room"], [], ["time", "level"], *zip(TIMES, [999, 1.001, None, *range(17)], strict=True)]
    result = read(as_workbook(Cover=[["Report", 2024]], Empty=[], Data=data, Other=[["v"], [1], [2]]))
    assert (result.values, result.times) == ([999, 1.001, None, *range(17)], TIMES)
    assert "sheet 'Data'; --sheet" in result.notices
    assert read(None, sheet="other").values == [1, 2]
    with pytest.raises(InputError, match="the sheets are 'Cover'"):
        read(None, sheet="nope")


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_if_named(read, state):
    def hide(book):
        book["Lookup"].sheet_state, book.active = state, 1

    result = read(as_workbook(hide, Lookup=[[n] for n in range(30)], Data=[[value] for value in UP]))
    assert (result.values, "'Lookup' (hidden)" in result.notices) == (UP, True)
    assert read(None, sheet="lookup").values == list(range(30))


@pytest.mark.parametrize(
    ("spelling", "hours"),
    [
        ("[h]:mm:ss", range(-30, 50, 4)),
        ("h:mm:ss", range(-30, 50, 4)),
        ("h:mm:ss", range(0, 80, 4)),
        ("h:mm:ss", range(1500, 0, -5)),
    ],
    ids=["negative", "negative on a dial", "past a day", "newest first, from past February"],
)
def test_durations(read, spelling, hours):
    hours = [hour for hour in hours if not 59 * 24 <= hour < 61 * 24]  # the library gives these two days as one

    def spell(book):
        for cell in book["Data"]["A"][1:]:
            cell.number_format = spelling

    content = as_workbook(spell, Data=[["elapsed", "level"], *([hour / 24, hour + 0.5] for hour in hours)])
    result, seconds = read(content, times="required"), [3600 * hour for hour in hours]
    assert (result.values, result.times) == ([hour + 0.5 for hour in hours], seconds)
    assert read(None, value="elapsed").values == seconds


def test_a_negative_time_keeps_its_sign_wherever_the_table_starts(read):
    def spell(book):
        for cell in book["Data"]["D"]:
            cell.number_format = "h:mm:ss"

    rows = [[None, None, -n - 0.5, n / 1440] for n in range(-5, 5)]
    content = as_workbook(spell, Data=[[], [], [None, None, "level", "elapsed"], *rows])
    assert read(content, times="required").times == list(range(-300, 300, 60))


def test_dates_from_1900_on_are_no_durations(read):
    years = [datetime(1900 + n, 6, 1) for n in range(20)]
    assert read(as_sheet(date=years, level=UP)).times == years


def test_a_sheets_header_row_goes_by_its_number(read):
    content = as_workbook(Data=[[], ["a", "b"], [], [1, 2], *([value, 0] for value in UP)])
    assert read(content, header_row=(4,), value="1").values == UP


def with_stray(cell, value="x"):
    def add(book):
        book["Data"][cell].value, book["Data"][cell].number_format = value, "0.0"

    return as_workbook(add, Data=[["v"], *([value] for value in UP)])


@pytest.mark.parametrize(("cell", "limit"), [("Z1048576", "4,000,000"), ("XFD2000", "10,000 columns")])
def test_a_stray_cell_is_named_before_the_sheet_is_loaded(read, cell, limit):
    with pytest.raises(InputError, match=f"sheet 'Data', the cell {cell} .* limit of {limit}"):
        read(with_stray(cell))
    assert read(with_stray(cell, None)).values == UP


WORKBOOKS = Path(__file__).with_name("workbooks")  # UP under the name "v", written by xlwt and pyxlsbwriter


@pytest.mark.parametrize(
    ("name", "cell"), [("stray.xls", "IV65536"), ("small_stray.xls", "IV65536"), ("stray.xlsb", "CRD2022")]
)
def test_a_stray_cell_in_a_binary_workbook(read, name, cell):
    with pytest.raises(InputError, match=f"sheet 'Data', the cell {cell} .* only 22 filled"):
        read((WORKBOOKS / name).read_bytes())


@pytest.mark.parametrize("name", ["far_blank.xls", "plain.xlsb"])
def test_a_binary_workbook_whole_and_cut_short(read, name):
    content = (WORKBOOKS / name).read_bytes()
    assert read(content).values == UP
    for length in (20, 600, 2000):
        with pytest.raises(InputError, match="damaged"):
            read(content[:length])


def as_open_document(rows):
    sheet = f'<office:spreadsheet><table:table table:name="Data">{rows}</table:table></office:spreadsheet>'
    text = f"<office:document-content><office:body>{sheet}</office:body></office:document-content>"
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", text)
    return file.getvalue()


def test_a_stray_cell_in_an_open_document(read):
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    blanks = '<table:table-cell table:number-columns-repeated="25"/>'
    rows = "".join(f"<table:table-row>{cell(value)}{blanks}</table:table-row>" for value in UP)
    rows += f'<table:table-row table:number-rows-repeated="999979">{blanks}</table:table-row>'
    assert read(as_open_document(rows)).values == UP
    with pytest.raises(InputError, match="the cell Z1000000 "):
        read(as_open_document(f"{rows}<table:table-row>{blanks}{cell(1)}</table:table-row>"))


def test_damaged_files_and_archives_are_named(read):
    with pytest.raises(InputError, match="Parquet file is damaged"):
        read(as_parquet(v=VALUES)[:-20])
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", "1\n")
    with pytest.raises(InputError, match="zip archive"):
        read(file.getvalue())


@pytest.mark.parametrize(
    ("package", "extra", "content"),
    [("pyarrow", "parquet", b"PAR1\x15abc"), ("python_calamine", "workbooks", b"PK\3\4abcd")],
)
def test_a_missing_extra_is_named(read, monkeypatch, package, extra, content):
    for module in ("parquet.arrow", "parquet.batches", "workbook.sheets"):
        monkeypatch.delitem(sys.modules, f"{formats.__name__}.{module}", raising=False)
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(MissingExtraError, match=rf"\[{extra}\]"):
        read(content)
