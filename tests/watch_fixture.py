"""Makes the saved state that every later release must still open: python tests/watch_fixture.py

Never make one again once its format is released. The state has every kind of frame, and an undelivered alert.
"""

import shutil
import tempfile
from pathlib import Path

from watching import Receiver, Watcher, lines_of, wait_until

FIXTURE = Path(__file__).parent / "releases" / "format1" / "watch.bin"
WITH_TRACES = FIXTURE.parent.with_name("format3") / "watch_with_traces.bin"  # the state file's own format 2
SAVED_STEPS = 120


def log(steps):
    """Simulated: tank a turns after 100 and 200 seconds, and tank b only rises. No generator, as those can change."""
    rows = [
        (t, key, level + t * t % 7 / 4) for t in range(steps) for key, level in (("a", -abs(t % 200 - 100)), ("b", t))
    ]
    return "time,tank,level\n" + lines_of(*zip(*rows, strict=True))


def make(target):
    with tempfile.TemporaryDirectory() as folder, Receiver(401) as receiver:
        path, state = Path(folder, "log.csv"), Path(folder, "state.bin")
        path.write_text(log(60))
        options = ("--follow", "--key", "tank", "--window", "60s", "--webhook", receiver.url)
        with Watcher(path, "--state", state, *options) as watcher:
            wait_until(state.exists)
            with path.open("a") as file:
                file.write(log(SAVED_STEPS).removeprefix(log(60)))
            watcher.until(lambda: any(alert["kind"] == "turn" for alert in watcher.alerts))
            assert watcher.stop().code == 0
        shutil.copyfile(state, target)


if __name__ == "__main__":
    make(WITH_TRACES)
