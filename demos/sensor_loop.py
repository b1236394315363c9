"""The loop of a small device: read, update, sleep. A simulated battery should only drain, but starts to charge.

python demos/sensor_loop.py
"""

import random

from monodrift import Monitor

READINGS, REBOOT_AT, FAULT_AT = 9000, 4000, 6000
FAILED_READS = 0.01
EMPTY = 3300  # millivolts


def read_millivolts(tick: int, noise: random.Random) -> int | None:
    """Stands in for the hardware: a noisy converter with a 4 mV step, whose read sometimes fails."""
    if noise.random() < FAILED_READS:
        return None
    level = 4100 - 0.05 * tick + 0.15 * max(tick - FAULT_AT, 0)
    return 4 * round(noise.gauss(level, 12) / 4)


def main() -> None:
    noise = random.Random(1)
    monitor = Monitor(window=2000, expect="falling")
    print(f"A simulated battery, which starts to charge at tick {FAULT_AT}.")
    for tick in range(READINGS):
        if alert := monitor.update(read_millivolts(tick, noise), tick):
            print(f"tick {tick}: {alert}")
        if tick == REBOOT_AT:
            flash = monitor.to_bytes()
            monitor = Monitor.from_bytes(flash)
            print(f"tick {tick}: rebooted from {len(flash)} bytes, still {monitor.state}")
            if (left := monitor.estimate().time_to(EMPTY)) is not None:
                print(f"At this rate it will be empty in {left:.0f} readings.")
    print(f"At the end, {monitor.estimate()}; {monitor.skipped} failed reads were skipped.")


if __name__ == "__main__":
    main()
