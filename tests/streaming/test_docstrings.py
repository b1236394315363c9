import doctest
import importlib
import pkgutil

import pytest

import monodrift

MODULES = [
    module.name
    for module in pkgutil.walk_packages(monodrift.__path__, "monodrift.", onerror=lambda name: None)
    if ".adapters" not in module.name
]


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_in_docstrings_are_right(name):
    assert doctest.testmod(importlib.import_module(name)).failed == 0
