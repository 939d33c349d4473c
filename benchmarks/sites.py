"""Generated building sites with one to three crews a stage."""

import numpy as np

KINDS = ("house types", "unrelated")


def site(units: int, stages: int, kind: str, seed: int) -> dict:
    """An instance with `crews`. Stages with more crews have longer work, so that several are nearly full.

    Houses of three types differ from their type by up to a tenth. Due times are spread over the likely
    schedule, a little too early for all to be met.
    """
    rng = np.random.default_rng([units, stages, KINDS.index(kind), seed])
    crews = rng.integers(1, 4, stages)
    typical = crews * rng.uniform(5, 10, stages)
    if kind == "house types":
        types = typical * rng.uniform(0.6, 1.4, (3, stages))
        durations = types[rng.integers(0, 3, units)] * rng.uniform(0.9, 1.1, (units, stages))
    else:
        durations = typical * rng.uniform(0.1, 1.9, (units, stages))
    durations = np.maximum(np.rint(durations), 1).astype(int)
    passage, busiest = durations.sum(axis=1).mean(), (durations.sum(axis=0) / crews).max()
    return {
        "crews": crews.tolist(),
        "durations": durations.tolist(),
        "due": np.rint(passage + busiest * rng.uniform(0, rng.uniform(0.6, 1.0), units)).astype(int).tolist(),
        "weights": rng.integers(1, 11, units).tolist(),
    }
