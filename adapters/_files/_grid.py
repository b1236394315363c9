"""A block whose every line has the same cells, split without making a string for each."""

import numpy as np

from monodrift.adapters._files._spans import PADDING, Indices, Mask, Spans

_PAD = b" " * PADDING
_NEWLINE, _RETURN, _QUOTE, _SPACE = b'\n\r" '


def starts_with(spans: Spans, characters: bytes) -> Mask:
    is_wanted = np.zeros(256, bool)
    is_wanted[list(characters)] = True
    return is_wanted.take(spans.bytes_at(spans.starts))


class Grid:
    """Use `Grid.of`. Cells lose their quotes and a space before them."""

    def __init__(self, data: bytes, bounds: Indices) -> None:
        self._has_quotes, self._bounds = b'"' in data, bounds
        starts = np.concatenate([[PADDING], bounds[:-1, -1] + 1])
        self.lines = Spans(data, starts, bounds[:, -1].copy())
        self._has_spaces = data.find(b" ", PADDING, -PADDING) >= 0

    @classmethod
    def of(cls, block: bytes, delimiter: str, width: int) -> "Grid | None":
        """None if lines differ in width or in their ends, or if quotes do more than enclose whole, simple cells."""
        if not block.endswith(b"\n") or b"\0" in block or not delimiter.isascii():
            return None
        data = b"".join([_PAD, block, _PAD])
        codes = np.frombuffer(data, np.uint8)
        is_bound = codes == _NEWLINE
        line_count = np.count_nonzero(is_bound)
        if delimiter:
            is_bound |= codes == ord(delimiter)
        bounds = np.flatnonzero(is_bound)
        if len(bounds) != line_count * width:
            return None
        grid = cls(data, bounds.reshape(-1, width))
        ends = grid.lines.ends
        if width > 1 and not (codes.take(ends) == _NEWLINE).all():
            return None
        if b"\r" in block:
            has_return = codes.take(ends - 1) == _RETURN
            if np.count_nonzero(has_return) != np.count_nonzero(codes == _RETURN):
                return None
            ends -= has_return
        if grid._has_quotes:
            enclosed = sum(np.count_nonzero(_is_enclosed(grid._with_quotes(index))) for index in range(width))
            if 2 * enclosed != np.count_nonzero(codes == _QUOTE):
                return None
        return grid

    def _with_quotes(self, index: int) -> Spans:
        starts = self._bounds[:, index - 1] + 1 if index else self.lines.starts
        ends = self.lines.ends if index == self._bounds.shape[1] - 1 else self._bounds[:, index].copy()
        if self._has_spaces:
            starts = starts + (self.lines.bytes_at(starts) == _SPACE)
        return Spans(self.lines.data, starts, ends)

    def column(self, index: int) -> Spans:
        spans = self._with_quotes(index)
        if not self._has_quotes:
            return spans
        is_enclosed = _is_enclosed(spans)
        return Spans(spans.data, spans.starts + is_enclosed, spans.ends - is_enclosed)


def _is_enclosed(spans: Spans) -> Mask:
    has_both: Mask = (spans.bytes_at(spans.starts) == _QUOTE) & (spans.bytes_at(spans.ends - 1) == _QUOTE)
    return has_both & (spans.ends - spans.starts > 1)
