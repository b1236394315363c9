"""A block whose every line has the same cells, split without making a string for each.

Compiled, nothing checks an index. A block must end in a newline, at which every loop here stops, and each cell lies
before it. Other modules read only the cells of `Grid.checked` columns.
"""

import numpy as np
from numpy.typing import NDArray

_LARGEST_BLOCK = 2**30  # offsets are C ints


class Grid:
    """Use `split`. Cells are numbered row by row, and lose their quotes and a space before them."""

    def __init__(self, block: bytes, width: int) -> None:
        if not block.endswith(b"\n") or len(block) > _LARGEST_BLOCK or width < 1:
            raise ValueError("a grid needs whole lines")
        self.block, self.width, self.rows = block, width, 0
        # Each cell ends at a byte of its own. The pages that stay unused cost nothing.
        self.starts = np.empty(len(block), np.intc).data
        self.ends = np.empty(len(block), np.intc).data

    def _fill(self, delimiter: int, is_special: bytes) -> bool:
        data, special, starts, ends = self.block, is_special, self.starts, self.ends
        size, width = len(self.block), self.width
        at = cell = column = 0
        while at < size:
            if data[at] == ord(" "):
                at += 1
            if data[at] == ord('"'):
                starts[cell] = at + 1
                at = _end_of_quoted(data, at + 1, delimiter, special)
                if data[at] != ord('"'):
                    return False
                ends[cell] = at
                at += 1
            else:
                starts[cell] = at
                while not special[data[at]]:
                    at += 1
                ends[cell] = at
            cell += 1
            column += 1
            if column == width:
                column = 0
                if data[at] == ord("\r"):
                    at += 1
                if data[at] != ord("\n"):
                    return False
            elif data[at] != delimiter or delimiter == ord("\n"):
                return False
            at += 1
        self.rows = cell // width
        return True

    def _fill_between(self, literals: bytes, is_bare: bytes) -> bool:
        """`literals` are a line's text around its cells, with a NUL for each cell."""
        data, text, bare, starts, ends = self.block, literals, is_bare, self.starts, self.ends
        size, length = len(self.block), len(literals)
        at = cell = 0
        while at < size:
            for place in range(length):  # only the last is a newline, so this stays within a line
                if text[place]:
                    if data[at] != text[place]:
                        return False
                    at += 1
                    continue
                starts[cell] = at
                if text[place + 1] == ord('"'):
                    while data[at] != ord('"') and data[at] != ord("\\") and data[at] >= ord(" "):
                        at += 1
                else:
                    while bare[data[at]]:
                        at += 1
                    if not _is_json_scalar(data, starts[cell], at):
                        return False
                ends[cell] = at
                cell += 1
        self.rows = cell // self.width
        return True

    def checked(self, column: int) -> int:
        if not 0 <= column < self.width:
            raise IndexError(f"there is no column {column}")
        return column

    def _cell(self, row: int, column: int) -> int:
        if not 0 <= row < self.rows:
            raise IndexError(f"there is no row {row}")
        return row * self.width + self.checked(column)

    def cells(self, column: int, rows: list[int]) -> list[bytes]:
        found = []
        for row in rows:
            cell = self._cell(row, column)
            found.append(self.block[self.starts[cell] : self.ends[cell]])
        return found

    def lines(self, rows: list[int]) -> list[bytes]:
        found = []
        for row in rows:
            at = self.starts[self._cell(row, 0)]
            found.append(self.block[self.block.rfind(b"\n", 0, at) + 1 : self.block.find(b"\n", at)].rstrip(b"\r"))
        return found

    def starts_with(self, column: int, characters: bytes) -> NDArray[np.bool_]:
        table, found = _table(characters), np.empty(self.rows, np.uint8)
        data, is_wanted, flags, starts, ends = self.block, table, found.data, self.starts, self.ends
        cell, width = self.checked(column), self.width
        for row in range(self.rows):
            flags[row] = is_wanted[data[starts[cell]]] if starts[cell] < ends[cell] else 0
            cell += width
        return found.view(np.bool_)


def _end_of_quoted(data: bytes, at: int, delimiter: int, special: bytes) -> int:
    while not special[data[at]] or (data[at] == delimiter and delimiter != ord("\n")):
        at += 1
    return at


def _is_json_scalar(data: bytes, start: int, end: int) -> bool:
    at = start + (data[start] == ord("-"))
    first = at
    while ord("0") <= data[at] <= ord("9"):
        at += 1
    if at == first:
        return data[start:end] in (b"null", b"true", b"false", b"NaN")
    if data[first] == ord("0") and at > first + 1:
        return False
    if data[at] == ord(".") and ord("0") <= data[at + 1] <= ord("9"):
        at += 1
        while ord("0") <= data[at] <= ord("9"):
            at += 1
    if data[at] in b"eE":
        at += 1 + (data[at + 1] in b"+-")
        first = at
        while ord("0") <= data[at] <= ord("9"):
            at += 1
    return at == end and at > first


def _table(characters: bytes) -> bytes:
    table = bytearray(256)
    for character in characters:
        table[character] = 1
    return bytes(table)


def split(block: bytes, delimiter: str, width: int) -> Grid | None:
    """None if lines differ in width, or if quotes do more than enclose whole cells within a line."""
    mark = delimiter.encode(errors="surrogatepass") or b"\n"
    if not block.endswith(b"\n") or len(block) > _LARGEST_BLOCK or len(mark) > 1 or mark in b'\r"\0 ':
        return None
    grid = Grid(block, width)
    return grid if grid._fill(mark[0], _table(b'\n\r"\0' + mark)) else None


def split_between(block: bytes, literals: list[bytes]) -> Grid | None:
    """None unless every line is these texts, with a JSON number, literal or plain string's inside between each two."""
    text = b"\0".join(literals)
    is_sound = text.count(b"\0") == len(literals) - 1 > 0 and all(literals) and text.find(b"\n") == len(text) - 1
    if not is_sound or not block.endswith(b"\n") or len(block) > _LARGEST_BLOCK:
        return None
    grid = Grid(block, len(literals) - 1)
    return grid if grid._fill_between(text, _table(b"+-.0123456789ENaeflnrstu")) else None
