"""JSON text as objects whose numbers stay text."""

import json
import re
from itertools import accumulate

from ...options import DEEPEST_NESTING, InputError

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')


class Integer(str):
    """Digits without quotes."""

    __slots__ = ()


# So numbers are read by the same rules as a table's cells, and a key such as 1.10 is kept.
DECODER = json.JSONDecoder(parse_float=str, parse_int=Integer, parse_constant=str, strict=False)


def refuse_deep_nesting(text: str) -> None:
    if text.count("{") + text.count("[") > DEEPEST_NESTING:
        brackets = re.findall(r"[\[\]{}]", _STRING.sub("", text))
        if any(depth > DEEPEST_NESTING for depth in accumulate(1 if mark in "[{" else -1 for mark in brackets)):
            raise InputError(f"a JSON record is nested deeper than the limit of {DEEPEST_NESTING} levels")
