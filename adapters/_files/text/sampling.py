"""How long to wait for the first lines, before a guess is made from them."""

import time

from ..options import InputError, Notify, NotYetError, UndecidedError
from .source import FIRST_CHUNK_BYTES, IDLE_SECONDS

SAMPLE_BYTES = FIRST_CHUNK_BYTES // 2
MOST_BYTES_AHEAD = 1 << 23
LIVE_PATIENCE = 100  # lines may say nothing, or cells be unreadable, before that is an error
_SAMPLE_LINES = 50


class Sampler:
    def __init__(self, notify: Notify, *, is_live: bool, is_file: bool, is_patient: bool) -> None:
        self._notify, self._is_live, self._is_file, self._is_patient = notify, is_live, is_file, is_patient
        self.text = bytearray()
        self.is_slow = self._is_urgent = False
        self._wanted, self._tried, self._lines = SAMPLE_BYTES, 0, 0
        self._deadline = 0.0

    def is_ripe_with(self, block: bytes) -> bool:
        if not self.text:
            self._deadline = time.monotonic() + IDLE_SECONDS
        self.text += block
        self._lines += block.count(b"\n") or block.count(b"\r")
        size = len(self.text)
        self.is_slow = not block or (not self._is_file and time.monotonic() > self._deadline)
        self._is_urgent = self._is_live and self.is_slow and size > self._tried
        return self._is_urgent or size >= (self._wanted if self._lines >= _SAMPLE_LINES else MOST_BYTES_AHEAD)

    @property
    def could_be_one_bad_row(self) -> bool:
        """It is not divided as the header above it is, and better rows may yet come."""
        if not (self._is_urgent and self._lines == 2):
            return False
        return len({tuple(map(line.count, b",;|\t")) for line in self.text.splitlines()}) > 1

    def wait_for_more(self, error: UndecidedError) -> None:
        """Unless there has been enough."""
        if len(self.text) >= MOST_BYTES_AHEAD:
            limit = f"the limit of {MOST_BYTES_AHEAD >> 20} MiB on what may come before the readings (see --skip-rows)"
            raise InputError(f"line {self._lines:,} is past {limit}; so far {error}") from None
        is_patient = self._is_patient or isinstance(error, NotYetError)
        if self._is_urgent and self._lines >= LIVE_PATIENCE and not is_patient:
            raise error
        if self._is_urgent and self._lines >= _SAMPLE_LINES // 10:
            self._notify(f"waiting for more rows: so far {error}")
        self._wanted, self._tried = min(4 * len(self.text), MOST_BYTES_AHEAD), len(self.text)
