"""The exponential of small matrices."""

from functools import cache
from typing import Any

import numpy as np

from instruments.arrays import Floats


def expm(matrices: Floats) -> Floats:
    """SciPy's, on one thread.

    Left alone it shares even a 4 by 4 matrix among the cores. On a busy machine each call then
    waits for all of them, and a calibration takes fifty times as long.
    """
    from scipy import linalg

    with _thread_pools().limit(limits=1, user_api="blas"):
        return np.asarray(linalg.expm(matrices))


@cache
def _thread_pools() -> Any:
    """Those of the libraries loaded so far, so SciPy's must be imported first."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
