"""`monodrift watch`: alerts as they happen. This module reads the options and puts the parts together."""

import argparse
import signal
from contextlib import ExitStack, closing, nullcontext
from functools import partial
from pathlib import Path

from monodrift._for_adapters import COMPILED, MAX_KEYS

from ..._files import InputError
from ..._files.options import Notify
from ..._live.feed import Feed
from ..._live.mqtt.link import Link
from ..._live.saved.state_file import StateFile
from ..._live.saved.store import Store
from ..._live.sensors import Sensors
from ..._live.sinks.dispatch import PUBLISH
from ..._live.sinks.outbox import Outboxes, Receiver
from ..._live.sources.file_feed import FileFeed
from ..input_options import add_input_arguments
from ..output import UsageError, notice
from ..progress import Progress
from . import alerting, auto_window, broker, config, monitor_options, resuming
from .drawing import Drawing
from .key_limit import KeyLimit
from .lessons import Lessons
from .loop import Watch
from .settings import Settings, asked_window, settle
from .summary import summary, total_readings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "source",
        nargs="?",
        metavar="SOURCE",
        help="a file, - for standard input, or a topic: mqtt[s]://[USER@]HOST[:PORT]/TOPIC, or ws[s]://...",
    )
    add(
        "--config",
        type=Path,
        metavar="FILE",
        help="options in TOML, also for single sensors; flags override its top level",
    )
    add("--follow", action="store_true", help="wait at the end of the file for more, like tail -F")
    add("--state", type=Path, metavar="FILE", help="save the watch here, and resume from it")
    add("--learn", type=Path, metavar="FILE", help="warm the monitors on this history first, in silence")
    add("--max-keys", type=int, metavar="N", help=f"the most sensors to watch (default: {MAX_KEYS:,})")
    add("--plot", type=Path, metavar="FILE", help="at the end, draw to a .png, .svg or .pdf; one file for each key")
    monitor_options.add_arguments(parser)
    add_input_arguments(parser)
    alerting.add_arguments(parser)
    broker.add_arguments(parser)
    parser.set_defaults(parser=parser, format=None)  # so that --format text, too, overrides a config file


def _file_feed(args: argparse.Namespace, settings: Settings, notify: Notify) -> FileFeed:
    timed = settings.plan.is_timed
    return FileFeed(args.source, settings.reading, notify, timed=timed, follow=args.follow, resumable=bool(args.state))


def _assemble(args: argparse.Namespace, stack: ExitStack) -> Watch:
    """Nothing is saved, sent or received until every option has passed."""
    configured = config.apply(args) if args.config else None
    if args.source is None:
        args.parser.error("the following arguments are required: SOURCE")
    address = broker.checked_address(args)
    if args.plot and (address or args.follow or args.state):
        raise UsageError("--plot draws a whole, finished input, so it cannot go with --follow, --state or MQTT")
    drawing = Drawing(args.plot) if args.plot else None
    progress = stack.enter_context(Progress())
    notify = progress.notice
    outboxes, receivers = Outboxes(notify), alerting.receivers(args, notify)
    store = Store(stack.enter_context(closing(StateFile(args.state)))) if args.state else None
    with store.decoding() if store and store.saved_settings else nullcontext():
        saved = Settings.from_record(store.saved_settings) if store and store.saved_settings else None
        settings = settle(args, configured, address.topic if address else None, saved)
    mqtt = broker.feed(args, address, settings, notify) if address else None
    feed: Feed = mqtt or _file_feed(args, settings, notify)
    link = Link(mqtt.connection, settings.plan.least_patience) if mqtt else None
    window, can_look_ahead = asked_window(args, configured), not feed.is_live and args.source != "-"
    if window == monitor_options.AUTO and not saved:
        if not can_look_ahead:
            raise UsageError("--window auto needs the path of a finished file; give a count or a duration")
        settings = auto_window.choose(args.source, settings, notify, is_asked_for=True)
    elif window is None and can_look_ahead and not store:
        settings = auto_window.choose(args.source, settings, notify, is_asked_for=False)
    limit = KeyLimit(settings.max_keys, feed, notify, is_endless=bool(mqtt or args.follow))
    if store:
        sensors = resuming.attach(store, saved, settings, feed, link, limit, outboxes, notify)
        store.rehearse()
    else:
        sensors = Sensors(settings.plan, settings.max_keys, notify, keeps_traces=args.metrics is not None)
    sensors.hints.is_live = feed.is_live
    watch = Watch(feed, link, sensors, outboxes, store, drawing, progress, limit, args.format == "jsonl")
    watch.lessons = Lessons(args.learn, settings, sensors, progress) if args.learn else None
    if args.metrics is not None:
        stack.callback(alerting.serve(args.metrics, watch, notify))
    if mqtt:
        broker.connect(mqtt, args.client_id, store)
        stack.callback(mqtt.connection.close)
        if args.publish:
            receivers[PUBLISH] = {"": Receiver(partial(mqtt.connection.publish, args.publish))}
    alerting.start(receivers, outboxes)
    return watch


def run(args: argparse.Namespace) -> int:
    with ExitStack() as stack:
        watch = _assemble(args, stack)
        if not COMPILED:
            notice("running as plain Python, which is many times slower: install it again with a C compiler at hand")
        readings_before = total_readings(watch.sensors)
        try:
            watch.run()
        finally:
            watch.progress.clear()
            alerting.report_outboxes(watch)
    skips = watch.feed.tally.describe_skips()
    has_nothing_new = watch.store and watch.store.saved_settings and not watch.feed.tally.rows
    learnt = watch.lessons.readings if watch.lessons else 0
    if not (total_readings(watch.sensors) > learnt or watch.stopped_by or has_nothing_new):
        raise InputError(f"{watch.feed.value_name or 'the input'} has no readings" + (f"; {skips}" if skips else ""))
    watch.sensors.hints.finish()
    for line in watch.feed.overview() if isinstance(watch.feed, FileFeed) and watch.feed.tally.rows else ():
        notice(line)
    for line in summary(watch.sensors, watch.alerts, readings_before):
        notice(line)
    if learnt:
        notice(f"--learn gave {learnt:,} of the readings")
    if skips:
        notice(skips)
    if watch.drawing:
        watch.drawing.draw(watch.feed.value_name, watch.sensors.plan)
    if watch.stopped_by == signal.SIGINT:
        raise KeyboardInterrupt
    return 0
