"""Format 2, and its migration to format 3, which only moves its fields."""

from typing import Any

from .format3 import rulebook_of
from .record import Record, schema_of, split, unpack

# A part that the monitor's options do not call for is left out.
SCHEMA = schema_of(
    {
        "stream": {str: "family", int: "late"},
        "counter": {int: "origin index", float: "heard"},
        "timeline": {
            float: "origin index heard now lag wild leapt_value leapt_at behind_since abandoned",
            int: "behind",
            bool: "stale",
        },
        "open": {
            int: "count n skipped gap gap_at repeats",
            float: "first total energy jump opens closes newest elapsed standing",
        },
        "unwinder": {float: "offset step last second third restarted_from", int: "seen"},
        "spikes": {
            float: "limit reach quantum anchor step step_to last last_change",
            int: "seen outside loudness loud_at step_at",
        },
        "bins": {int: "size settled", float: "quantum"},
        "history": {int: "size", float: "until"},
        "cycle": {int: "slots", float: "misfit learnt_to", bool: "is_fitted"},
        "scan": {float: "past_level past_variance past_bins"},
        "legs": {float: "since"},
        "tracker": {
            str: "state",
            float: "now next_review learnt_at selected_at extent memory alpha",
            int: "group selected_n",
        },
        "incidents": {
            str: "known",
            int: "heading",
            list: "reported",
            float: "calm largest_rise largest_fall reported_at",
        },
        "limit": {int: "side", bool: "is_near", float: "held"},
    }
)
BIN_COLUMNS = ("position", "value", "count", "energy", "jump", "label")
HISTORY_COLUMNS = ("position", "value", "variance")
LEG_FIELDS = ("sign", "onset", "label", "base", "anchor", "size", "is_slow")
SPANS = 22
_RENAMED = {
    "scan.bars": "verdict.bars",
    "scan.excess": "verdict.excess",
    "legs": "verdict.legs",
    "steps": "grouping.steps",
}


def read(body: memoryview) -> Record:
    """Beside the parts there are `options`, `leg_count`, and with a fixed α `groups` and `group_steps`."""
    fields, doubles = unpack(body, SCHEMA)
    lengths = {f"bins.{name}": fields["bins"]["size"] for name in BIN_COLUMNS}
    lengths |= {f"history.{name}": fields["history"]["size"] for name in HISTORY_COLUMNS}
    lengths |= {"scan.bars": SPANS, "scan.excess": SPANS}
    lengths |= {"cycle.profile": fields["cycle"]["slots"]} if "cycle" in fields else {}
    lengths |= {"latest_onset": 3, "legs": len(LEG_FIELDS) * fields["leg_count"], "steps": fields.get("group_steps", 0)}
    return Record(fields, split(doubles, lengths))


def migrated(old: Record) -> Record:
    fields, arrays, tracker = old.fields, dict(old.arrays), old.fields["tracker"]
    same = ("options", "stream", "counter", "timeline", "open", "unwinder", "bins", "history", "cycle")
    facts = {part: fields[part] for part in same if part in fields} | {"window": _pick(tracker, "now")}
    told = {
        "verdict": _pick(tracker, "state"),
        "onset": dict(zip(("position", "label", "level"), arrays.pop("latest_onset").tolist(), strict=True)),
        "incidents": fields["incidents"],
    }
    for sign, onset, label, *_ in arrays["legs"].reshape(-1, len(LEG_FIELDS)).tolist():
        if sign != -fields["incidents"]["heading"]:
            told["move"] = {"sign": int(sign), "position": onset, "label": label}
    if "limit" in fields:
        told["rulebook"] = rulebook_of(fields["limit"] | {"value": fields["options"]["limit"]})
    verdict = _pick(fields, "scan legs") | {"tracker": _pick(tracker, "next_review learnt_at extent memory")}
    grouping = {"tracker": _pick(tracker, "alpha group selected_n"), "groups": fields.get("groups")}
    cache = {"spikes": {"filter": fields["spikes"]}, "verdict": verdict, "grouping": grouping}
    return Record(
        {"facts": facts, "told": told, "cache": {name: part | {"version": 1} for name, part in cache.items()}},
        {_RENAMED.get(name, name): array for name, array in arrays.items()},
    )


def _pick(fields: dict[str, Any], names: str) -> dict[str, Any]:
    return {name: fields[name] for name in names.split()}
