"""Where an MQTT watch connects, as whom, and to what. No message quotes the URL, which might hold a password."""

import os
import re
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from ..._files import InputError

USER_VARIABLE = "MONODRIFT_MQTT_USERNAME"
PASSWORD_VARIABLE = "MONODRIFT_MQTT_PASSWORD"
WEBSOCKET_PATH = "/mqtt"  # where most brokers listen
_PORTS = {"mqtt": 1883, "mqtts": 8883, "ws": 80, "wss": 443}
_LONGEST_TOPIC_BYTES = 65_535
_NOT_IN_TOPICS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    topic: str
    is_encrypted: bool
    user: str | None
    password: bytes | None = field(repr=False)
    websocket_path: str | None = field(default=None, repr=False)  # None for plain TCP; its query may hold a token

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def is_url(source: str) -> bool:
    return re.match(r"[A-Za-z][\w+.-]+://", source) is not None


def parse_address(url: str, websocket_path: str | None = None) -> Address:
    scheme, _, rest = url.partition("://")
    scheme = scheme.lower()
    if scheme not in _PORTS:
        raise InputError(
            f"a source is a file, - for standard input, or mqtt://, mqtts://, ws:// or wss://; not {scheme}://"
        )
    if websocket_path is not None and not re.fullmatch("/[!-~]*", websocket_path):
        raise InputError(f"--ws-path needs a path such as {WEBSOCKET_PATH}, in ASCII and without spaces")
    # The topic is cut off by hand: to a URL parser, the wildcard # would begin a fragment.
    authority, _, topic = rest.partition("/")
    try:
        parts = urlsplit(f"//{authority}")
        port, host = parts.port, (parts.hostname or "").encode("idna").decode()
        is_valid = bool(host) and port != 0 and parts.netloc == authority
    except ValueError:
        is_valid = False
    if not is_valid or parts.password is not None:
        raise InputError(
            f"an MQTT source reads mqtt://[USER@]HOST[:PORT]/TOPIC, with any password in {PASSWORD_VARIABLE}"
        )
    topic = unquote(topic)
    levels = topic.split("/")
    is_misplaced = "#" in levels[:-1] or any(len(level) > 1 and {"+", "#"} & set(level) for level in levels)
    if not _is_topic(topic) or is_misplaced:
        raise InputError("an MQTT source needs a topic after the host, with + as a whole level and # as the last")
    user = unquote(parts.username or "") or os.environ.get(USER_VARIABLE) or None
    password = os.fsencode(os.environ.get(PASSWORD_VARIABLE, "")) or None
    if password and not user:
        raise InputError(f"{PASSWORD_VARIABLE} needs a user: write mqtt://USER@HOST/TOPIC, or set {USER_VARIABLE}")
    path = (websocket_path or WEBSOCKET_PATH) if scheme in ("ws", "wss") else None
    return Address(host, port or _PORTS[scheme], topic, scheme in ("mqtts", "wss"), user, password, path)


def _is_topic(text: str) -> bool:
    return bool(text) and not _NOT_IN_TOPICS.search(text) and len(text.encode()) <= _LONGEST_TOPIC_BYTES


def check_alert_topic(topic: str) -> None:
    if not _is_topic(topic) or {"+", "#"} & set(topic):
        raise InputError("--publish needs a topic without the wildcards + and #")


def check_client_id(client_id: str) -> None:
    if not _is_topic(client_id):  # both are MQTT strings
        raise InputError(f"--client-id needs text without control characters, of 1 to {_LONGEST_TOPIC_BYTES:,} bytes")
