"""A log's lines: a prefix with a time, a topic or a label, and then JSON or pairs such as `a=1` and `Temp: 21 C`."""

import re

from ..cells.dates import parse_stamp
from ..cells.numbers import is_number, to_float
from ..cells.time_parser import epoch_unit
from ..columns.sample import SERIES
from .fields import Fields, Wanted
from .json_lines import parse_json

_LONGEST_TIME = 6  # words, as in "Wed Mar 13 10:00:00 UTC 2024"
_LONGEST_PREFIX = 400
_LONGEST_NAME = 80
_WORD = re.compile(r"(?:[^\s,;|\[\]]|(?<=:\d\d),(?=\d{3}\b))+")
_SYSLOG_DAY = re.compile(r"[A-Z][a-z]{2} +\d\d? (?=\d\d:\d\d:\d\d (?!(?:[A-Z]+ )?\d{4}\b))")  # it has no year
_TICKS = re.compile(r"\[ *(\d+(?:\.\d+)?)\]|(\d+(?:\.\d+)?)(?::| ->) ")
_TOPIC = re.compile(r"(?<!\S)[^\s:=]*[^\W\d][^\s:=]*/\S*[^\s:=]")
_JSON = re.compile(r'\{\s*"|\[\s*\{\s*"')
_UNIT = (
    r"[°º%µ][^\s,;|:=]{0,5}|deg ?[CF]?|[kmM]?(?:V|A|W|Wh|Ah|g|m|s|Hz|bar|Pa|B)|[CFK]|hPa|cm|ppm|ppb|psi|rpm|lu?x|dBm?"
    r"|k?m/[sh]|[^\W\d]{1,7}(?= *(?:[,;|\t]|$))"
)
_NUMBER = r"[-+\u2212]?(?:\d+(?:\.\d*|(?:,\d+)+(?:\.\d+)?)?|\.\d+)(?:[eE][-+]?\d+)?"
_PAIR = re.compile(
    rf"""(?<=\S)\ ?(?P<mark>[:=])[ \t]*+(?:
        (?P<stamp>\d{{4}}-\d\d-\d\d[T ]\d\d:[\d:.]+(?:Z|[-+][\d:]+)?)
      | (?P<number>{_NUMBER})(?:\ ?[*']?(?P<unit>{_UNIT.replace(" ", r"[ ]")}))?(?=\.?(?:[\s,;|&)\]]|$))(?!\ ?[:=])
      | "(?P<quoted>[^"]*)"
      | (?<==)(?P<word>[^\s,;|&]+)
      | (?P<text>[^\s,;|:=]+)(?=\ *(?:[,;|\t]|$))
    )""",
    re.VERBOSE,
)
_BEFORE_NAME = re.compile(r".*(?:[,;|&\t]|[:\]>)] | - |  )")
_LEADING_NUMBERS = re.compile(r"(?:[-\d(]\S* +)+")


def _split_time(line: str) -> tuple[str, str]:
    """The time at the start of a line, if there is one, and the rest."""
    line = line.strip()
    if day := _SYSLOG_DAY.match(line):
        line = line[day.end() :]
    found = [word for word, _ in zip(_WORD.finditer(line), range(_LONGEST_TIME), strict=False)]
    for last in reversed(found):
        text = line[found[0].start() : last.end()].removesuffix(":")
        if "=" not in text and (parse_stamp(text) or (last is found[0] and epoch_unit(to_float(text, ".")))):
            return text, line[last.end() :]
    ticks = _TICKS.match(line)
    return (ticks[1] or ticks[2], line[ticks.end() :]) if ticks else ("", line)


def _has_cells(text: str) -> bool:
    """A number that is no part of a phrase such as "64 bytes": this is a table's row, with a note at its end."""
    numbers = [word for word in _WORD.finditer(text) if is_number(word[0]) and f"[{word[0]}]" not in text]
    is_phrase = len(numbers) == 1 and numbers[0][0].isdigit() and re.match(r" [^\W\d]", text[numbers[0].end() :])
    return bool(numbers) and not is_phrase


def _with_prefix(records: list[Fields], time: str, label: str) -> list[Fields]:
    topic = _TOPIC.search(label)
    label = label.strip(" \t[]:=,;|->")
    prefix = {SERIES: topic[0]} if topic else {"label": label} if label and not is_number(label) else {}
    for fields in records:
        if time and "time" not in map(str.lower, fields):
            fields["time"] = time
        for name, text in prefix.items():
            fields[name] = f"{text}/{fields[name]}" if name == SERIES and name in fields else fields.get(name, text)
    return records


def parse_prefixed_json(line: str, wanted: Wanted) -> list[Fields] | None:
    start = _JSON.search(line, 0, _LONGEST_PREFIX)
    if not start:
        return None
    time, label = _split_time(line[: start.start()])
    end = max(line.rfind("}"), line.rfind("]") if start[0][0] == "[" else 0) + 1  # Tasmota may add "(retained)"
    records = None if _has_cells(label) else parse_json(line[start.start() : end], wanted)
    return records and _with_prefix(records, time, label)


def _split_name(text: str, *, is_one_word: bool) -> tuple[str, str]:
    """What comes before a pair's name, and the name."""
    name = text.rstrip()[-_LONGEST_NAME:]
    if before := _BEFORE_NAME.match(name):
        name = name[before.end() :]
    name = name.strip().rpartition(" ")[2] if is_one_word else name.strip()
    if numbers := _LEADING_NUMBERS.match(name):
        name = name[numbers.end() :]
    return text.rstrip().removesuffix(name), name.strip("\"'").lstrip("([>")


def parse_pairs(line: str, wanted: Wanted) -> list[Fields] | None:
    time, rest = _split_time(line)
    fields: Fields = {}
    label, done = "", 0
    for pair in _PAIR.finditer(rest):
        is_tight = pair["mark"] == "=" and pair[0][0] != " "
        before, name = _split_name(rest[done : pair.start()], is_one_word=is_tight)
        if not any(map(str.isalpha, name)):
            continue
        if _has_cells(before):
            return None
        label, done = label if fields else before, pair.end()
        number = pair["number"] and f"{pair['number']} {pair['unit'] or ''}".rstrip()
        name = name if name not in fields else f"{name} #{len(fields) + 1}"
        fields[name] = number or pair["stamp"] or pair["quoted"] or pair["word"] or pair["text"] or ""
    return _with_prefix([fields], time, label) if fields and not _has_cells(rest[done:]) else None
