"""What a watch says when it ends."""

from collections import Counter
from collections.abc import Iterator

from ..._live.feed import NO_KEY
from ..._live.sensors import Sensors

_MOST_KEYS_LISTED = 10


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def total_readings(sensors: Sensors) -> int:
    return sum(monitor.n for monitor in sensors.monitors.values())


def summary(sensors: Sensors, alerts: int, readings_before: int) -> Iterator[str]:
    monitors, total = sensors.monitors, total_readings(sensors)
    line = counted(max(0, total - readings_before), "reading")
    if readings_before:
        line += f" ({total:,} with the saved state)"
    if monitors and NO_KEY not in monitors:
        line += f" from {counted(len(monitors), 'sensor')}"
    yield f"{line}, {counted(alerts, 'alert')}"
    states = Counter(monitor.state for monitor in monitors.values())
    if len(monitors) > _MOST_KEYS_LISTED:
        yield "now " + ", ".join(f"{count:,} {state}" for state, count in states.most_common())
    else:
        for key, monitor in monitors.items():
            yield f"{'' if key == NO_KEY else key + ' is '}now {monitor.estimate()}"
    if late := sum(monitor.late for monitor in monitors.values()):
        yield f"left out {counted(late, 'late reading')}, out of order in time"
    if total and set(states) == {"warming"}:
        yield f"there were too few readings for a verdict with --window {sensors.options['window']}"
