"""Where the filled cells of an .xls or .xlsb sheet are, after [MS-XLS], [MS-CFB] and [MS-XLSB].

Each walk gives the far corner that the sheet states, and then its cells.
"""

import struct
from collections.abc import Iterator
from io import BufferedReader
from typing import IO

Cell = tuple[int, int]  # row and column, from 1

_SMALL_STREAM, _SMALL_SECTOR = 4096, 64  # bytes
_XLS_END, _XLS_PASSWORD, _XLS_SHEET, _XLS_SIZE, _XLS_RUN = 0x0A, 0x2F, 0x85, 0x200, 0xBD
_XLS_CELLS = (0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E)
_XLSB_ROW, _XLSB_CELLS, _XLSB_SIZE, _XLSB_SHEET = 0, range(2, 12), 148, 156


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(table: tuple[int, ...], at: int, data: bytes, size: int) -> bytes:
    """`table` has each sector's successor."""
    parts: list[bytes] = []
    while at < len(table) and len(parts) * size < len(data):  # in a damaged file it can go round
        parts.append(data[at * size : (at + 1) * size])
        at = table[at]
    return b"".join(parts)


def _workbook_stream(file: bytes) -> bytes:
    """An .xls file is a small file system, whose streams are chains of sectors."""
    header, size = _numbers(file[:512]), 4096 if file[30] == 12 else 512
    data, places, more = file[size:], list(header[19:]), header[17]
    while more * size < len(data) and len(places) * size < len(data):
        places += _numbers(data[more * size : (more + 1) * size])
        more = places.pop()
    table = _numbers(b"".join(data[at * size : (at + 1) * size] for at in places))
    entries = list(struct.iter_unpack("<64s52xII4x", _chain(table, header[12], data, size)))
    names = tuple(f"{name}\0".encode("utf-16-le") for name in ("Workbook", "Book"))
    _, start, length = next((each for each in entries if each[0].startswith(names)), (b"", len(data), 0))
    if length >= _SMALL_STREAM:
        return _chain(table, start, data, size)
    small_table, small_data = (_chain(table, at, data, size) for at in (header[15], entries[0][1]))
    return _chain(_numbers(small_table), start, small_data, _SMALL_SECTOR)


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while (header := struct.unpack_from("<HH", stream, at))[0] not in (_XLS_END, _XLS_PASSWORD):
        yield header[0], stream[at + 4 : (at := at + 4 + header[1])]


def _xls_cells(stream: bytes, start: int) -> Iterator[Cell]:
    for kind, body in _xls_records(stream, start):
        if kind == _XLS_SIZE:
            yield struct.unpack_from("<4xI2xH" if len(body) > 10 else "<2xH2xH", body)
        elif kind in _XLS_CELLS or kind == _XLS_RUN:
            row, first = struct.unpack_from("<HH", body)
            yield from ((row + 1, first + 1 + n) for n in range(len(body) // 6 - 1 if kind == _XLS_RUN else 1))


def xls_sheets(file: bytes) -> Iterator[tuple[str, Iterator[Cell]]]:
    stream = _workbook_stream(file)
    for body in (body for kind, body in _xls_records(stream, 0) if kind == _XLS_SHEET):
        name = body[8:].decode("utf-16-le") if body[7] == 1 else body[7:].lstrip(b"\0").decode("latin-1")
        yield name, _xls_cells(stream, _numbers(body)[0])


def _varint(file: IO[bytes]) -> int:
    byte = file.read(1)[0]
    return byte if byte < 0x80 else byte - 0x80 + (_varint(file) << 7)


def _xlsb_records(part: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    file = BufferedReader(part)  # type: ignore[type-var, unused-ignore]
    while file.peek(1):
        yield _varint(file), file.read(_varint(file))


def xlsb_links(book: IO[bytes]) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and the id of the link to its part."""
    for body in (body for kind, body in _xlsb_records(book) if kind == _XLSB_SHEET):
        end = 12 + 2 * _numbers(body)[2]
        yield body[end + 4 :].decode("utf-16-le"), body[12:end].decode("utf-16-le")


def xlsb_cells(sheet: IO[bytes]) -> Iterator[Cell]:
    row = 0
    for kind, body in _xlsb_records(sheet):
        if kind == _XLSB_SIZE:
            yield _numbers(body)[1] + 1, _numbers(body)[3] + 1
        elif kind == _XLSB_ROW:
            row = _numbers(body)[0] + 1
        elif kind in _XLSB_CELLS:
            yield row, _numbers(body)[0] + 1
