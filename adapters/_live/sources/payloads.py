"""One MQTT payload as a reading: a number, or JSON whose fields are found as in a file of JSON Lines."""

import math
import re
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple

from monodrift._for_adapters import LONGEST_KEY, as_times

from ..._files import InputError, ReadOptions, Tally
from ..._files.cells.numbers import ValueParser, common_unit
from ..._files.cells.time_parser import TimeFormat, find_time_format, parse_times
from ..._files.columns.roles import Sample, choose_columns
from ..._files.formats.json_lines import Records
from ..._files.options import quoted
from ..feed import Clock, Record

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?")


class Reading(NamedTuple):
    key: str
    value: float
    seconds: float | None  # None if the topic has no times; NaN if it has, but not in this payload
    clock: Clock


class BadPayloadError(Exception):
    def __init__(self, reason: str, detail: str = "") -> None:
        self.reason, self.detail = reason, detail


@dataclass
class _Layout:
    """What a topic's first JSON showed. It is kept, so that no other field is ever taken for the value."""

    value: str | None  # None while there have been only bare numbers
    key: str | None
    time: list[str]
    form: TimeFormat | None = None


class Payloads:
    def __init__(self, options: ReadOptions, most_topics: int) -> None:
        self._options, self._most_topics = options, most_topics
        self._layouts: dict[str, _Layout] = {}
        self._changed: set[str] = set()

    def __contains__(self, topic: str) -> bool:
        return topic in self._layouts

    def read(self, topic: str, payload: bytes) -> Reading:
        try:
            text = payload.decode(self._options.encoding or "utf-8-sig").strip("\0 \t\r\n")
        except UnicodeError:
            raise BadPayloadError("not text") from None
        sample = _sample(text) if text.startswith(("{", "[")) else None
        fields = {} if sample is None else {name: sample.columns[at][0] for at, name in enumerate(sample.names)}
        layout = self._layouts.get(topic) or _Layout(None, self._options.key, [])
        if sample is not None and layout.value is None:
            layout = self._find_layout(sample)
        if sample is not None and layout.value not in fields:
            raise BadPayloadError("without a value", f"this topic's readings are in {quoted(layout.value or '')}")
        value = self._value(fields.get(layout.value or "", text.strip('"')))
        key = topic if layout.key is None else fields.get(layout.key, "").strip().encode(errors="replace").decode()
        if not 0 < len(key) <= LONGEST_KEY:
            raise BadPayloadError("without a usable key")
        if layout is not self._layouts.get(topic):
            if topic not in self._layouts and len(self._layouts) >= self._most_topics:
                raise BadPayloadError("past the limit on keys", f"--max-keys is {self._most_topics:,}")
            self._layouts[topic] = layout
            self._changed.add(topic)
        return Reading(key, value, *self._time(topic, layout, fields))

    def gap(self, topic: str) -> Reading:
        """What a bad payload on a known topic counts as."""
        return Reading(topic, math.nan, *self._time(topic, self._layouts[topic], {}))

    def _find_layout(self, sample: Sample) -> _Layout:
        try:
            choice = choose_columns(sample, self._options)
        except InputError as error:
            raise BadPayloadError("without a value", str(error)) from None
        key = None if choice.key is None else sample.names[choice.key]
        return _Layout(sample.names[choice.value], key, [sample.names[at] for at in choice.time])

    def _value(self, cell: str) -> float:
        """NaN for a word that means a gap."""
        if not (self._options.missing or self._options.decimal) and _PLAIN_NUMBER.fullmatch(cell):
            return float(cell)  # the usual case, for which the parser of whole columns is slow
        try:
            parser = ValueParser(self._options.missing, self._options.decimal, common_unit([cell]), Tally())
            value = float(parser.parse([cell])[0])
        except InputError as error:
            raise BadPayloadError("not a number", str(error)) from None
        if parser.not_numbers:
            raise BadPayloadError("not a number")
        return value

    def _time(self, topic: str, layout: _Layout, fields: dict[str, str]) -> tuple[float | None, Clock]:
        cells = [" ".join(fields.get(name, "") for name in layout.time)]
        before = layout.form and replace(layout.form)
        form = layout.form or (find_time_format(layout.time[0], cells, self._options) if layout.time else None)
        if form is None:
            return (math.nan, "number") if self._options.time else (None, "arrival")
        times = parse_times(cells, form, lambda _: None)
        layout.form = form
        if form != before:
            self._changed.add(topic)
        clock: Clock = "number" if times.dtype.kind != "M" else "utc" if form.aware else "naive"
        return float(as_times(times, 1).seconds[0]), clock

    def dump(self, *, whole: bool) -> Record:
        topics, self._changed = self._layouts if whole else self._changed, set()
        return {topic: asdict(self._layouts[topic]) for topic in topics}

    def restore(self, record: Record) -> None:
        for topic, saved in record.items():
            form = saved["form"] and TimeFormat(**saved["form"])
            if form and self._options.day_first is not None:
                form.day_first = self._options.day_first
            self._layouts[topic] = _Layout(**saved | {"form": form})


def _sample(text: str) -> Sample:
    try:
        return Records([text]).sample
    except InputError:
        raise BadPayloadError("malformed") from None
