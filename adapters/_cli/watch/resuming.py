"""Taking up a saved watch, whose sensors' options or time column may have changed since."""

from ..._files import check_position
from ..._files.options import Notify, quoted
from ..._live.feed import NO_KEY, Feed, Record
from ..._live.saved.store import Store
from ..._live.sensors import Sensors
from ..._live.sinks.outbox import Outboxes
from ..._live.sources.file_feed import FileFeed
from .settings import Settings
from .summary import listing


class _WithoutTimes:
    """A feed that is restored without what it had learnt about the times, so that it looks for them again."""

    def __init__(self, feed: Feed) -> None:
        self._feed, self.dump = feed, feed.dump

    def restore(self, record: Record) -> None:
        unlearnt: Record = {"time": None} if isinstance(self._feed, FileFeed) else {"topics": {}}
        self._feed.restore(record | unlearnt)


def attach(
    store: Store, saved: Settings | None, settings: Settings, feed: Feed, outboxes: Outboxes, notify: Notify
) -> Sensors:
    before = saved or settings
    has_new_times = settings.reading.time != before.reading.time
    sensors = Sensors(before.plan, settings.max_keys, notify)  # the saved readings are replayed as they were taken
    store.attach(settings.to_record(), sensors, _WithoutTimes(feed) if has_new_times else feed, outboxes)
    if isinstance(feed, FileFeed) and (position := feed.dump(whole=True)) is not None:
        with store.decoding():
            check_position(position)
    if has_new_times:
        notify(f"times now come from --time {settings.reading.time}")
    if restarted := sensors.change(settings.plan, has_new_times=has_new_times):
        names = ["the sensor" if key == NO_KEY else quoted(key) for key in restarted]
        notify(f"starting afresh, as the settings have changed: {listing(names)}")
    return sensors
