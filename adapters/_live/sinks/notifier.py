"""Sending an alert to chat, mail or a pager through Apprise. Any part of its URL may be a secret."""

import logging
import re
from contextvars import ContextVar

from ..._extras import needs_extra
from ..._files import InputError
from .chat import text_of
from .outbox import DeliveryError, is_transient

with needs_extra("notify"):
    import apprise

_TITLE = "monodrift"
_STATUS = re.compile(r"\berror=([1-5]\d\d)\b")  # as Apprise's services log a refusal
# Of the send in progress. Apprise may log from a thread of its own, to which it passes the context on.
_statuses: ContextVar[list[int]] = ContextVar("statuses")


class _StatusFinder(logging.Handler):
    """Apprise gives its reasons only to its log, where they can quote the URL. Just the HTTP status is taken."""

    def emit(self, record: logging.LogRecord) -> None:
        _statuses.get([]).extend(map(int, _STATUS.findall(record.getMessage())))


logging.getLogger("apprise").addHandler(_StatusFinder(logging.WARNING))


class Notifier:
    def __init__(self, url: str, name: str) -> None:
        self._apprise = apprise.Apprise()
        try:
            service = apprise.Apprise.instantiate(url.strip(), asset=apprise.AppriseAsset(async_mode=False))
        except Exception:  # each service parses its own URLs, and a traceback could show this one
            service = None
        if service is None:
            raise InputError(f"{name}: --notify needs a URL that Apprise can use, such as ntfys://HOST/TOPIC")
        self._apprise.add(service)
        self._service = str(service.service_name)

    def send(self, line: str) -> None:
        _statuses.set([])
        if self._apprise.notify(text_of(line), _TITLE, body_format=apprise.NotifyFormat.TEXT):
            return
        if not _statuses.get():
            raise DeliveryError(f"the {self._service} service could not be reached, or did not take the alert")
        status = _statuses.get()[-1]
        # Apprise makes the body, so even a 400 points to the URL, which the user can mend.
        raise DeliveryError(
            f"the {self._service} service answered {status}", "retry" if is_transient(status) else "set aside"
        )
