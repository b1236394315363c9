"""Feeding sensors in this process, and reading their status page."""

import re
import time

import numpy as np

from monodrift.adapters._live.feed import Rows
from monodrift.adapters._live.plan import Plan
from monodrift.adapters._live.sensors import Sensors
from monodrift.adapters._live.status.page import StatusPage


def watched(series, window="100s", rules=()):
    sensors = Sensors(Plan({"window": window, "expect": None}, rules), 10_000, print)
    return fed(sensors, series)


def fed(sensors, series, start=0, clock="number", ago=0):
    rows = sorted((float(t), key, float(x)) for key, values in series.items() for t, x in enumerate(values, start))
    seconds, keys, values = map(list, zip(*rows, strict=True))
    sensors.take(Rows(values, seconds, keys, [clock] * len(keys)), 0.0, time.time() - ago)
    return sensors


def course(*corners):
    """Simulated, a reading a second."""
    times, levels = zip(*corners, strict=True)
    return np.random.default_rng(0).normal(np.interp(np.arange(times[-1]), times, levels), 0.5).tolist()


def words(html):
    return " ".join(re.sub("<[^>]*>|&nbsp;", " ", html.partition("<main>")[2].partition("</main>")[0]).split())


def concerns(html):
    return re.findall("<strong>(.*?)<", html)


def seconds_left(html):
    amount, unit = re.search(r"about (\d+) (s|min) left", words(html)).groups()
    return int(amount) * {"s": 1, "min": 60}[unit]


def page(sensors, query=""):
    return StatusPage(sensors, "plant").render(query).html


def names(html):
    return re.findall("<bdi>(.*?)</bdi></a>", html.partition("<main>")[2])


def cell(html, label):
    return re.search(f'data-label="{label}">(.*?)<', html)[1]


def headline(html):
    return re.search("<h2><bdi>(.*?)<", html)[1]


def axis(html):
    """The readings that the chart's axis names, the highest first."""
    return [float(each.replace(",", "")) for each in re.findall('<text class="grid".*?>(.*?)<', html)]
