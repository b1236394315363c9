"""What a monitor hands back."""

from dataclasses import fields
from typing import Any

from .alert import Alert, Direction, Kind, alert_id
from .estimate import Estimate, State
from .explanation import Explanation
from .forecast import Forecast

__all__ = ["Alert", "Direction", "Estimate", "Explanation", "Forecast", "Kind", "State", "alert_id"]


def _set_state(result: Estimate | Alert | Explanation, values: list[Any]) -> None:
    """A pickle lists the fields that its release had. Those added since take their defaults."""
    for i, item in enumerate(fields(result)):
        object.__setattr__(result, item.name, values[i] if i < len(values) else item.default)


Forecast.__module__ = __name__  # pickles name it here
for _class in (Estimate, Alert, Explanation):
    _class.__module__ = __name__  # pickles name them here
    setattr(_class, "__setstate__", _set_state)  # noqa: B010  (some Pythons replace one defined in the class)
