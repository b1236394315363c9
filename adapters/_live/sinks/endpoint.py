"""Posting JSON to a URL. Any part of the URL may be a secret, so no message quotes it."""

import http.client
import json
import re
import time
import urllib.error
import urllib.request
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from urllib.parse import unquote, urlsplit

import monodrift

from ..feed import Record
from .outbox import DeliveryError, is_transient
from .reasons import Reasons

TIMEOUT_SECONDS = 5.0
_ALERT_REJECTED = (400, 413, 415, 422)  # the same body would fail for ever
_ANSWER_BYTES = 4096
_OLD_DISCORD_PATH = re.compile(r"/api/(?:v[67]/)?webhooks/\d+/")  # without a version, it is 6


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would repeat the request as a GET, losing the alert and handing the credentials to another host."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


class Endpoint:
    """`secrets` are hidden in the receiver's reasons, as the URL and the credentials are."""

    def __init__(self, url: str, authorization: str | None, *secrets: str) -> None:
        self._url = url
        self._headers = {"Content-Type": "application/json", "User-Agent": f"monodrift/{monodrift.__version__}"}
        if authorization:
            self._headers["Authorization"] = authorization
        self._opener = urllib.request.build_opener(_NoRedirects)
        self._reasons = Reasons(url, (authorization or "").partition(" ")[2], *secrets, *map(unquote, secrets))

    def post(self, body: Record) -> None:
        request = urllib.request.Request(self._url, json.dumps(body).encode(), self._headers, method="POST")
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
        body = ""
        with suppress(OSError, http.client.HTTPException, ValueError):
            body = answer.read(_ANSWER_BYTES).decode(errors="replace")
        said = self._reasons.aside(body, is_html=answer.headers.get_content_subtype() == "html")
        reason = f"the receiver answered {answer.code}{said}"
        if is_transient(answer.code):
            return DeliveryError(reason, "retry", self._pause(answer.headers.get("Retry-After", ""), body))
        return DeliveryError(reason, "drop" if answer.code in _ALERT_REJECTED else "set aside")

    def _pause(self, retry_after: str, body: str) -> float:
        """The header holds seconds or a date. Old Discord's may hold milliseconds, as its body always does."""
        milliseconds = re.search(r'"retry_after"\s*:\s*([0-9]+)\s*[,}]', body)
        if milliseconds and _OLD_DISCORD_PATH.match(urlsplit(self._url).path):
            return float(milliseconds[1]) / 1000
        if re.fullmatch(r"[0-9]+(\.[0-9]+)?", retry_after.strip()):
            return float(retry_after)
        with suppress(ValueError, OverflowError):
            if date := parsedate_tz(retry_after):
                return max(mktime_tz(date) - time.time(), 0.0)
        return 0.0
