"""Serving the status page, the metrics and the health check over HTTP. Nothing can be changed through it."""

import socket
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from urllib.parse import urlsplit

from .._files import InputError
from .status.assets import POLICY
from .status.page import StatusPage

_LOOPBACK = "127.0.0.1"
_METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8"


class _Handler(BaseHTTPRequestHandler):
    server: "Server"
    timeout = 30  # seconds that a stalled client may hold a thread

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        if self.server.metrics and (path == "/metrics" or (path == "/" and not self._asks_for_html)):
            self._answer(_METRICS_TYPE, self.server.metrics())
        elif path == "/":
            html, is_found = self.server.page.render(query)
            self._answer("text/html; charset=utf-8", [html.encode()], 200 if is_found else 404)
        elif path == "/healthz":
            faults = self.server.faults()
            lines = (f"{line}\n".encode() for line in faults or ["ok"])
            self._answer("text/plain; charset=utf-8", lines, 503 if faults else 200)
        else:
            self.send_error(404)

    def do_HEAD(self) -> None:
        """As some health checks ask."""
        self.do_GET()

    @property
    def _asks_for_html(self) -> bool:
        """As a browser does. Scrapers and scripts may be pointed at the root too."""
        return "text/html" in self.headers.get("Accept", "").lower()

    def _answer(self, content_type: str, body: Iterable[bytes], status: int = 200) -> None:
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.send_header("Content-Security-Policy", POLICY)
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("Cache-Control", "no-store")
        self.send_header("Vary", "Accept")
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.writelines(body)

    def handle(self) -> None:
        with suppress(OSError):  # the client has gone
            super().handle()

    def log_message(self, *_: object, **__: object) -> None:
        """Requests are routine."""


class Server(ThreadingTCPServer):
    """`flag` is the option that gave the address."""

    daemon_threads = allow_reuse_address = True

    def __init__(
        self,
        address: str,
        flag: str,
        page: StatusPage,
        metrics: Callable[[], Iterable[bytes]] | None = None,
        faults: Callable[[], list[str]] = list,
    ) -> None:
        self.page, self.metrics, self.faults = page, metrics, faults
        host, port = _host_and_port(address, flag)
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            super().__init__((host, port), _Handler)
        except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
            raise InputError(f"{flag} cannot listen on {host}:{port}: {getattr(error, 'strerror', error)}") from None
        self.url = f"http://{f'[{host}]' if ':' in host else host}:{self.server_address[1]}/"
        threading.Thread(target=self.serve_forever, args=(0.1,), name="monodrift-server", daemon=True).start()

    def close(self) -> None:
        self.shutdown()
        self.server_close()


def _host_and_port(text: str, flag: str) -> tuple[str, int]:
    with suppress(ValueError):
        parts = urlsplit(f"//{text if ':' in text else ':' + text}")
        if parts.port is not None and not parts.path:
            return parts.hostname or _LOOPBACK, parts.port
    raise InputError(f"{flag} needs PORT or HOST:PORT, not '{text}'")
