import doctest
import importlib
import pkgutil

import pytest

import monodrift

MODULES = [module.name for module in pkgutil.iter_modules(monodrift.__path__, "monodrift.") if not module.ispkg]


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_in_docstrings_are_right(name):
    assert doctest.testmod(importlib.import_module(name)).failed == 0
