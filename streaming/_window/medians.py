"""The median of a few numbers."""

from .._buffers import Numbers, address


def middle(values: Numbers, length: int) -> float:
    """Of the first `length`, which it reorders, by Hoare's selection.

    Of an even number it leaves out the last: the mean of two middle values could lie half way into a dip.
    """
    if 3 <= length <= 4:  # the usual bin of a short window, without a branch to mispredict
        return max(min(values[0], values[1]), min(max(values[0], values[1]), values[2]))
    low, high = 0, (length - 1) & ~1
    half = high >> 1
    while low < high:
        pivot, i, j = values[half], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        low, high = i if j < half else low, j if half < i else high
    return values[half]


def middle_of(values: Numbers) -> float:
    """The same, for Python."""
    return middle(address(values), len(values))
