"""Posting an alert to a URL. Any part of the URL may be a secret, so no message quotes it."""

import base64
import http.client
import os
import string
import urllib.error
import urllib.request
from urllib.parse import quote, unquote_to_bytes, urlsplit

import monodrift

from ..._files import InputError
from .outbox import DeliveryError

TOKEN_VARIABLE = "MONODRIFT_WEBHOOK_TOKEN"
TIMEOUT_SECONDS = 5.0
_WORTH_RETRYING = (408, 425, 429)  # beside the 5xx
_ALERT_REJECTED = (400, 413, 415, 422)  # the same body would fail for ever


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would repeat the request as a GET, losing the alert and handing the credentials to another host."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


class Webhook:
    def __init__(self, url: str) -> None:
        self._headers = {"Content-Type": "application/json", "User-Agent": f"monodrift/{monodrift.__version__}"}
        try:
            parts = urlsplit(url.strip())
            host = parts.netloc.rpartition("@")[2].encode("idna").decode()
            is_valid = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
            self._url = quote(parts._replace(netloc=host, fragment="").geturl(), safe=string.punctuation)
        except ValueError:
            is_valid = False
        if not is_valid:
            raise InputError("--webhook needs a URL such as https://host/path")
        if token := os.environ.get(TOKEN_VARIABLE, "").strip():
            if not (token.isascii() and token.isprintable()):
                raise InputError(f"{TOKEN_VARIABLE} must be one line of ASCII")
            self._headers["Authorization"] = f"Bearer {token}"
        elif parts.username is not None:
            credentials = unquote_to_bytes(f"{parts.username}:{parts.password or ''}")
            self._headers["Authorization"] = f"Basic {base64.b64encode(credentials).decode()}"
        self._opener = urllib.request.build_opener(_NoRedirects)

    def send(self, line: str) -> None:
        request = urllib.request.Request(self._url, line.encode(), self._headers, method="POST")
        try:
            self._opener.open(request, timeout=TIMEOUT_SECONDS).close()
        except urllib.error.HTTPError as answer:
            answer.close()
            reason = f"the receiver answered {answer.code}"
            if answer.code >= 500 or answer.code in _WORTH_RETRYING:
                raise DeliveryError(reason) from None
            raise DeliveryError(reason, "drop" if answer.code in _ALERT_REJECTED else "set aside") from None
        except (OSError, http.client.HTTPException, ValueError) as error:
            cause = error.reason if isinstance(error, urllib.error.URLError) else error
            if isinstance(cause, TimeoutError):
                raise DeliveryError(f"no answer within {TIMEOUT_SECONDS:g} s") from None
            raise DeliveryError(getattr(cause, "strerror", None) or type(cause).__name__) from None
