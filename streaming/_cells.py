"""A series of any length, in any order, as a bounded number of equal stretches of time."""

import numpy as np

from monodrift._values import Floats

MOST_CELLS = 2048  # eight to a bin, so that the bins can nearly fill their limit


class Cells:
    """Occupied cells in time order. `sums` has a column for each, and rows as the caller likes."""

    def __init__(self, origin: float, width: float, rows: int) -> None:
        self.origin = origin
        self.width = width
        self.index: Floats = np.empty(0)
        self.sums: Floats = np.empty((rows, 0))

    def add(self, times: Floats, terms: Floats) -> None:
        """Add a column of terms for each of the sorted `times`, widening the cells if they get too many."""
        index, sums = merge(np.floor((times - self.origin) / self.width), terms)
        index, sums = np.concatenate([self.index, index]), np.concatenate([self.sums, sums], axis=1)
        order = np.argsort(index, kind="stable")
        self.index, self.sums = merge(index[order], sums[:, order])
        while len(self.index) > MOST_CELLS:
            self.width *= 2
            self.index, self.sums = merge(np.floor(self.index / 2), self.sums)

    def regrouped(self, most: int) -> tuple[int, Floats]:
        """The fewest cells to a bin that give at most `most` occupied bins, and those bins' sums."""
        index, cells = self.index - self.index[0], -(-len(self.index) // most)
        while np.count_nonzero(np.diff(np.floor(index / cells))) >= most:
            cells += max(cells // 8, 1)
        return cells, merge(np.floor(index / cells), self.sums)[1]


def merge(index: Floats, sums: Floats) -> tuple[Floats, Floats]:
    """Add up the columns that share a value of the sorted `index`."""
    starts = np.concatenate([[0], np.flatnonzero(index[1:] != index[:-1]) + 1])
    return index[starts], np.add.reduceat(sums, starts, axis=1)
