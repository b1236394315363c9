"""An alert as a message for people. Any publisher can choose a sensor's name, so a name must do nothing there."""

import json
import re
import string

from ..feed import NO_KEY

_LONGEST_NAME = 200  # characters; Discord refuses a message of over 2,000
_TO_FULL_WIDTH = 0xFEE0  # from an ASCII sign to its look-alike, which no service takes for markup
# No escape works in all of Slack's, Discord's and Markdown's dialects and in HTML, so these are replaced instead.
_ACTIVE = re.compile(
    rf"""
    [<>&*~`\[\]{{}}|\\#$^!]
    | :(?!\ )                   # links and emoji
    | (?<![^\W_])_ | _(?![^\W_])  # one underscore inside a word is no emphasis
    | ^[{re.escape(string.punctuation)}]  # lists, quotations and bots' commands
    | (?<=\d)[.)](?=\ )         # numbered lists
    """,
    re.VERBOSE,
)


def inert(name: str) -> str:
    name = "".join(letter if letter.isprintable() else " " for letter in name).strip()
    name = _ACTIVE.sub(lambda sign: chr(ord(sign[0]) + _TO_FULL_WIDTH), name)
    name = re.sub("[@\uff20\ufe6b]", "(at)", name)  # some services take the look-alikes of @ for mentions too
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def message(key: str, sentence: str, axis: str | None = None) -> str:
    sentence = sentence.replace(axis, inert(axis)) if axis else sentence
    return sentence if key == NO_KEY else f"{inert(key)}: {sentence}"


def text_of(line: str) -> str:
    """The message of an alert in an outbox. One that an earlier release saved has only its fields."""
    alert = json.loads(line)
    return str(alert.get("text") or message(alert["key"] or NO_KEY, f"{alert['kind']} alert; now {alert['state']}."))
