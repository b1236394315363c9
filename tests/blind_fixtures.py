"""Saves monitors that a glitch had left blind: python tests/blind_fixtures.py tests/releases/format3

It was run with commit a2dab46, which did not recover from these glitches. All the readings are simulated.
"""

import sys
import zipfile
from pathlib import Path

import numpy as np

from monodrift import Monitor

WINDOW, SAVED_AT = 96, 1000
STEPS = np.arange(SAVED_AT + 11 * WINDOW)
TIMES = 1.7e9 + STEPS
NOISE = (STEPS**3 % 1009) / 1009 - 0.5
DROP = 20 * (STEPS >= SAVED_AT + 10 * WINDOW)
RISE = 500 + STEPS / 5 + NOISE - DROP

# Options, healthy readings, and the values that replace them from reading 800 on. None stands for a wrong time.
BLIND = {
    "hold": ({"window": "96s", "hold": "1d"}, 50 + NOISE - DROP, None),
    "resets": ({"window": WINDOW, "resets": True}, RISE, [9.9e37] * 5),
    "refills": ({"window": WINDOW, "refills": True}, 50 + NOISE - DROP, [-9.9e37] * 30),
    "period": ({"window": WINDOW, "period": 12}, 50 + 5 * np.sin(STEPS * np.pi / 6) + NOISE - DROP, [9.9e37] * 30),
}


def write(folder):
    with zipfile.ZipFile(folder / "blind.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, (options, healthy, glitch) in BLIND.items():
            monitor, values, times = Monitor(**options), healthy.copy(), TIMES.copy()
            if glitch is None:
                times[800] *= 1000
            else:
                values[800 : 800 + len(glitch)] = glitch
            monitor.update_many(values[:SAVED_AT], times[:SAVED_AT])
            archive.writestr(name, monitor.to_bytes())


if __name__ == "__main__":
    write(Path(sys.argv[1]))
