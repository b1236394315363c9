"""Live alerts on a simulated tank that fills all day, except while it leaks.

python demos/tank_leak.py [--speed TIMES] [--plot FILE]
"""

import argparse
import random
import time
from collections.abc import Iterator
from datetime import datetime, timedelta

from monodrift import Monitor

START = datetime(2025, 6, 2, 0, 0)
LEAK, REPAIR, END = (START + timedelta(hours=hours) for hours in (9, 13, 22))
INFLOW, OUTFLOW, SLOSH = 3.0, 7.0, 2.5  # centimetres an hour, the same, and centimetres
WINDOW = "4h"


def gauge() -> Iterator[tuple[datetime, float]]:
    """The level in centimetres, at uneven intervals of about twenty seconds."""
    noise, now, level = random.Random(1), START, 100.0
    while now < END:
        yield now, noise.gauss(level, SLOSH)
        step = timedelta(seconds=noise.randint(10, 30))
        level += (INFLOW - OUTFLOW * (LEAK <= now < REPAIR)) * (step / timedelta(hours=1))
        now += step


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--speed", type=float, default=10_000, metavar="TIMES", help="real time; 0 for no waiting")
    parser.add_argument("--plot", metavar="FILE", help="draw the day afterwards; needs the plot extra")
    args = parser.parse_args()

    print(f"A simulated tank, which leaks from {LEAK:%H:%M} to {REPAIR:%H:%M}.", flush=True)
    monitor, began = Monitor(window=WINDOW, expect="rising"), time.monotonic()
    for now, level in gauge():
        if args.speed > 0:
            time.sleep(max(began + (now - START).total_seconds() / args.speed - time.monotonic(), 0))
        if alert := monitor.update(level, now):
            print(f"{now:%H:%M} {alert.kind}: {alert}", flush=True)
    print(f"At the end, {monitor.estimate()}.")

    if args.plot:
        from monodrift.adapters.plot import plot

        times, levels = zip(*gauge(), strict=True)
        title = f"A simulated tank that leaks from {LEAK:%H:%M} to {REPAIR:%H:%M}"
        figure = plot(levels, times, window=WINDOW, expect="rising", title=title)
        figure.axes[0].set_ylabel("level (cm)")
        figure.set_size_inches(9, 5.4)
        figure.savefig(args.plot)


if __name__ == "__main__":
    main()
