"""Limits are kept by a time that leaves out compiling."""

import gc
import time

from numba.core import event

from flowshop.runtime import stopwatch
from flowshop.solver.kernels import jit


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


def test_compiling_leaves_the_collector_as_it_was_with_nothing_young_to_walk(monkeypatch):
    monkeypatch.setattr(jit, "CACHE_FOLDER", None)
    gc.unfreeze()
    jit.kernel(lambda x: 3 * x)(1)
    young = len(gc.get_objects(0)) + len(gc.get_objects(1))
    assert (gc.isenabled(), gc.get_freeze_count()) == (True, 0) and young < 100
