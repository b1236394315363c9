"""Serving metrics over HTTP.

prometheus_client's own server builds the whole page first, which for 10,000 sensors takes over 50 MB. Here the
library formats a few samples at a time.
"""

import socket
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler
from itertools import islice
from socketserver import ThreadingTCPServer
from urllib.parse import urlsplit

from ..._extras import needs_extra
from ..._files import InputError

with needs_extra("metrics"):
    from prometheus_client import CollectorRegistry, generate_latest
    from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

_LOOPBACK = "127.0.0.1"
_CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
_SAMPLES_AT_ONCE = 1000


@dataclass(frozen=True)
class Family:
    """A counter if its name ends in _total, else a gauge. A sample of None does not exist, and is left out."""

    name: str
    meaning: str
    labels: Sequence[str]
    samples: Iterable[tuple[Sequence[str], float | None]]

    def text(self) -> Iterator[bytes]:
        kind = CounterMetricFamily if self.name.endswith("_total") else GaugeMetricFamily
        samples, heading_lines = ((labels, value) for labels, value in self.samples if value is not None), 0
        while some := list(islice(samples, _SAMPLES_AT_ONCE)):
            metric = kind(self.name, self.meaning, labels=self.labels)
            for labels, value in some:
                metric.add_metric(labels, value)
            yield generate_latest(_OneMetric(metric)).split(b"\n", heading_lines)[-1]
            heading_lines = 2  # HELP and TYPE may stand only once


class _OneMetric(CollectorRegistry):
    def __init__(self, metric: Metric) -> None:
        self._metric = metric

    def collect(self) -> Iterable[Metric]:
        return [self._metric]


class _Page(BaseHTTPRequestHandler):
    server: "MetricsServer"
    timeout = 30  # seconds that a stalled client may hold a thread

    def do_GET(self) -> None:
        if self.path.partition("?")[0] not in ("/", "/metrics"):
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Type", _CONTENT_TYPE)
        self.end_headers()
        for family in self.server.collect():
            self.wfile.writelines(family.text())

    def handle(self) -> None:
        with suppress(OSError):  # the client has gone
            super().handle()

    def log_message(self, *_: object, **__: object) -> None:
        """Scrapes are routine."""


class MetricsServer(ThreadingTCPServer):
    daemon_threads = allow_reuse_address = True

    def __init__(self, address: str, collect: Callable[[], Iterable[Family]]) -> None:
        self.collect = collect
        host, port = _host_and_port(address)
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            super().__init__((host, port), _Page)
        except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
            raise InputError(f"--metrics cannot listen on {host}:{port}: {getattr(error, 'strerror', error)}") from None
        self.url = f"http://{f'[{host}]' if ':' in host else host}:{self.server_address[1]}/metrics"
        threading.Thread(target=self.serve_forever, args=(0.1,), name="monodrift-metrics", daemon=True).start()

    def close(self) -> None:
        self.shutdown()
        self.server_close()


def _host_and_port(text: str) -> tuple[str, int]:
    with suppress(ValueError):
        parts = urlsplit(f"//{text if ':' in text else ':' + text}")
        if parts.port is not None and not parts.path:
            return parts.hostname or _LOOPBACK, parts.port
    raise InputError(f"--metrics needs PORT or HOST:PORT, not '{text}'")
