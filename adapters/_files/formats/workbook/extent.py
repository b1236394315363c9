"""How far a sheet's cells reach. Loading one takes memory for every cell up to the farthest, filled or not."""

import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import IO
from xml.etree import ElementTree

from ...options import MOST_COLUMNS, InputError, quoted
from .binary import Cell, xls_sheets, xlsb_cells, xlsb_links

_LARGE = 4_000_000  # cells; a sheet that reaches over more must have some share of them filled
_SPARSEST = 20  # cells for each that is
_CHUNK_BYTES = 1 << 20
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,7}\d{1,10})"[^<>/]*+><(?!/)')
_FORMULA = rb"(?:<(?:\w+:)?f\b[^<>]*+>(?:[^<>]*+</[\w:]+>)?)?"
_NEGATIVE_CELL = rb' r="%b(\d{1,10})"[^<>/]*+>' + _FORMULA + rb"<(?:\w+:)?v>(-\d{1,7}(?:\.\d+)?(?:[eE]-\d+)?)<"
_OPEN_DOCUMENT_PART = re.compile(rb'<table:(?:table-row\b([^>]*)|table [^>]*?table:name="([^"]*)")')
_REPEATED = re.compile(rb'-repeated="(\d{1,10})"')
_DAMAGE: tuple[type[Exception], ...] = (LookupError, EOFError, RuntimeError, UnicodeError, struct.error, zlib.error)
_DAMAGE += (zipfile.BadZipFile, ElementTree.ParseError)


def _cell(reference: bytes) -> Cell:
    letters, column = reference.rstrip(b"0123456789"), 0
    for letter in letters:
        column = 26 * column + letter - ord("A") + 1
    return int(reference[len(letters) :]), column


def _reference(cell: Cell) -> str:
    text, column = str(cell[0]), cell[1]
    while column:
        column, letter = divmod(column - 1, 26)
        text = chr(ord("A") + letter) + text
    return text


@dataclass
class _Extent:
    filled: int = 0
    lowest: Cell = (0, 0)
    widest: Cell = (0, 0)

    def add(self, count: int, lowest: Cell, widest: Cell) -> None:
        self.filled += count
        self.lowest, self.widest = max(self.lowest, lowest), max(self.widest, widest, key=lambda cell: cell[1])

    def check(self, sheet: str) -> None:
        rows, columns = self.lowest[0], self.widest[1]
        if columns > MOST_COLUMNS:
            cells, problem = [self.widest], f"is past the limit of {MOST_COLUMNS:,} columns"
        elif rows * columns > max(_LARGE, _SPARSEST * self.filled):
            cells = sorted({self.lowest, self.widest}, reverse=True)
            limit = f"past the limit of {_LARGE:,} for a sheet with only {self.filled:,} filled"
            problem = f"makes it {rows * columns:,} cells, {limit}"
        else:
            return
        where = " with ".join(map(_reference, cells))
        raise InputError(f"in the sheet {quoted(sheet)}, the cell {where} {problem}: delete it if it is a stray")


def _xlsx_links(book: IO[bytes]) -> Iterator[tuple[str, str]]:
    sheets = ElementTree.parse(book).iterfind(".//{*}sheet")
    return ((sheet.get("name", ""), link) for sheet in sheets for name, link in sheet.items() if name.endswith("}id"))


def _check_cells(sheet: str, cells: Iterator[Cell]) -> None:
    """A binary sheet is slow to walk, so it is believed if it states a small size, and left once it proves dense."""
    extent, (rows, columns) = _Extent(), next(cells, (0, 0))
    enough = rows * columns // _SPARSEST + 1 if rows * columns > _LARGE else 0
    for cell in islice(cells, enough if rows * columns > 1 else None):
        extent.add(1, cell, cell)
    extent.check(sheet)


class Extents:
    """Damage is left for the library that loads the sheet to report."""

    def __init__(self, file: IO[bytes]) -> None:
        self._parts: dict[str, str] = {}
        self._checked: set[str] = set()
        self._signed: set[str] = set()  # the sheets with a negative number
        with suppress(*_DAMAGE):
            if (start := file.read(2)) != b"PK":  # all sheets of an .xls or .ods are loaded on opening
                for sheet, cells in xls_sheets(start + file.read()):
                    _check_cells(sheet, cells)
                return
            self._archive = zipfile.ZipFile(file)
            if "content.xml" in self._archive.namelist():
                self._check_open_document()
            else:
                self._parts = self._sheet_parts()

    def _sheet_parts(self) -> dict[str, str]:
        name = "workbook.bin" if "xl/workbook.bin" in self._archive.namelist() else "workbook.xml"
        links = ElementTree.fromstring(self._archive.read(f"xl/_rels/{name}.rels"))
        targets = {link.get("Id"): link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
        with self._archive.open(f"xl/{name}") as book:
            sheets = xlsb_links(book) if name.endswith(".bin") else _xlsx_links(book)
            return {sheet: f"xl/{targets[link]}" for sheet, link in sheets}

    def _pieces(self, part: str, start: bytes) -> Iterator[bytes]:
        """Each but the last ends just before a `start`."""
        rest = b""
        with self._archive.open(part) as file:
            while chunk := file.read(_CHUNK_BYTES):
                data = rest + chunk
                cut = found if (found := data.rfind(start)) > 0 else len(data)
                yield data[:cut]
                rest = data[cut:]
        yield rest

    def check(self, sheet: str) -> None:
        if sheet in self._checked:
            return
        self._checked.add(sheet)
        with suppress(*_DAMAGE):
            if self._parts[sheet].endswith(".bin"):
                _check_cells(sheet, xlsb_cells(self._archive.open(self._parts[sheet])))
            else:
                self._check_xlsx(sheet)

    def _check_xlsx(self, sheet: str) -> None:
        """The size that it states is often wrong, so its cells are looked at."""
        extent = _Extent()
        for piece in self._pieces(self._parts[sheet], b' r="'):
            if b"v>-" in piece:
                self._signed.add(sheet)
            if cells := _FILLED_CELL.findall(piece):
                columns = set(b" ".join(cells).translate(None, b"0123456789").split())
                letters = max(columns, key=lambda each: (len(each), each))
                widest = next(cell for cell in cells if cell.rstrip(b"0123456789") == letters)
                extent.add(len(cells), _cell(cells[-1]), _cell(widest))
        extent.check(sheet)

    def negatives(self, sheet: str, column: int) -> dict[int, float]:
        """Of a sheet that has been checked, by row. In a cell with the format h:mm:ss, the library drops the sign."""
        letters = _reference((0, column)).removesuffix("0").encode()
        cell = re.compile(_NEGATIVE_CELL % letters)
        pieces = self._pieces(self._parts[sheet], b' r="') if sheet in self._signed else ()
        return {int(row): float(number) for piece in pieces for row, number in cell.findall(piece)}

    def _check_open_document(self) -> None:
        name, extent, number = "", _Extent(), 0
        for piece in self._pieces("content.xml", b"<table:table-row"):
            parts = _OPEN_DOCUMENT_PART.split(piece)
            for row, sheet, cells in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
                if sheet is not None:
                    extent.check(name)
                    name, extent, number = sheet.decode(errors="replace"), _Extent(), 0
                    continue
                number += int(repeats[1]) if row and (repeats := _REPEATED.search(row)) else 1
                if (end := cells.rfind(b"office:value-type")) >= 0:
                    more = sum(int(count) - 1 for count in _REPEATED.findall(cells, 0, end))
                    last = number, more + cells.count(b"<table:table-cell", 0, end)
                    extent.add(cells.count(b"office:value-type"), last, last)
        extent.check(name)
