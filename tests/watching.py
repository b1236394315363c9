"""Running `monodrift watch` in tests: in this process, as a child, and beside a webhook's receiver."""

import io
import json
import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np

from monodrift import Monitor
from monodrift.adapters._cli import main

PATIENCE = 60  # seconds; reached only by a test that fails


def zigzag(n, leg=150, seed=0):
    """Simulated: up for `leg` readings, down for as many, and so on."""
    slopes = np.where(np.arange(n) // leg % 2, -1.0, 1.0)
    return (np.cumsum(slopes) + np.random.default_rng(seed).normal(0, 1, n)).round(3).tolist()


def lines_of(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=False))


def library_alerts(values, times=None, **options):
    """What a lone monitor says, in the form of the JSON lines."""
    return [alert.to_dict() for alert in Monitor(**options).update_many(values, times)]


def without(alerts, *fields):
    return [{name: value for name, value in alert.items() if name not in fields} for alert in alerts]


def wait_until(condition, describe=lambda: ""):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"it never happened: {describe()}"
        time.sleep(0.02)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def fetch(url, data=None, **headers):
    request = urllib.request.Request(url, data, headers)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=PATIENCE) as answer:
        return answer.read().decode()


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def alerts(self):
        return [json.loads(line) for line in self.out.splitlines()]

    def is_refusal(self, *words):
        last = self.err.splitlines()[-1]
        assert (self.code, last[:17]) == (2, "monodrift: error:"), self.err
        return all(word in last for word in words)


def command(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        code = main([str(argument) for argument in arguments])
    return Outcome(code, out.getvalue(), err.getvalue())


def watch(*arguments):
    return command("watch", "--format", "jsonl", *arguments)


class Watcher:
    """A child process, whose output can be looked at while it runs."""

    def __init__(self, *arguments, env=None, reads_stdout=True, name="watch"):
        call = [sys.executable, "-m", "monodrift.adapters._cli", name, "--format", "jsonl", *map(str, arguments)]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        inherited = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
        self.process = subprocess.Popen(call, text=True, env=inherited | (env or {}), **pipes)
        self._out, self._err = [], []
        streams = [(self.process.stderr, self._err), (self.process.stdout, self._out)][: 1 + reads_stdout]
        self._threads = [threading.Thread(target=self._gather, args=pair, daemon=True) for pair in streams]
        for thread in self._threads:
            thread.start()

    @staticmethod
    def _gather(stream, lines):
        with stream:
            for line in stream:
                lines.append(line)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop(signal.SIGKILL)
        self.process.stdin.close()

    @property
    def err(self):
        return "".join(self._err)

    @property
    def alerts(self):
        return [json.loads(line) for line in list(self._out)]

    def send(self, text):
        self.process.stdin.write(text)
        self.process.stdin.flush()

    def until(self, condition):
        return wait_until(condition, lambda: (self.err, self._out))

    def until_notice(self, words, times=1):
        self.until(lambda: self.err.count(words) >= times)

    @property
    def metrics_url(self):
        return self.until(lambda: re.search(r"serving metrics at (\S+)", self.err))[1]

    @property
    def page_url(self):
        return self.until(lambda: re.search(r"status page at (\S+)", self.err))[1]

    def metrics(self):
        samples = (line.rpartition(" ") for line in fetch(self.metrics_url).splitlines() if line[0] != "#")
        return {name: float(value) for name, _, value in samples}

    def stop(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        return self.wait()

    def wait(self):
        code = self.process.wait(PATIENCE)
        for thread in self._threads:
            thread.join(PATIENCE)
        return Outcome(code, "".join(self._out), self.err)


class Receiver:
    """A webhook on loopback. It answers with `statuses` in turn, the last for ever; None is no answer at all.

    A refusal comes with `reason` as its body, and with `headers`. Or `service` plays a real one: it takes the
    path and the JSON of a request, and gives the status and the body.
    """

    def __init__(self, *statuses, reason="", headers=None, service=None):
        self.statuses, self.requests, self.accepted = list(statuses or [204]), [], []
        self._closing = threading.Event()
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                alert = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                status = receiver.statuses.pop(0) if len(receiver.statuses) > 1 else receiver.statuses[0]
                status, body = service(self.path, alert) if service else (status, reason * ((status or 0) >= 300))
                receiver.requests.append((self.path, self.headers, alert))
                if status is None:
                    receiver._closing.wait()
                    return
                if status < 300:
                    receiver.accepted.append(alert)
                self.send_response(status)
                for name, value in {"Location": "/elsewhere", **(headers or {})}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body.encode())

            def do_GET(self):
                self.send_response(200)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}/hook"
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()
