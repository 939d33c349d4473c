"""Independent random streams from one seed, so that no result is judged on draws that chose it."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    WALK = 0
    SEARCH_RUNS = 1
    JUDGING_RUNS = 2
    REPORTED_RUNS = 3
    DISTURBANCE = 4
    LINE_WALK = 5


def generator(seed: int | None, stream: Stream, index: int = 0) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(stream, index))))
