"""The options that send a watch's alerts to receivers, and serve its status."""

import argparse
import os
import re
from collections.abc import Callable, Iterator

from ..._files.options import Notify
from ..._live.feed import Feed
from ..._live.sensors import Sensors
from ..._live.sinks.outbox import Outboxes
from ..output import UsageError, notice
from .loop import Watch
from .summary import counted

Senders = dict[str, Callable[[str], None]]  # by the name of their outbox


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


def senders(args: argparse.Namespace) -> Senders:
    """Each receiver has its own outbox, so one that fails neither delays the others nor makes them get repeats."""
    found: Senders = {}
    if args.webhook is not None:
        from ..._live.sinks.webhook import Webhook

        found["webhook"] = Webhook(_expanded(args.webhook, "--webhook")).send
    for number, url in enumerate(args.notify or (), 1):
        from ..._live.sinks.notifier import Notifier

        name = "notify" if number == 1 else f"notify {number}"
        found[name] = Notifier(_expanded(url, "--notify"), name).send
    return found


def serve(
    address: str,
    sensors: Sensors,
    feed: Feed,
    outboxes: Outboxes,
    is_connected: Callable[[], bool] | None,
    notify: Notify,
) -> Callable[[], None]:
    """Returns what ends the serving."""
    from ..._live.server import Server
    from ..._live.sinks.metrics import Metrics
    from ..._live.status.page import StatusPage

    def warnings() -> Iterator[str]:
        if is_connected and not is_connected():
            yield "The watcher is not connected to its broker."
        for name, outbox in list(outboxes.items()):
            if outbox.is_failing:
                yield f"Alerts do not reach {name}: {len(outbox):,} waiting."

    metrics = Metrics(sensors, feed, outboxes, is_connected)
    server = Server(address, "--metrics", StatusPage(sensors, "monodrift", warnings), metrics.text)
    notify(f"serving metrics at {server.url}metrics and a status page at {server.url}")
    return server.close


def report_outboxes(watch: Watch) -> None:
    for name, outbox in watch.outboxes.items():
        if outbox.dropped:
            notice(f"{name}: dropped {counted(outbox.dropped, 'alert')}")
        if len(outbox):
            flag, _, number = name.partition(" ")
            kept = f"kept in the state for the next run with --{flag}" + (f" given {number} times" if number else "")
            fate = kept if watch.store else "dropped; --state keeps them"
            notice(f"{name}: {counted(len(outbox), 'undelivered alert')} {fate}")
