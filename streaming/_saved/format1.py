"""Format 1, and its migration to format 2. It had a noise model and a verdict, but no history and no legs."""

import math

import numpy as np

from . import format2
from .record import Record, Schema, require, split, unpack

SCHEMA: Schema = {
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
    """The same window, counts and incident in format 2. Its history, bars and legs are yet to be found in its bins."""
    fields, arrays, now = dict(old.fields), dict(old.arrays), old.fields["stream"]["closed_at"]
    fields["options"] |= {"period": None, "resets": False, "wrap": None, "hold": None, "limit": None, "horizon": None}
    if "timeline" in fields:
        clock = fields["timeline"]
        clock |= {"index": float(clock["index"]), "leapt_value": clock["held_value"], "leapt_at": clock["held_at"]}
        arrays["bins.label"] = arrays["bins.count"]
    else:
        fields["counter"] = {"origin": 0, "index": int(now), "heard": math.nan}
    fields["open"] |= {"gap": 0, "gap_at": 0, "repeats": 0, "standing": 0.0}
    fields["history"] = {"size": 0, "until": -math.inf}
    fields["scan"] = {"past_level": 0.0, "past_variance": 0.0, "past_bins": 0.0}
    fields["legs"] = {"since": -math.inf}
    fields["tracker"] |= {"now": now, "learnt_at": 0.0, "extent": 0.0, "memory": fields["noise"]["memory"]}
    fields["incidents"] |= {"heading": 0, "largest_rise": 0.0, "largest_fall": 0.0, "reported_at": now}
    arrays |= {f"history.{name}": np.empty(0) for name in format2.HISTORY_COLUMNS}
    arrays |= {"scan.bars": np.full(format2.SPANS, math.inf), "scan.excess": np.zeros(format2.SPANS)}
    arrays |= {"legs": np.empty(0), "latest_onset": np.array([-math.inf, 0.0, 0.0])}
    return Record(fields, arrays)
