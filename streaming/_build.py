"""Which of the two builds is running: the compiled modules, or their source as plain Python."""

from importlib.machinery import ExtensionFileLoader
from importlib.util import find_spec

_spec = find_spec("monodrift._accumulators")
COMPILED = _spec is not None and isinstance(_spec.loader, ExtensionFileLoader)
