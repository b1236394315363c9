"""Bytes as lines of text."""

import codecs

import numpy as np


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    stray = error.object[error.start : error.end]
    return "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in stray), error.end


codecs.register_error("monodrift-1252", _as_windows_1252)


def decode(data: bytes) -> str:
    """UTF-8, with other bytes read as Windows-1252, so that different names stay different in any code page.

    Byte-order marks go, as do DOS's end-of-file mark and the NULs that a power cut leaves in a log.
    """
    return data.decode(errors="monodrift-1252").replace("\0", "").replace("\ufeff", "").replace("\x1a", "")


def split_lines(block: bytes) -> list[str]:
    """The lines that are not blank."""
    return [line for line in decode(block).replace("\r", "\n").split("\n") if line and not line.isspace()]


def count_lines(data: bytes) -> int:
    """numpy counts several times faster than bytes does."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n"))) or data.count(b"\r")
