"""An alert in the outbox of `--notify`, as news of an incident."""

import hashlib
import json
from typing import Literal, NamedTuple

from ..feed import NO_KEY
from .chat import inert, text_of


class News(NamedTuple):
    key: str
    rules: list[str]  # whose incidents it is about. Only a recovery can have several.
    tone: Literal["failure", "info", "success"]  # in Apprise's words: a fault, a follow-up or a recovery
    text: str

    @classmethod
    def from_line(cls, line: str) -> "News":
        alert = json.loads(line)
        # One that an earlier release saved does not name its rule.
        rule = "limit" if alert.get("limit") is not None else "stale" if alert["state"] == "stale" else "movement"
        key, rules, text = alert["key"] or NO_KEY, alert.get("rules", [rule]), text_of(line)
        if alert["kind"] == "recovered":
            return cls(key, rules, "success", text)
        return cls(key, rules, "info" if alert.get("follow_up") else "failure", text)

    def title(self, rule: str) -> str:
        return f"{'monodrift' if self.key == NO_KEY else inert(self.key)}: {rule}"

    def incident_id(self, rule: str) -> str:
        """The same in every run. A title would not do, as two long or odd names can share one."""
        return hashlib.sha256(json.dumps([self.key, rule]).encode()).hexdigest()[:20]
