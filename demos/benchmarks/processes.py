"""The time and peak memory of a Python process."""

import subprocess
import sys
from typing import NamedTuple

# On Linux a child starts with its parent's peak memory as its own, so a small process stands in between.
_MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
code = subprocess.run([sys.executable, *sys.argv[1:]]).returncode
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(code)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def python(*arguments: str) -> Run:
    done = subprocess.run([sys.executable, "-c", _MEASURE, *arguments], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"python {' '.join(arguments)} failed:\n{done.stderr}")
    output, seconds, peak = f"-\n{done.stdout}".rsplit(maxsplit=2)
    return Run(float(seconds), int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6, output[2:])
