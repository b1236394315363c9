"""Posting an alert to a URL. Any part of the URL may be a secret, so no message quotes it."""

import base64
import http.client
import json
import os
import re
import string
import time
import urllib.error
import urllib.request
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from urllib.parse import quote, unquote, unquote_to_bytes, urlsplit

import monodrift

from ..._files import InputError
from .chat import text_of
from .outbox import DeliveryError, is_transient
from .reasons import Reasons

TOKEN_VARIABLE = "MONODRIFT_WEBHOOK_TOKEN"
TIMEOUT_SECONDS = 5.0
_ALERT_REJECTED = (400, 413, 415, 422)  # the same body would fail for ever
_ANSWER_BYTES = 4096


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
        self._reasons = Reasons(url, unquote(url), self._url, self._headers.get("Authorization", "").partition(" ")[2])

    def send(self, line: str) -> None:
        text = text_of(line)
        body = json.dumps(json.loads(line) | {"text": text, "content": text})  # Slack reads one, Discord the other
        request = urllib.request.Request(self._url, body.encode(), self._headers, method="POST")
        try:
            self._opener.open(request, timeout=TIMEOUT_SECONDS).close()
        except urllib.error.HTTPError as answer:
            with answer:
                raise self._refusal(answer) from None
        except (OSError, http.client.HTTPException, ValueError) as error:
            cause = error.reason if isinstance(error, urllib.error.URLError) else error
            if isinstance(cause, TimeoutError):
                raise DeliveryError(f"no answer within {TIMEOUT_SECONDS:g} s") from None
            raise DeliveryError(getattr(cause, "strerror", None) or type(cause).__name__) from None

    def _refusal(self, answer: urllib.error.HTTPError) -> DeliveryError:
        said = ""
        with suppress(OSError, http.client.HTTPException, ValueError):
            said = answer.read(_ANSWER_BYTES).decode(errors="replace")
        said = self._reasons.aside(said, is_html=answer.headers.get_content_subtype() == "html")
        reason = f"the receiver answered {answer.code}{said}"
        if is_transient(answer.code):
            return DeliveryError(reason, "retry", _seconds_asked(answer.headers.get("Retry-After", "")))
        return DeliveryError(reason, "drop" if answer.code in _ALERT_REJECTED else "set aside")


def _seconds_asked(retry_after: str) -> float:
    """The header holds seconds or a date."""
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", retry_after.strip()):
        return float(retry_after)
    with suppress(ValueError, OverflowError):
        if date := parsedate_tz(retry_after):
            return max(mktime_tz(date) - time.time(), 0.0)
    return 0.0
