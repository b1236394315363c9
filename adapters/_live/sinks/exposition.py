"""Metrics in Prometheus's text format.

prometheus_client's own server builds the whole page first, which for 10,000 sensors takes over 50 MB. Here the
library formats a few samples at a time.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from ..._extras import needs_extra

with needs_extra("metrics"):
    from prometheus_client import CollectorRegistry, generate_latest
    from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

_SAMPLES_AT_ONCE = 1000


@dataclass(frozen=True)
class Family:
    """A counter if its name ends in _total, else a gauge. A sample of None does not exist, and is left out."""

    name: str
    meaning: str
    labels: Sequence[str]
    samples: Iterable[tuple[Sequence[str], float | None]]

    def text(self) -> Iterator[bytes]:
        kind = CounterMetricFamily if self.name.endswith("_total") else GaugeMetricFamily
        samples, heading_lines = ((labels, value) for labels, value in self.samples if value is not None), 0
        while some := list(islice(samples, _SAMPLES_AT_ONCE)):
            metric = kind(self.name, self.meaning, labels=self.labels)
            for labels, value in some:
                metric.add_metric(labels, value)
            yield generate_latest(_OneMetric(metric)).split(b"\n", heading_lines)[-1]
            heading_lines = 2  # HELP and TYPE may stand only once


class _OneMetric(CollectorRegistry):
    def __init__(self, metric: Metric) -> None:
        self._metric = metric

    def collect(self) -> Iterable[Metric]:
        return [self._metric]
