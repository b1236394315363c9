"""An axis that is not time: its name, how that reads in a sentence, and what its places must be."""

import re
import reprlib
from typing import Any

from ._input.times import NUMBERS

LONGEST_NAME = 40

# A name in lower-case letters is an English noun, such as "cycle". Any other is a symbol, such as "m/s", and never
# changes. So are most names of up to three letters, and a few longer ones.
_NOUN = re.compile(r"(?:[a-z]+[ -])*([a-z]+)")
_SHORT_NOUNS = {"day", "job", "lap", "lot", "row", "run", "ton", "use"}
_LONG_SYMBOLS = re.compile(r"[^aeiouy]+|.*(ss|us|is|hertz)|[kmu](bar|cal|mol|ohm|rad|sec)|torr|foot|feet")


def check_name(option: str, name: Any) -> str:
    """It is printed in sentences, so it may hold nothing that a terminal would act on."""
    if not isinstance(name, str):
        raise TypeError(f"{option} must be the name of a unit, such as 'cycle' or 'km', not {reprlib.repr(name)}")
    if not (name.strip() and len(name) <= LONGEST_NAME and name.isprintable()):
        raise ValueError(f"{option} must be from 1 to {LONGEST_NAME} printable characters, not {reprlib.repr(name)}")
    return str(name).strip()


def check_places(axis: str | None, family: str | None) -> None:
    """`family` is that of the times, or None if there are none."""
    if axis and family is None:
        raise ValueError(f"with axis={axis!r}, each reading needs its place on that axis, given as its time")
    if axis and family not in ("", NUMBERS):
        raise TypeError(f"with axis={axis!r}, times must be plain numbers, not {family}")


def noun_forms(axis: str) -> tuple[str, str] | None:
    """The singular and the plural, whichever was given. None for a symbol."""
    found = _NOUN.fullmatch(axis)
    if not found or _LONG_SYMBOLS.fullmatch(word := found[1]) or " per " in axis:
        return None
    if len(word) <= 3 and word not in _SHORT_NOUNS:
        return None
    if axis.endswith("s"):
        return re.sub(r"(?<=ch|sh|ss|.x)es$|s$", "", re.sub(r"ies$", "y", axis)), axis
    hisses = axis.endswith(("ch", "sh", "x")) and word != "epoch"
    return axis, re.sub(r"(?<=[^aeiou])y$", "ie", axis) + ("es" if hisses else "s")


def plural(axis: str) -> str:
    """What follows a figure: "cycles", "m/s" or "× 1,000 cycles"."""
    forms = noun_forms(axis)
    return forms[1] if forms else f"× {axis}" if axis[0].isdigit() else axis


def per(axis: str) -> str:
    """What follows a rate: "a cycle", "an epoch" or "per m/s"."""
    if not (forms := noun_forms(axis)):
        return f"per {axis}"
    return f"{'an' if re.match('[aeio]|hour|up', axis) else 'a'} {forms[0]}"


def place(figure: str, axis: str) -> str:
    """Such as "cycle 120" or "12 m/s"."""
    forms = noun_forms(axis)
    return f"{forms[0]} {figure}" if forms else f"{figure} {plural(axis)}"
