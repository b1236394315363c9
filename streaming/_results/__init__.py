"""What a monitor hands back."""

from dataclasses import fields
from typing import Any

from .alert import Alert, Direction, Kind, alert_id
from .estimate import Estimate, State
from .explanation import Explanation

__all__ = ["Alert", "Direction", "Estimate", "Explanation", "Kind", "State", "alert_id"]


def _set_state(result: Estimate | Alert | Explanation, values: list[Any]) -> None:
    """A pickle lists the fields that its release had. Those added since take their defaults."""
    for i, item in enumerate(fields(result)):
        object.__setattr__(result, item.name, values[i] if i < len(values) else item.default)


for _class in (Estimate, Alert, Explanation):
    _class.__module__ = __name__  # pickles name them here
    setattr(_class, "__setstate__", _set_state)  # noqa: B010  (some Pythons replace one defined in the class)
