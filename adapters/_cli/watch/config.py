"""`watch --config`: options in a TOML file. Each key is read as its flag would be, by the command's own parser."""

import argparse
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from monodrift._for_adapters import DEFAULTS, TABLE

from ..._files.options import quoted
from ..._live.mqtt.address import is_url
from ..._live.plan import IGNORE, MonitorOptions, Rule
from ..output import UsageError
from ..signal_options import flag

_LARGEST_FILE = 1 << 26  # bytes; room for 10,000 sensors with the longest keys, and the backtests that `tune` writes
_UNSET = "none"  # TOML has no null, and a sensor may want less than the top level sets
_NO_OPTIONS = ("config", "parser", "run")  # though the parsed arguments have them
_ALIASES = ("month_first",)  # flags that are stored under another's name


@dataclass(frozen=True)
class Config:
    path: Path
    monitor: MonitorOptions = field(default_factory=dict)  # of the top level
    rules: list[Rule] = field(default_factory=list)

    def place(self, glob: str | None = None) -> str:
        return str(self.path) if glob is None else f"{self.path}, sensor {quoted(glob)}"


def apply(args: argparse.Namespace) -> Config:
    """Fill in the options that no flag has set. Those of monitors are returned instead."""
    config, table, parser = Config(args.config), _read(args.config), args.parser
    sensors = table.pop("sensor", [])
    if not (isinstance(sensors, list) and all(isinstance(each, dict) for each in sensors)):
        raise UsageError(f"{config.path}: a sensor's options go under [[sensor]], with two pairs of brackets")
    known = [*(name for name in vars(args) if name not in _NO_OPTIONS), *_ALIASES, "sensor"]
    for name, value in _parsed(table, known, parser, config.place()).items():
        if name in TABLE:
            config.monitor[name] = value
        elif getattr(args, name) == parser.get_default(name):
            setattr(args, name, _beside(config.path, name, value))
    for number, sensor in enumerate(sensors, 1):
        glob = sensor.pop("match", None)
        if not isinstance(glob, str):
            _check_names(sensor, [*TABLE, IGNORE, "match"], f"{config.path}, sensor {number}")
            raise UsageError(f'{config.path}, sensor {number}: it needs a glob on the key, as in match = "tank-*"')
        if not isinstance(is_ignored := sensor.pop(IGNORE, False), bool):
            raise UsageError(f"{config.place(glob)}: {IGNORE}: expected true or false")
        own = _parsed(sensor, [*TABLE, IGNORE], parser, config.place(glob))
        config.rules.append((glob, own | {IGNORE: True} if is_ignored else own))
    return config


def _read(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        data = file.read(_LARGEST_FILE + 1)
    if len(data) > _LARGEST_FILE:
        raise UsageError(f"{path} is over the limit of {_LARGEST_FILE >> 20} MiB for --config")
    try:  # Windows's editors and shell write a byte order mark, and some UTF-16
        return tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except UnicodeError:
        raise UsageError(f"{path} is not UTF-8 text, which TOML must be") from None
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path} is not valid TOML: {error}") from None


def _check_names(keys: Iterable[str], known: Iterable[str], place: str) -> None:
    for key in keys:
        if key.replace("-", "_") not in known:
            close = get_close_matches(key, list(known), 1)
            advice = f"; did you mean {close[0]}?" if close else ""
            if "sensor" not in known and not close:
                advice = f"; a sensor takes {', '.join(known)}, and other options go above the first [[sensor]]"
            raise UsageError(f"{place}: unknown key {quoted(key)}{advice}")


def _parsed(table: dict[str, Any], known: Iterable[str], parser: argparse.ArgumentParser, place: str) -> dict[str, Any]:
    _check_names(table, known, place)
    options: dict[str, Any] = {}
    for key, value in table.items():
        try:
            options |= _option(key.replace("-", "_"), value, parser)
        except UsageError as error:
            problem = str(error).partition(": ")[2].rpartition(" (see ")[0] or error  # without argparse's frame
            raise UsageError(f"{place}: {key}: {problem}") from None
    return options


def _option(name: str, value: Any, parser: argparse.ArgumentParser) -> dict[str, Any]:
    """What the flag of this name sets, if it is given this value."""
    items = value if isinstance(value, list) else [value]
    if not all(isinstance(item, str | int | float) and "\0" not in str(item) for item in items):
        raise UsageError("expected text or a number")
    if name in TABLE and value == _UNSET:
        return {name: DEFAULTS[name]}
    lead = ["--"] if name == "source" else []
    words = [str(item) if lead else flag(name) if isinstance(item, bool) else f"{flag(name)}={item}" for item in items]
    if len(items) > 1 and lead:
        raise UsageError("expected one value")
    parsed = vars(parser.parse_args(lead + words))
    found = {each: now for each, now in parsed.items() if now != _default(parser, each)}
    if len(items) > 1 and found == _option(name, items[-1], parser):  # the flag keeps only its last value
        raise UsageError("expected one value")
    if value is False:
        return {name: False} if name in TABLE else {}
    return found


@cache
def _default(parser: argparse.ArgumentParser, name: str) -> Any:
    """argparse searches all its flags for each, which for 10,000 sensors would take most of the start."""
    return parser.get_default(name)


def _beside(config: Path, name: str, value: Any) -> Any:
    """A relative path starts from the file's folder, as a service's working folder is seldom that."""
    if name == "source" and value != "-" and not is_url(value):
        return str(config.parent / value)
    return config.parent / value if isinstance(value, Path) else value
