"""What the figures were measured on."""

import os
import platform
import re
from importlib.metadata import distributions
from pathlib import Path

import monodrift
from monodrift._build import COMPILED

LIBRARIES = ("numpy", "pandas", "river", "pymannkendall")


def processor() -> str:
    listing = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", listing.read_text()) if listing.exists() else None
    return named[1] if named else platform.processor() or platform.machine()


def run(quick: bool, libraries: tuple[str, ...] = LIBRARIES) -> str:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    # A folder that is on the path under two names, as lib and lib64, lists its packages twice.
    versions = dict.fromkeys(f"{name} {found.version}" for name in libraries for found in distributions(name=name))
    build = f"monodrift {monodrift.__version__}, {'compiled' if COMPILED else 'not compiled'}"
    software = ", ".join([f"Python {platform.python_version()}", *versions])
    machine = f"{processor()}, {cores} cores, {memory:.0f} GiB, {platform.system()} {platform.machine()}"
    return f"Measured with {build}; {software}; {machine}." + (" The samples are too small to quote." if quick else "")
