"""Prometheus metrics. The scripts count in Redis, so every API process gives the same figures."""

from collections.abc import Iterator
from itertools import accumulate

from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from workers.errors import StoreUnavailable
from workers.store import JobStore

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"

_GAUGES = {
    "jobs_queued": "Jobs that wait for a worker.",
    "jobs_running": "Jobs under a lease.",
    "oldest_queued_seconds": "Age of the oldest job that waits.",
    "jobs_finished_stored": "Finished jobs that have not expired yet.",
    "workers": "Warm workers that reported within one lease.",
    "webhooks_pending": "Webhooks still to be delivered.",
    "store_used_bytes": "Memory that Redis uses.",
    "store_limit_bytes": "Memory that Redis may use; 0 if unlimited.",
}
_COUNTERS = {
    "jobs_submitted": "Jobs accepted.",
    "messages_republished": "Queue messages that were lost and sent again.",
}
_LABELLED_COUNTERS = {
    "jobs_finished": ("Jobs ended.", "status", ("succeeded", "failed", "cancelled", "deleted")),
    "job_retries": (
        "Running jobs put back in the queue.",
        "reason",
        ("lease_expired", "handed_back", "gave_way"),
    ),
    "webhook_attempts": ("Attempts to deliver a webhook.", "outcome", ("delivered", "failed", "abandoned")),
}
_HISTOGRAMS = {
    "job_wait_seconds": "Time from queueing until a worker takes the job.",
    "job_run_seconds": "Time that the last attempt of a job ran.",
}


class _StoreCollector(Collector):
    def __init__(self, store: JobStore) -> None:
        self._store = store

    def collect(self) -> Iterator[Metric]:
        try:
            pairs, bounds = self._store.connection.script("metrics")
        except StoreUnavailable:
            pairs = None
        yield GaugeMetricFamily("flowshop_store_up", "Whether Redis answers.", value=pairs is not None)
        if pairs is None:
            return
        values = {name.decode(): float(value) for name, value in zip(pairs[::2], pairs[1::2], strict=True)}
        for name, text in _GAUGES.items():
            yield GaugeMetricFamily(f"flowshop_{name}", text, value=values[name])
        for name, text in _COUNTERS.items():
            yield CounterMetricFamily(f"flowshop_{name}", text, value=values.get(name, 0))
        for name, (text, label, choices) in _LABELLED_COUNTERS.items():
            counter = CounterMetricFamily(f"flowshop_{name}", text, labels=[label])
            for choice in choices:
                counter.add_metric([choice], values.get(f"{name}:{choice}", 0))
            yield counter
        edges = [bound.decode() for bound in bounds] + ["+Inf"]
        for name, text in _HISTOGRAMS.items():
            counts = accumulate(values.get(f"{name}:{edge}", 0) for edge in edges)
            buckets = list(zip(edges, counts, strict=True))
            total = values.get(f"{name}:milliseconds", 0) / 1000
            yield HistogramMetricFamily(f"flowshop_{name}", text, buckets=buckets, sum_value=total)


def render_metrics(store: JobStore) -> bytes:
    """The text for a scrape. During an outage it holds only `flowshop_store_up 0`."""
    registry = CollectorRegistry()
    registry.register(_StoreCollector(store))
    return generate_latest(registry)
