"""`monodrift watch`: alerts as they happen. This module reads the options and puts the parts together."""

import argparse
import signal
from contextlib import ExitStack, closing, nullcontext
from functools import partial
from pathlib import Path

from monodrift._for_adapters import MAX_KEYS

from ..._files import InputError, check_position
from ..._files.options import Notify, quoted
from ..._live.feed import Feed
from ..._live.saved.state_file import StateFile
from ..._live.saved.store import Store
from ..._live.sensors import Sensors
from ..._live.sinks.outbox import Outboxes
from ..._live.sources.file_feed import FileFeed
from ..input_options import add_input_arguments
from ..output import UsageError, notice
from ..progress import Progress
from . import alerting, broker
from .drawing import Drawing
from .loop import Watch
from .settings import settle, window
from .summary import counted, summary, total_readings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help="a file, - for standard input, or mqtt[s]|ws[s]://[USER@]HOST[:PORT]/TOPIC")
    add("--follow", action="store_true", help="wait at the end of the file for more, like tail -F")
    add("--state", type=Path, metavar="FILE", help="save the watch here, and resume from it")
    add("--max-keys", type=int, metavar="N", help=f"the most sensors to watch (default: {MAX_KEYS:,})")
    add("--plot", type=Path, metavar="FILE", help="at the end, draw to a .png, .svg or .pdf; one file for each key")

    add = parser.add_argument_group("monitor").add_argument
    add("--window", type=window, help="a count of readings, or a duration such as 1h (default: 10000)")
    add("--expect", choices=("rising", "falling", "flat"), help="alert only on leaving this state and on coming back")
    add("--threshold", type=float, metavar="SHARE", help="of the movement that must go one way (default: 0.9)")
    add("--min-change", type=float, metavar="SIZE", help="smaller moves, in the signal's units, are no movement")
    add("--false-alarm-rate", type=float, metavar="P", help="in a window of a steady signal (default: 0.01)")
    add("--confidence", type=float, metavar="P", help="of the interval (default: 0.95)")
    add("--alpha", type=float, metavar="A", help="fix the paper's α, which is otherwise cross-validated")
    add_input_arguments(parser)

    alerting.add_arguments(parser)
    broker.add_arguments(parser)


class _KeyLimit:
    """A watch that is meant to run for ever goes on with the sensors that it has. Any other is refused."""

    def __init__(self, limit: int, feed: Feed, notify: Notify, *, is_endless: bool) -> None:
        self._limit, self._feed, self._notify, self._is_endless = limit, feed, notify, is_endless
        self._has_told = False

    def __call__(self, key: str) -> None:
        problem = f"key {quoted(key)} is past the limit of {counted(self._limit, 'key')}, which --max-keys raises"
        if not self._is_endless:
            raise InputError(problem)
        self._feed.tally.skip("past the limit on keys")
        if not self._has_told:
            self._has_told = True
            self._notify(f"{problem}; new keys are left out and counted")


def _assemble(args: argparse.Namespace, stack: ExitStack) -> Watch:
    """Nothing is saved, sent or received until every option has passed."""
    address = broker.checked_address(args)
    if args.plot and (address or args.follow or args.state):
        raise UsageError("--plot draws a whole, finished input, so it cannot go with --follow, --state or MQTT")
    drawing = Drawing(args.plot) if args.plot else None
    progress = stack.enter_context(Progress())
    notify = progress.notice
    store = Store(stack.enter_context(closing(StateFile(args.state)))) if args.state else None
    saved = store.saved_settings if store else None
    with store.decoding() if store and saved else nullcontext():
        settings = settle(args, address.topic if address else None, saved)
    mqtt = broker.feed(args, address, settings, notify) if address else None
    feed: Feed = mqtt or FileFeed(
        args.source, settings.reading, notify, timed=settings.is_timed, follow=args.follow, resumable=bool(store)
    )
    limit = _KeyLimit(settings.max_keys, feed, notify, is_endless=bool(mqtt or args.follow))
    sensors = Sensors(settings.monitor, settings.max_keys)
    outboxes, senders = Outboxes(notify), alerting.senders(args)
    if store:
        store.attach(settings.to_record(), sensors, feed, outboxes)
        if isinstance(feed, FileFeed) and (position := feed.dump(whole=True)) is not None:
            with store.decoding():
                check_position(position)
    if args.metrics is not None:
        from ..._live.sinks.metrics import Metrics
        from ..._live.sinks.metrics_server import MetricsServer

        metrics = Metrics(sensors, feed, outboxes, (lambda: mqtt.connection.is_connected) if mqtt else None)
        server = stack.enter_context(closing(MetricsServer(args.metrics, metrics.collect)))
        notify(f"serving metrics at {server.url}")
    if mqtt:
        broker.connect(mqtt, args.client_id, store)
        stack.callback(mqtt.connection.close)
        if args.publish:
            senders["publish"] = partial(mqtt.connection.publish, args.publish)
    for name, send in senders.items():
        outboxes[name].start(send)
    return Watch(feed, sensors, outboxes, store, drawing, progress, limit, args.format == "jsonl")


def run(args: argparse.Namespace) -> int:
    with ExitStack() as stack:
        watch = _assemble(args, stack)
        readings_before = total_readings(watch.sensors)
        try:
            watch.run()
        finally:
            watch.progress.clear()
            alerting.report_outboxes(watch)
    skips = watch.feed.tally.describe_skips()
    if not total_readings(watch.sensors) and not watch.stopped_by:
        raise InputError(f"{watch.feed.value_name or 'the input'} has no readings" + (f"; {skips}" if skips else ""))
    for line in summary(watch.sensors, watch.alerts, readings_before):
        notice(line)
    if skips:
        notice(skips)
    if watch.drawing:
        watch.drawing.draw(watch.feed.value_name, watch.sensors.options)
    if watch.stopped_by == signal.SIGINT:
        raise KeyboardInterrupt
    return 0
