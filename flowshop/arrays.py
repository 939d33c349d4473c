"""The arrays that the engine passes around."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Times = NDArray[np.float64]
Order = NDArray[np.int64]  # Indices of listed units, first to be built first.
Flags = NDArray[np.bool_]
Skies = NDArray[np.uint64]  # For each entry of weather, the key to a run's lost days; 0 for none.
Records = NDArray[Any]  # Of a structured type, whose fields kernels read as attributes.

LANES = 32  # The length of a vector.
Lanes = Any  # A vector; it exists only inside kernels.
Ticks = NDArray[Any]  # Times on a grid: uint16, or float64 where that is too coarse.
Costs = NDArray[Any]  # float32 beside uint16 ticks, else float64.


def aligned(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(shape)
