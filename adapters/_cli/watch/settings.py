"""The options of a watch that its saved state depends on, from the command line and from that state."""

import argparse
import re
from dataclasses import asdict, dataclass
from typing import Any

from monodrift import Monitor
from monodrift._for_adapters import MAX_KEYS, whole_number

from ..._files import ReadOptions
from ..input_options import read_options
from ..output import UsageError

MONITOR_OPTIONS = ("window", "expect", "threshold", "min_change", "false_alarm_rate", "confidence", "alpha")
_COLUMNS = ("value", "time", "key")


@dataclass(frozen=True)
class Settings:
    monitor: dict[str, Any]
    reading: ReadOptions
    max_keys: int
    topic: str | None

    @property
    def is_timed(self) -> bool:
        return isinstance(self.monitor["window"], str)

    def to_record(self) -> dict[str, Any]:
        return asdict(self)


def window(text: str) -> int | str:
    """A count such as 500, 10_000 or 1e6; anything else is left to be judged as a duration."""
    try:
        count = float(text)
    except ValueError:
        return text
    return int(count) if count.is_integer() else text


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _spelled(name: str, value: Any) -> str:
    if value in (None, ()):
        return f"no {_flag(name)}"
    if name == "day_first":
        return "--day-first" if value else "--month-first"
    return " ".join(f"{_flag(name)} {each}" for each in (value if isinstance(value, tuple) else [value]))


def _checked(options: dict[str, Any]) -> dict[str, Any]:
    """Every option of the monitor in one spelling, so that 1h equals 60m."""
    try:
        return Monitor(**options)._options.arguments()
    except (ValueError, TypeError) as error:
        raise UsageError(re.sub(r"^\w+", lambda name: _flag(name[0]), str(error))) from None


def settle(args: argparse.Namespace, topic: str | None, saved: dict[str, Any] | None) -> Settings:
    """What is left out comes from the saved state, and what contradicts it is refused."""
    given = {name: value for name in MONITOR_OPTIONS if (value := getattr(args, name)) is not None}
    monitor = _checked((saved["monitor"] if saved else {}) | given)
    reading = asdict(read_options(args, "labels"))
    max_keys = args.max_keys if args.max_keys is not None else saved["max_keys"] if saved else MAX_KEYS
    try:
        whole_number("--max-keys", max_keys, 1)
    except ValueError as error:
        raise UsageError(str(error)) from None
    if saved:
        before = saved["reading"] | {"missing": tuple(saved["reading"]["missing"])}
        asked = {name: value for name, value in reading.items() if value not in (None, ())}
        conflicts = [
            f"{_spelled(name, value)} (it has {_spelled(name, saved['monitor'][name])})"
            for name, value in given.items()
            if monitor[name] != saved["monitor"][name]
        ] + [
            f"{_spelled(name, value)} (it has {_spelled(name, before[name])})"
            for name, value in asked.items()
            if _contradicts(name, value, before[name], is_mqtt=topic is not None)
        ]
        if topic != saved["topic"]:
            conflicts.append(f"{_source(topic)} (it has {_source(saved['topic'])})")
        if conflicts:
            raise UsageError(
                f"the saved state {args.state} conflicts with {' and '.join(conflicts)}: "
                "go on as it was saved, or start another state file"
            )
        reading = before | asked
    return Settings(monitor, ReadOptions(**reading), max_keys, topic)


def _source(topic: str | None) -> str:
    return "a file or pipe as the source" if topic is None else f"the MQTT topic {topic}"


def _contradicts(name: str, value: Any, before: Any, *, is_mqtt: bool) -> bool:
    """A spelling may be added, as an error may have asked for it. So may the field of payloads that had none."""
    if name == "missing":
        return not set(before) <= set(value)
    if before is None:
        return name in _COLUMNS and not (is_mqtt and name == "value")
    return bool(value != before)
