"""`--webhook`: each alert as JSON, in the shape that the receiver takes. No message quotes the URL."""

import base64
import json
import os
import re
import string
from urllib.parse import SplitResult, quote, unquote_to_bytes, urlsplit

from ..._files import InputError
from ..._files.options import Notify
from .chat import text_of
from .endpoint import Endpoint

TOKEN_VARIABLE = "MONODRIFT_WEBHOOK_TOKEN"
_GOOGLE_CHAT_PATH = re.compile(r"/v1/spaces/[^/]+/messages")
_ALERTMANAGER_PATH = re.compile(r".*/api/v[12]/alerts/?")


class Webhook:
    def __init__(self, url: str, notify: Notify) -> None:
        try:
            parts = urlsplit(url.strip())
            host = parts.netloc.rpartition("@")[2].encode("idna").decode()
            is_valid = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
            bare = quote(parts._replace(netloc=host, fragment="").geturl(), safe=string.punctuation)
        except ValueError:
            is_valid = False
        if not is_valid:
            raise InputError("--webhook needs a URL such as https://host/path")
        self._endpoint = Endpoint(bare, _authorization(parts), url)
        self._takes_text_only = _GOOGLE_CHAT_PATH.fullmatch(parts.path) is not None
        if _ALERTMANAGER_PATH.fullmatch(parts.path):  # no error, as a receiver of the user's own may have this path
            notify(
                "--webhook has Alertmanager's path, and Alertmanager refuses these alerts: "
                "give --metrics instead, and let Prometheus alert on that (see demos/prometheus)"
            )

    def send(self, line: str) -> None:
        text = text_of(line)
        if self._takes_text_only:
            self._endpoint.post({"text": text})
        else:  # Slack reads one, Discord the other
            self._endpoint.post(json.loads(line) | {"text": text, "content": text})


def _authorization(url: SplitResult) -> str | None:
    if token := os.environ.get(TOKEN_VARIABLE, "").strip():
        if not (token.isascii() and token.isprintable()):
            raise InputError(f"{TOKEN_VARIABLE} must be one line of ASCII")
        return f"Bearer {token}"
    if url.username is None:
        return None
    credentials = unquote_to_bytes(f"{url.username}:{url.password or ''}")
    return f"Basic {base64.b64encode(credentials).decode()}"
