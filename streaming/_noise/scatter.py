"""What is left of the window's bins beside the simple shape that fits them best."""

from .._window.bins import Bins
from .._window.breaks import Break

SHAPE_FREEDOMS = 6  # a line's two, and two more terms, which count twice since the shape was chosen for fitting well


def about_best_shape(bins: Bins) -> float:
    """The bins' variance about a line, a line with one bend or step, or a cubic."""
    line, found = bins.scatter(), Break()
    found.find(bins, 0, bins.size, 0)
    left = max(line * (bins.size - 2) - max(found.gain, _gain_of_cubic(bins)), 0.0)
    return min(line, left / (bins.size - SHAPE_FREEDOMS))


def _gain_of_cubic(bins: Bins) -> float:
    """The sum of squares that it saves over a line, by polynomials that are orthogonal on the bins' positions."""
    size = bins.size
    centre, level = bins.mean_position(0, size), bins.mean_value(0, size)
    xx = xxx = 0.0
    for i in range(size):
        x = bins.position[i] - centre
        xx += x * x
        xxx += x * x * x
    skew, spread = xxx / xx, xx / size
    square_fit = square_norm = lean = 0.0
    for i in range(size):
        x = bins.position[i] - centre
        square = (x - skew) * x - spread
        square_fit += square * (bins.value[i] - level)
        square_norm += square * square
        lean += x * square * square
    lean, growth = lean / square_norm, square_norm / xx
    cube_fit = cube_norm = 0.0
    for i in range(size):
        x = bins.position[i] - centre
        cube = (x - lean) * ((x - skew) * x - spread) - growth * x
        cube_fit += cube * (bins.value[i] - level)
        cube_norm += cube * cube
    return square_fit * (square_fit / square_norm) + cube_fit * (cube_fit / (cube_norm + 1e-300))
