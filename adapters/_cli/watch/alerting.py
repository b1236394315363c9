"""The options that send a watch's alerts to receivers, and serve its status."""

import argparse
import os
import re
from collections.abc import Callable

from ..._files.options import Notify, counted
from ..._live.sinks.dispatch import WEBHOOK
from ..._live.sinks.outbox import Outboxes, Receiver
from ..output import UsageError, notice
from .health import cautions, faults
from .loop import Watch

Receivers = dict[str, dict[str, Receiver]]  # by their names, and then by the tags of their targets
_TARGET = " target "  # in the name of an outbox, between those two


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("alerting", "${NAME} in a URL is read from the environment").add_argument
    add(
        "--metrics",
        metavar="[HOST:]PORT",
        help="serve a status page and Prometheus metrics; on loopback without a host",
    )
    add("--webhook", metavar="URL", help="POST each alert as JSON")
    add("--notify", metavar="URL", action="append", help="send each alert to this Apprise URL; repeatable")


def _expanded(url: str, flag: str) -> str:
    """Secrets need not stand in the command, which other users of the machine can see."""

    def look_up(variable: re.Match[str]) -> str:
        if not (value := os.environ.get(variable[1], "").strip()):
            raise UsageError(f"{flag} needs the environment variable {variable[1]}, which is not set")
        return value

    return re.sub(r"\$\{(\w+)\}", look_up, url)


def receivers(args: argparse.Namespace, notify: Notify) -> Receivers:
    found: Receivers = {}
    if args.webhook is not None:
        from ..._live.sinks.webhook import Webhook

        found[WEBHOOK] = {"": Receiver(Webhook(_expanded(args.webhook, "--webhook"), notify).send)}
    for number, url in enumerate(args.notify or (), 1):
        from ..._live.sinks.notifier import notifiers

        name = "notify" if number == 1 else f"notify {number}"
        targets = notifiers(_expanded(url, "--notify"), name, notify)
        found[name] = {tag: Receiver(each.send, each.closes_incidents) for tag, each in targets.items()}
    return found


def start(found: Receivers, outboxes: Outboxes) -> None:
    """Each target has its own outbox, so one that fails neither delays the others nor makes them get repeats."""
    for name, targets in found.items():
        senders = {f"{name}{_TARGET}{tag}": each for tag, each in targets.items()}
        if len(senders) == 1 and senders.keys().isdisjoint(outboxes):  # unless it is the last of several
            senders = dict.fromkeys([name], *senders.values())
        outboxes.hand_over([each for each in outboxes if each.partition(_TARGET)[0] == name], senders)
        for own_name, receiver in senders.items():
            outboxes[own_name].start(*receiver)


def serve(address: str, watch: Watch, notify: Notify) -> Callable[[], None]:
    """Returns what ends the serving."""
    from ..._live.server import Server
    from ..._live.sinks.metrics import Metrics
    from ..._live.status.page import StatusPage

    metrics = Metrics(watch.sensors, watch.feed, watch.outboxes, watch.link)
    page = StatusPage(watch.sensors, "monodrift", lambda: [*faults(watch), *cautions(watch)])
    server = Server(address, "--metrics", page, metrics.text, lambda: list(faults(watch)))
    notify(f"serving metrics at {server.url}metrics and a status page at {server.url}")
    return server.close


def report_outboxes(watch: Watch) -> None:
    for name, outbox in watch.outboxes.items():
        if outbox.dropped:
            notice(f"{name}: dropped {counted(outbox.dropped, 'alert')}")
        if len(outbox):
            flag, _, number = name.partition(_TARGET)[0].partition(" ")
            kept = f"kept in the state for the next run with --{flag}" + (f" given {number} times" if number else "")
            fate = kept if watch.store else "dropped; --state keeps them"
            notice(f"{name}: {counted(len(outbox), 'undelivered alert')} {fate}")
