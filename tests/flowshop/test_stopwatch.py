"""Limits are kept by a time that leaves out compiling."""

import time

from flowshop import stopwatch
from flowshop.kernels import jit


def test_it_stands_still_until_the_last_of_overlapping_pauses_ends():
    first, second = stopwatch.paused(), stopwatch.paused()
    first.__enter__()
    reading, behind = stopwatch.now(), time.monotonic() - stopwatch.now()
    second.__enter__()
    first.__exit__(None, None, None)
    time.sleep(0.02)
    assert stopwatch.now() == reading
    second.__exit__(None, None, None)
    time.sleep(0.001)
    assert reading < stopwatch.now() <= time.monotonic() - behind - 0.019


def test_it_stands_still_while_a_kernel_compiles(monkeypatch):
    from numba.core import event

    readings = []

    class Watcher(event.Listener):
        def on_start(self, _):
            readings.append(stopwatch.now())

        on_end = on_start

    monkeypatch.setattr(jit, "CACHE_FOLDER", None)
    with event.install_listener("numba:compile", Watcher()):
        assert jit.kernel(lambda x: 2 * x)(21) == 42
    assert len(readings) >= 2 and len(set(readings)) == 1
    assert stopwatch.now() > readings[0]
