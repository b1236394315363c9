"""Sending an alert to chat, mail or a pager through Apprise. Any part of its URL may be a secret."""

import base64
import logging
import re
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal
from urllib.parse import unquote

from ..._extras import needs_extra
from ..._files import InputError
from .chat import text_of
from .outbox import DeliveryError, is_transient
from .reasons import Reasons

with needs_extra("notify"):
    import apprise

_TITLE = "monodrift"
_STATUS = re.compile(r"\berror=([1-5]\d\d)\b")  # as Apprise's services log a refusal
_BODY = "Response Details"  # and how they begin the record that has the answer's body as its argument


@dataclass
class _Answer:
    status: int | None = None
    body: str = ""


# To the send in progress. Apprise may log from a thread of its own, to which it passes the context on.
_answer: ContextVar[_Answer] = ContextVar("answer")


class _AnswerFinder(logging.Handler):
    """Apprise tells of a refusal only in its log, which can quote the URL. It never tells the headers."""

    def emit(self, record: logging.LogRecord) -> None:
        answer = _answer.get(_Answer())
        if record.levelno >= logging.WARNING and (found := _STATUS.search(record.getMessage())):
            answer.status, answer.body = int(found[1]), ""
        elif str(record.msg).startswith(_BODY) and isinstance(record.args, tuple):
            answer.body = "".join(body.decode(errors="replace") for body in record.args if isinstance(body, bytes))


_log = logging.getLogger("apprise")
_log.addHandler(_AnswerFinder())
_log.setLevel(logging.DEBUG)
_log.propagate = False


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
        credentials = base64.b64encode(f"{service.user}:{service.password}".encode(errors="replace")).decode()
        self._reasons = Reasons(url, unquote(url), credentials)

    def send(self, line: str) -> None:
        _answer.set(answer := _Answer())
        if self._apprise.notify(text_of(line), _TITLE, body_format=apprise.NotifyFormat.TEXT):
            return
        if answer.status is None:
            raise DeliveryError(f"the {self._service} service could not be reached, or did not take the alert")
        said = self._reasons.aside(answer.body, is_html=answer.body.lstrip().startswith("<"))
        # Apprise makes the body, so even a 400 points to the URL, which the user can mend.
        remedy: Literal["retry", "set aside"] = "retry" if is_transient(answer.status) else "set aside"
        raise DeliveryError(f"the {self._service} service answered {answer.status}{said}", remedy)
