"""Names for the array types that the engine passes around."""

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.float64]
Order = NDArray[np.int64]  # Indices of listed units, first to be built first.
Flags = NDArray[np.bool_]
