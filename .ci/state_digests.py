"""Print digests of saved monitors and their alerts, so that the compiled and plain paths can be compared."""

import hashlib

import numpy as np

from monodrift import Monitor

random = np.random.default_rng(0)
times = np.cumsum(random.exponential(size=8000))
values = np.round(20 * np.sin(times / 700) + random.standard_t(2, size=len(times)), 1)
for monitor in (
    Monitor(100),
    Monitor(3000, alpha=0.3),
    Monitor("20m", expect="rising"),
    Monitor(500, period=50.5, wrap=30, limit=10),
    Monitor("5m", expect="flat", period="1m", resets=True, hold="6s", min_change=1),
    Monitor("10m", floor=-25, ceiling=25, max_rate="1/m", frozen="5s", sustain="30s", refills=True),
):
    alerts = monitor.update_many(values, times)
    print(monitor, len(alerts), hashlib.sha256(monitor.to_bytes() + repr(alerts).encode()).hexdigest())
