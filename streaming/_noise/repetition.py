"""Whether a finished series is a plain cycle, however quick."""

import numpy as np

from .._conventions import OUTLYING
from .._input.values import Floats
from .._options import FEWEST_PERIODS

ALIKE = 0.5  # a correlation of steps that no noise regains once it has lost it


def repeats_itself(values: Floats) -> bool:
    """True if its steps come to oppose each other, and at a longer lag agree again."""
    steps = np.diff(values)
    steps = (steps - steps.mean()) / (np.abs(steps).max() or 1.0)
    products = np.correlate(steps, steps, "full")[len(steps) - 1 :][: len(steps) // FEWEST_PERIODS + 1]
    chance = np.sqrt(OUTLYING / len(steps))  # which matters in a short series
    return bool((products[np.minimum.accumulate(products) < 0] > max(ALIKE, chance) * products[0]).any())
