"""Array types shared by every stage."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
Indices = NDArray[np.uint32]  # unsigned, so that Numba leaves out its check for negative indices
