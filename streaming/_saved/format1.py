"""Format 1, and its migration to format 3. It had a noise model and a verdict, but no history and no legs."""

import math
from typing import Any

import numpy as np

from .._input.values import Floats
from .record import Record, require, schema_of, split, unpack

SCHEMA = schema_of(
    {
        "stream": {str: "family", int: "late", float: "closed_at"},
        "timeline": {
            float: "origin heard now lag wild held_value held_at behind_since abandoned",
            int: "index behind",
            bool: "stale",
        },
        "open": {int: "count n skipped", float: "first total energy jump opens closes newest elapsed"},
        "spikes": {
            float: "limit reach quantum anchor step step_to last last_change",
            int: "seen outside loudness loud_at step_at",
        },
        "bins": {int: "size settled", float: "quantum"},
        "noise": {float: "memory"},
        "tracker": {
            str: "state",
            int: "direction group selected_n",
            float: "next_review selected_at alpha",
            list: "onsets",  # the position and label of the last fall's onset, then of the last rise's
        },
        "incidents": {str: "known", list: "reported", float: "calm"},
    }
)
_NOISE_MODEL = 6 + 6 + 19 + 19  # roughness and its age at each scale; a factor and a bar for each span


def read(body: memoryview) -> Record:
    fields, doubles = unpack(body, SCHEMA)
    columns = ("position", "value", "count", "energy", "jump", *([] if "timeline" in fields else ["label"]))
    lengths = {f"bins.{name}": fields["bins"]["size"] for name in columns} | {"noise": _NOISE_MODEL}
    lengths["steps"] = max(len(doubles) - sum(lengths.values()), 0) if "groups" in fields else 0
    onsets = fields["tracker"]["onsets"]
    require(len(onsets) == 4 and all(type(x) is float for x in onsets), "the onsets are not four numbers")
    return Record(fields, split(doubles, lengths))


def migrated(old: Record) -> Record:
    """The same window, counts and incident. Its noise model is of no use, so the cache has no verdict."""
    fields, arrays, now = old.fields, dict(old.arrays), old.fields["stream"]["closed_at"]
    facts = {part: fields[part] for part in ("options", "stream", "open", "bins")} | {"window": {"now": now}}
    if clock := fields.get("timeline"):
        waiting = {"leapt_value": clock["held_value"], "leapt_at": clock["held_at"]}
        facts["timeline"] = clock | waiting | {"index": float(clock["index"])}
        arrays["bins.label"] = arrays["bins.count"]
    else:
        facts["counter"] = {"index": int(now)}
    arrays |= {"history.value": np.empty(0), "grouping.steps": arrays.pop("steps")}
    cache = {
        "spikes": {"version": 1, "filter": fields["spikes"]},
        "grouping": {"version": 1, "tracker": fields["tracker"], "groups": fields.get("groups")},
    }
    return Record({"facts": facts, "told": _told(fields, arrays), "cache": cache}, arrays)


def _told(fields: dict[str, Any], arrays: dict[str, Floats]) -> dict[str, Any]:
    tracker, incidents = fields["tracker"], fields["incidents"] | {"reported_at": fields["stream"]["closed_at"]}
    told = {"verdict": {"state": tracker["state"]}, "incidents": incidents}
    if tracker["state"] in ("warming", "flat"):
        return told
    sign = int(np.sign(tracker["direction"])) or (-1 if tracker["state"] == "falling" else 1)
    position, label = tracker["onsets"][2:] if sign > 0 else tracker["onsets"][:2]
    told["move"] = {"sign": sign, "position": position, "label": label}
    incidents["heading"] = 0 if incidents["known"] == "stale" else sign
    if incidents["reported"]:
        # The sizes that were reported were not saved. None was larger than the window's range.
        incidents["largest_rise"] = incidents["largest_fall"] = float(np.ptp(arrays["bins.value"]))
        if math.isfinite(position):
            level = float(np.interp(position, arrays["bins.position"], arrays["bins.value"]))
            told["onset"] = {"position": position, "label": label, "level": level}
    return told
