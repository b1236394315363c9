"""A real mosquitto on loopback, and clients for it."""

import getpass
import json
import os
import shutil
import signal
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress

from watching import PATIENCE, Watcher, free_port, wait_until


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def subscribed(url, *arguments, **settings):
    watcher = Watcher(url, "--metrics", 0, *arguments, **settings)
    try:
        watcher.until_notice("subscribed to")
    except AssertionError:
        watcher.stop(signal.SIGKILL)
        raise
    return watcher


def until_read(watcher, key, count):
    watcher.until(lambda: watcher.metrics().get(f'monodrift_readings_total{{key="{key}"}}', 0) >= count)


class Broker:
    """`guarded` holds the settings of a second listener. The tests' own clients use an open one."""

    def __init__(self, folder, guarded="allow_anonymous true"):
        self.port, self._open_port = free_port(), free_port()
        self._config, self.log = folder / "mosquitto.conf", folder / "mosquitto.log"
        self.configure(guarded)

    def configure(self, guarded):
        folder = self._config.parent
        self._config.write_text(
            f"per_listener_settings true\nuser {getpass.getuser()}\nlog_dest file {folder}/mosquitto.log\n"
            f"persistence true\npersistence_location {folder}/\n"
            f"listener {self._open_port} 127.0.0.1\nallow_anonymous true\n"
            f"listener {self.port} 127.0.0.1\n{guarded}\n"
        )

    def start(self):
        program = shutil.which("mosquitto", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
        assert program, "mosquitto is not installed"
        self._process = subprocess.Popen([program, "-c", self._config])
        wait_until(lambda: is_listening(self.port) and is_listening(self._open_port))
        return self

    def stop(self):
        self._process.terminate()
        self._process.wait(PATIENCE)

    __enter__ = start

    def __exit__(self, *_):
        self.stop()

    def url(self, topic):
        return f"mqtt://127.0.0.1:{self.port}/{topic}"

    @contextmanager
    def _client(self):
        from paho.mqtt.client import CallbackAPIVersion, Client

        client = Client(CallbackAPIVersion.VERSION2)
        client.connect("127.0.0.1", self._open_port)
        client.loop_start()
        try:
            wait_until(client.is_connected)
            yield client
        finally:
            client.disconnect()
            client.loop_stop()

    def publish(self, topic, payloads, qos=1, retain=False):
        with self._client() as client:
            encoded = (json.dumps(payload) if isinstance(payload, dict) else payload for payload in payloads)
            for sent in [client.publish(topic, payload, qos, retain) for payload in encoded]:
                sent.wait_for_publish(PATIENCE)

    @contextmanager
    def subscription(self, topic):
        received, is_ready = [], threading.Event()
        with self._client() as client:
            client.on_message = lambda _, __, message: received.append(json.loads(message.payload))
            client.on_subscribe = lambda *_: is_ready.set()
            client.subscribe(topic, 1)
            assert is_ready.wait(PATIENCE)
            yield received


class Relay:
    """Stands before a broker, to play an older one or a network that loses acknowledgements.

    `answer_to_5` is all that a client of MQTT 5 gets before the connection is closed.
    """

    REFUSAL = b"\x20\x02\x00\x01"  # CONNACK: unacceptable protocol version

    def __init__(self, broker, *, answer_to_5=None):
        self._target, self.answer_to_5 = broker.port, answer_to_5
        self.loses_upstream = self._is_cut = False
        self._clients = []
        self._server = socket.create_server(("127.0.0.1", 0))
        self.port = self._server.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with suppress(OSError):
            self._server.shutdown(socket.SHUT_RDWR)
        self._server.close()

    def url(self, topic):
        return f"mqtt://127.0.0.1:{self.port}/{topic}"

    @contextmanager
    def cut(self):
        """The broker goes on, and queues what is published meanwhile."""
        self._is_cut = True
        for client in self._clients:
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)
        yield
        self._is_cut = False

    def _accept(self):
        with suppress(OSError):
            while True:
                client = self._server.accept()[0]
                hello = client.recv(4096)
                is_old = self.answer_to_5 is not None and b"MQTT\x05" in hello
                if is_old or self._is_cut or not is_listening(self._target):
                    with client:
                        client.sendall(self.answer_to_5 if is_old else b"")
                    continue
                broker = socket.create_connection(("127.0.0.1", self._target))
                broker.sendall(hello)
                self._clients.append(client)
                for ends in ((client, broker, True), (broker, client, False)):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, sink, is_upstream):
        with source, suppress(OSError):
            while data := source.recv(65536):
                if not (is_upstream and self.loses_upstream):
                    sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)
