"""Putting an alert into each outbox, in the form that its receiver needs."""

from collections.abc import Mapping

from monodrift._for_adapters import json_line

from .. import incident
from ..feed import Record
from ..report import Report
from .chat import message
from .outbox import Outbox

PUBLISH, WEBHOOK = "publish", "webhook"  # the names of their outboxes. All others are those of --notify.


def dispatch(report: Report, outboxes: Mapping[str, Outbox]) -> None:
    if not outboxes:
        return
    fields = report.to_dict()
    if PUBLISH in outboxes and outboxes[PUBLISH].is_started:
        outboxes[PUBLISH].put(report.id, json_line(fields))
    fields["text"] = message(report.key, report.sentence)
    tell_people(fields, report.rules, outboxes, is_follow_up=incident.is_follow_up(report.alert))


def tell_people(fields: Record, rules: list[str], outboxes: Mapping[str, Outbox], *, is_follow_up: bool) -> None:
    for name, outbox in outboxes.items():
        if outbox.is_started and name != PUBLISH:
            of_incident = {} if name == WEBHOOK else {"rules": rules, "follow_up": is_follow_up}
            outbox.put(fields["id"], json_line(fields | of_incident))
