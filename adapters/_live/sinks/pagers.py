"""Apprise's services that open and close incidents. Left alone, most would give all sensors one, or close none."""

import sys
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from .endpoint import Endpoint
from .news import News

_ID_ATTRIBUTES = ("alias", "entity_id", "external_id", "thirdparty", "dedup")  # where each service keeps the incident's
# Apprise finds these services' alerts by the ids of its requests, which it forgets at exit. An alias lasts.
_ALIAS_HOSTS = {"NotifyOpsgenie": "OPSGENIE_API_LOOKUP", "NotifyJira": "JIRA_API_LOOKUP"}
_ALIAS_PATHS = {"close": "close", "note": "notes", "acknowledge": "acknowledge"}
_WITHOUT_IDS = ("NotifyBetterStack", "NotifySpike", "NotifyXMatters")  # Apprise can send these nothing but a new alert
_OPENING_ACTIONS = ("trigger", "create", "new", "critical", "warning")

Send = Callable[[News, str], None]  # through Apprise, under one rule's title


def id_attribute(service: Any) -> str | None:
    """None for a service that is no pager."""
    if "map" not in (service.template_args.get("action", {}).get("values") or ()):
        return None
    return next((name for name in _ID_ATTRIBUTES if hasattr(service, name)), None)


def only_opens_incidents(service: Any) -> bool:
    """Whether even a recovery would page somebody."""
    if type(service).__name__ in _WITHOUT_IDS:
        return getattr(service, "mode", None) != "logs"  # Better Stack also keeps logs
    return id_attribute(service) is not None and service.action in _OPENING_ACTIONS


class Pager:
    """An id in the URL becomes the prefix of each incident's, which keeps two watchers' sensors apart."""

    def __init__(self, service: Any, attribute: str, send: Send) -> None:
        self._service, self._attribute, self._send = service, attribute, send
        self._prefix = getattr(service, attribute) or "monodrift"
        if type(service).__name__ in _ALIAS_HOSTS:  # one alert for all its responders
            service.batch_size = max(len(service.targets), 1)

    def send(self, news: News) -> None:
        service = self._service
        takes_notes = service.action == "map" and hasattr(service, "mapping")
        if news.tone == "info" and not takes_notes:  # it would page again, if someone has closed the incident
            return
        action = service.mapping[news.tone] if takes_notes else service.action
        for rule in news.rules:
            incident = f"{self._prefix}-{news.incident_id(rule)}"
            if type(service).__name__ in _ALIAS_HOSTS and action in _ALIAS_PATHS:
                self._act_by_alias(incident, _ALIAS_PATHS[action], news.text)
            else:
                setattr(service, self._attribute, incident)
                self._send(news, rule)

    def _act_by_alias(self, alias: str, path: str, note: str) -> None:
        service, kind = self._service, type(self._service)
        alerts = getattr(sys.modules[kind.__module__], _ALIAS_HOSTS[kind.__name__])[service.region_name]
        url = f"{alerts}/{quote(alias, safe='')}/{path}?identifierType=alias"
        user = {"user": service.user} if service.user else {}
        Endpoint(url, f"GenieKey {service.apikey}").post({"source": "monodrift", "note": note, **user})
