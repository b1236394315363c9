"""The connection to a broker. paho's thread keeps it alive, and reconnects; messages wait in a queue."""

import queue
import ssl
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..._extras import needs_extra
from ..._files import InputError
from ..._files.options import Notify
from ..sinks.outbox import DeliveryError
from .address import Address

with needs_extra("mqtt"):
    from paho.mqtt import client as paho
    from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
    from paho.mqtt.packettypes import PacketTypes
    from paho.mqtt.properties import Properties
    from paho.mqtt.reasoncodes import ReasonCode

LONGEST_PAYLOAD = 1 << 16
# MQTT 5 lets the client say how many messages may be unacknowledged; mosquitto would otherwise stop at 20.
MOST_IN_FLIGHT = 4096
_KEEPALIVE_SECONDS = 30
_RECONNECT_SECONDS = (1, 30)  # doubling from the first to the second
_KEPT_SESSION_SECONDS = 7 * 86_400
_PASSING_SESSION_SECONDS = 600  # without --state, the session only bridges reconnections
_PUBLISH_SECONDS = 5.0
_TRANSIENT_REFUSALS = ("Server unavailable", "Server busy", "Quota exceeded", "Connection rate exceeded")


@dataclass(frozen=True, slots=True)
class Message:
    topic: str
    payload: bytes | None  # None if it is over the limit
    is_retained: bool
    is_resent: bool
    packet_id: int  # 0 at QoS 0, which has no acknowledgement
    connection: int


class Connection:
    """A refusal before the first connection is the user's mistake, and an error. Later ones are waited out."""

    def __init__(self, address: Address, tls: ssl.SSLContext | None, notify: Notify) -> None:
        self._address, self._tls, self._notify = address, tls, notify
        self.is_connected = False
        self._arrived: queue.Queue[Message] = queue.Queue(MOST_IN_FLIGHT)
        self._fatal: str | None = None
        self._trouble: str | None = None
        self._connection = 0  # counts them, since a packet id means nothing outside its own
        self._acknowledging = threading.Lock()
        self._has_connected = self._is_refused = self._is_closing = self._needs_old_protocol = False
        self._answers: queue.Queue[tuple[int, ReasonCode]] = queue.Queue()
        self._unanswered: tuple[str, int] | None = None

    def open(self, client_id: str, *, keeps_session: bool) -> None:
        self._client_id, self._keeps_session = client_id, keeps_session
        self._start(MQTTProtocolVersion.MQTTv5)

    def _start(self, protocol: MQTTProtocolVersion) -> None:
        is_5 = protocol == MQTTProtocolVersion.MQTTv5
        is_clean = None if is_5 else not self._keeps_session
        client = paho.Client(CallbackAPIVersion.VERSION2, self._client_id, is_clean, protocol=protocol, manual_ack=True)
        client.on_connect, client.on_connect_fail = self._on_connect, self._on_connect_fail
        client.on_subscribe, client.on_disconnect = self._on_subscribe, self._on_disconnect
        client.on_message, client.on_publish = self._on_message, self._on_publish
        client.reconnect_delay_set(*_RECONNECT_SECONDS)
        if self._address.user:
            client.username_pw_set(self._address.user, self._address.password)  # type: ignore[arg-type]
        if self._tls:
            client.tls_set_context(self._tls)
        settings: dict[str, Any] = {}
        if is_5:
            seconds = _KEPT_SESSION_SECONDS if self._keeps_session else _PASSING_SESSION_SECONDS
            properties = _properties(PacketTypes.CONNECT, SessionExpiryInterval=seconds, ReceiveMaximum=MOST_IN_FLIGHT)
            settings = {"clean_start": False, "properties": properties}
        client.connect_async(self._address.host, self._address.port, _KEEPALIVE_SECONDS, **settings)
        self._client = client
        client.loop_start()

    def receive(self, seconds: float) -> list[Message]:
        """All that have arrived, after waiting this long for the first."""
        if self._fatal:
            raise InputError(self._fatal)
        if self._needs_old_protocol:
            self._client.loop_stop()
            self._needs_old_protocol = False
            self._start(MQTTProtocolVersion.MQTTv311)
        if self._client._thread is None and not (self._fatal or self._needs_old_protocol):
            raise InputError(f"{self._address} does not speak MQTT as expected")
        messages = []
        with suppress(queue.Empty):
            messages.append(self._arrived.get(timeout=seconds))
            while len(messages) < MOST_IN_FLIGHT:
                messages.append(self._arrived.get_nowait())
        return messages

    def acknowledge(self, messages: Iterable[Message]) -> None:
        """In the order of arrival, as MQTT requires. Those of a lost connection will be sent again instead."""
        with self._acknowledging:
            for message in messages:
                if message.connection == self._connection:
                    self._client.ack(message.packet_id, 1)

    def publish(self, topic: str, line: str) -> None:
        """Return once the broker has the message. paho itself resends it after a reconnection."""
        if self._unanswered is None or self._unanswered[0] != line:
            if not self.is_connected:
                raise DeliveryError("not connected to the broker")
            self._unanswered = line, self._client.publish(topic, line, qos=1).mid
        packet_id = None
        try:
            while packet_id != self._unanswered[1]:
                packet_id, answer = self._answers.get(timeout=_PUBLISH_SECONDS)
        except queue.Empty:
            raise DeliveryError(f"no answer within {_PUBLISH_SECONDS:g} s") from None
        self._unanswered = None
        if answer.is_failure:
            raise DeliveryError(f"the broker answered '{answer}'")

    def close(self) -> None:
        self._is_closing = True
        ending = None if self._keeps_session else _properties(PacketTypes.DISCONNECT, SessionExpiryInterval=0)
        self._client.disconnect(properties=ending)
        # The last acknowledgements are sent meanwhile. loop_stop() could wait for ever on an unanswered publish.
        if self.is_connected and (thread := self._client._thread):
            thread.join(2.0)

    def _complain(self, trouble: str, *, is_mistake: bool = False) -> None:
        if is_mistake and not self._has_connected:
            self._fatal = trouble
        elif trouble != self._trouble and not self._is_closing:
            self._notify(f"{trouble}; trying again")
        self._trouble = trouble

    def _on_connect(self, client: paho.Client, _: Any, flags: paho.ConnectFlags, answer: ReasonCode, __: Any) -> None:
        self._is_refused = answer.is_failure
        if answer == "Unsupported protocol version" and client.protocol == MQTTProtocolVersion.MQTTv5:
            self._needs_old_protocol = True
        elif answer.is_failure:
            is_mistake = str(answer) not in _TRANSIENT_REFUSALS
            self._complain(f"the broker at {self._address} refused the connection: {answer}", is_mistake=is_mistake)
        else:
            if self._has_connected and not flags.session_present:
                self._notify("the broker has lost this watcher's session, and any readings that it held for it")
            self._has_connected = self.is_connected = True
            client.subscribe(self._address.topic, qos=1)

    def _on_connect_fail(self, *_: Any) -> None:
        error = sys.exception()  # paho calls this from its except clause, and does not pass the error on
        if isinstance(error, ssl.SSLCertVerificationError):
            trouble = f"the certificate of {self._address} failed verification: {error.verify_message}"
            self._complain(trouble, is_mistake=True)
        else:
            self._complain(f"cannot connect to {self._address}: {getattr(error, 'strerror', None) or error}")

    def _on_subscribe(self, _: paho.Client, __: Any, ___: int, answers: list[ReasonCode], ____: Any) -> None:
        if answers[0].is_failure:
            self._fatal = f"the broker at {self._address} refused the topic {self._address.topic}: {answers[0]}"
        else:
            self._trouble = None
            self._notify(f"subscribed to {self._address.topic} at {self._address}")

    def _on_disconnect(self, *_: Any) -> None:
        with self._acknowledging:
            self._connection += 1
        if self.is_connected:
            self._complain(f"lost the connection to {self._address}")
        elif not self._is_refused:
            hint = "--cert-file" if self._tls else "mqtts://"
            self._complain(f"{self._address} closed the connection without an answer (does it need {hint}?)")
        self.is_connected = self._is_refused = False

    def _on_message(self, _: paho.Client, __: Any, message: paho.MQTTMessage) -> None:
        try:
            topic = message.topic
        except UnicodeDecodeError:
            topic = ""
        payload = bytes(message.payload) if len(message.payload) <= LONGEST_PAYLOAD else None
        packet_id = message.mid if message.qos else 0
        arrival = Message(topic, payload, bool(message.retain), bool(message.dup), packet_id, self._connection)
        while not self._is_closing:  # a full queue holds the broker back
            with suppress(queue.Full):
                return self._arrived.put(arrival, timeout=0.1)

    def _on_publish(self, _: paho.Client, __: Any, packet_id: int, answer: ReasonCode, ___: Any) -> None:
        self._answers.put((packet_id, answer))


def _properties(packet: int, **values: int) -> Properties:
    properties = Properties(packet)  # type: ignore[no-untyped-call]
    for name, value in values.items():
        setattr(properties, name, value)
    return properties
