"""Parquet files and workbooks, written by pyarrow and openpyxl."""

import gzip
import io
import sys
import zipfile
from datetime import datetime, timedelta
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pytest
from pyarrow import parquet

from monodrift.adapters._extras import MissingExtraError
from monodrift.adapters._files import InputError, formats

TIMES = [datetime(2024, 3, 13) + timedelta(hours=6 * n) for n in range(20)]
VALUES = [999.0, 1.001, None, *(n / 3 for n in range(17))]


def as_parquet(**columns):
    file = io.BytesIO()
    parquet.write_table(pa.table(columns), file)
    return file.getvalue()


def as_workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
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


def test_a_workbook_is_read_as_its_csv_would_be(read):
    data = [["Boiler room"], [], ["time", "level"], *zip(TIMES, [999, 1.001, None, *range(17)], strict=True)]
    result = read(as_workbook(Cover=[["Report", 2024]], Empty=[], Data=data, Other=[["v"], [1], [2]]))
    assert (result.values, result.times) == ([999, 1.001, None, *range(17)], TIMES)
    assert "sheet 'Data'; --sheet" in result.notices
    assert read(None, sheet="other").values == [1, 2]
    with pytest.raises(InputError, match="the sheets are 'Cover'"):
        read(None, sheet="nope")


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
    for module in ("parquet.arrow", "parquet.layout", "workbook.sheets"):
        monkeypatch.delitem(sys.modules, f"{formats.__name__}.{module}", raising=False)
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(MissingExtraError, match=rf"\[{extra}\]"):
        read(content)
