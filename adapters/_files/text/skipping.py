"""The lines at the top that --skip-rows and --header-row set aside."""

import re
from collections.abc import Iterator

from ..options import InputError, ReadOptions

_LINE = re.compile(rb"([^\r\n]*)(\r*\n|\r|)")


def _top(options: ReadOptions) -> int:
    return max((options.skip_rows or 0, *(options.header_row or ())))


def skipped_lines(options: ReadOptions) -> int:
    return _top(options) - len({*(options.header_row or ())} - {0})


def without_top(chunks: Iterator[bytes], options: ReadOptions) -> Iterator[bytes]:
    """They are made blank, so that the others keep their numbers. The header's lines stay."""
    number, header, held, is_blank = 1, options.header_row or (), b"", True
    while number <= _top(options) and (chunk := next(chunks, None)) is not None:
        data, kept, done = held + chunk, [], 0
        held = b"\r" * data.endswith(b"\r")  # its \n may be in the next chunk
        data = data.removesuffix(held)
        while done < len(data) and number <= _top(options) and (line := _LINE.match(data, done)):
            kept.append(line[0] if number in header else line[2])
            done, is_blank = line.end(), is_blank and not line[1].strip()
            if line[2]:
                if is_blank and number in header:
                    raise InputError(f"--header-row: line {number:,} is blank")
                number, is_blank = number + 1, True
        yield b"".join([*kept, data[done:]])
    yield held
    yield from chunks
