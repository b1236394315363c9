"""A watch's figures for Prometheus, worked out when they are scraped."""

import time
from collections.abc import Callable, Iterator, Mapping
from typing import get_args
from urllib.parse import urlsplit

from monodrift import Estimate
from monodrift._results import Kind, State
from monodrift.adapters._extras import needs_extra
from monodrift.adapters._files import InputError
from monodrift.adapters._live._outbox import Outbox
from monodrift.adapters._live._rows import Feed
from monodrift.adapters._live._sensors import Sensors

with needs_extra("metrics"):
    from prometheus_client import CollectorRegistry, start_http_server
    from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
    from prometheus_client.registry import Collector

_LOOPBACK = "127.0.0.1"
# An interval costs a bootstrap. A large fleet's are renewed in turns, well inside Prometheus's 10 s timeout.
_BOOTSTRAP_SECONDS = 1.0
_FIGURES = {
    "index": ("monodrift_index", "Index of increase: the share of the window's movement that is upward."),
    "low": ("monodrift_index_low", "Lower end of the index's interval."),
    "high": ("monodrift_index_high", "Upper end of the index's interval."),
}
_COUNTS = {
    "n": ("monodrift_readings", "Readings accepted."),
    "skipped": ("monodrift_skipped_readings", "Readings without a usable value or time."),
    "late": ("monodrift_late_readings", "Readings that a duration window left out for their times."),
}


def listening_address(text: str) -> tuple[str, int]:
    try:
        parts = urlsplit(f"//{text if ':' in text else ':' + text}")
        if parts.port is not None and not parts.path:
            return parts.hostname or _LOOPBACK, parts.port
    except ValueError:
        pass
    raise InputError(f"--metrics needs PORT or HOST:PORT, not '{text}'")


class Metrics(Collector):
    def __init__(
        self, sensors: Sensors, feed: Feed, outboxes: Mapping[str, Outbox], is_connected: Callable[[], bool] | None
    ) -> None:
        self._sensors, self._feed, self._outboxes, self._is_connected = sensors, feed, outboxes, is_connected
        self._estimates: dict[str, tuple[int, Estimate]] = {}  # with the monitor's n then; least recent first

    def serve(self, host: str, port: int) -> str:
        """Start serving, and give the URL."""
        registry = CollectorRegistry()
        registry.register(self)
        try:
            self._server = start_http_server(port, host, registry)[0]
        except (OSError, UnicodeError) as error:
            raise InputError(f"--metrics cannot listen on {host}:{port}: {getattr(error, 'strerror', error)}") from None
        return f"http://{f'[{host}]' if ':' in host else host}:{self._server.server_port}/metrics"

    def close(self) -> None:
        self._server.shutdown()
        self._server.server_close()

    def collect(self) -> Iterator[Metric]:
        self._renew_estimates()
        with self._sensors.lock:
            monitors, alerts = self._sensors.monitors, self._sensors.alerts
            states = {key: monitor.state for key, monitor in monitors.items()}
            alphas = {key: monitor.alpha for key, monitor in monitors.items()}
            counts = {name: {key: getattr(each, name) for key, each in monitors.items()} for name in _COUNTS}
            raised = {key: dict(kinds) for key, kinds in alerts.items()}
            estimates = {key: made for key, (_, made) in self._estimates.items() if made.state == states[key]}
        for field, (name, meaning) in _FIGURES.items():
            yield _by_key(GaugeMetricFamily, name, meaning, {key: getattr(e, field) for key, e in estimates.items()})
        yield _by_key(GaugeMetricFamily, "monodrift_alpha", "A window of n readings has n^alpha groups.", alphas)
        for field, (name, meaning) in _COUNTS.items():
            yield _by_key(CounterMetricFamily, name, meaning, counts[field])
        # Every state and kind is there from the start, as Prometheus cannot see the rise of a series that was absent.
        gauge = GaugeMetricFamily("monodrift_state", "1 for the sensor's state, else 0.", labels=["key", "state"])
        for key, state in states.items():
            for each in get_args(State):
                gauge.add_metric([key, each], each == state)
        yield gauge
        counter = CounterMetricFamily("monodrift_alerts", "Alerts raised.", labels=["key", "kind"])
        for key in states:
            for kind in get_args(Kind):
                counter.add_metric([key, kind], raised.get(key, {}).get(kind, 0))
        yield counter
        yield from self._of_the_watch()

    def _renew_estimates(self) -> None:
        deadline = time.monotonic() + _BOOTSTRAP_SECONDS
        with self._sensors.lock:
            monitors, known = self._sensors.monitors, self._estimates
            changed = [key for key in monitors if key not in known or known[key][1].state != monitors[key].state]
            outdated = [key for key, (n, _) in known.items() if n != monitors[key].n]
        for key in dict.fromkeys(changed + outdated):
            with self._sensors.lock:
                known.pop(key, None)
                known[key] = monitors[key].n, monitors[key].estimate()
            if time.monotonic() > deadline:
                return

    def _of_the_watch(self) -> Iterator[Metric]:
        if expect := self._sensors.options.get("expect"):
            expected = GaugeMetricFamily("monodrift_expected_state", "1 for the state expected.", labels=["state"])
            expected.add_metric([expect], 1)
            yield expected
        skipped = sum(dict(self._feed.tally.reasons).values())
        yield CounterMetricFamily("monodrift_skipped_rows", "Rows or messages that gave no reading.", skipped)
        waiting = GaugeMetricFamily("monodrift_undelivered_alerts", "Alerts waiting to be sent.", labels=["sink"])
        dropped = CounterMetricFamily("monodrift_dropped_alerts", "Alerts given up undelivered.", labels=["sink"])
        for name, outbox in self._outboxes.items():
            if outbox.is_started:
                waiting.add_metric([name], len(outbox))
                dropped.add_metric([name], outbox.dropped)
        yield from (waiting, dropped)
        if self._is_connected:
            yield GaugeMetricFamily("monodrift_mqtt_connected", "1 while connected.", self._is_connected())


def _by_key(
    family: type[GaugeMetricFamily | CounterMetricFamily], name: str, meaning: str, figures: Mapping[str, float | None]
) -> Metric:
    """A figure that does not exist has no sample."""
    metric = family(name, meaning, labels=["key"])
    for key, figure in figures.items():
        if figure is not None:
            metric.add_metric([key], figure)
    return metric
