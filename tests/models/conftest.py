from datetime import date

import numpy as np
import pytest

from instruments.curves import Curve
from instruments.models import (
    CoxIngersollRoss,
    Dothan,
    Filtered,
    ForwardMarketModel,
    GaussianHJM,
    HoLee,
    HullWhite,
    SwapMarketModel,
    ThreeFactor,
    Vasicek,
)

UNDERLYING = ThreeFactor(
    drift=np.diag([-0.02, -0.3, -1.2]),
    diffusion=np.array([[0.011, 0, 0], [-0.006, 0.012, 0], [0.002, -0.008, 0.006]]),
    weights=np.ones(3),
)
LOGNORMAL = [[0.2, 0.08], [0.17, 0.0], [0.12, -0.06]]
MODELS = [
    Vasicek(rate=0.07, reversion=0.3, mean=0.1, sigma=0.02),
    Dothan(rate=0.07, drift=0.03, sigma=0.25),
    CoxIngersollRoss(rate=0.07, reversion=0.3, mean=0.1, sigma=0.08),
    HullWhite(reversion=0.1, sigma=0.02),
    HoLee(sigma=0.015),
    GaussianHJM([1, 5, 10], [[0.016, 0.007], [0.014, 0.0], [0.012, -0.005]]),
    ForwardMarketModel([0, 3, 10], LOGNORMAL),
    SwapMarketModel([0, 3, 10], LOGNORMAL, final=8),
    UNDERLYING,
    Filtered(UNDERLYING, [1.5, 4, 9], b=0.01),
]


@pytest.fixture(params=MODELS, ids=lambda model: model.name)
def model(request):
    return request.param


@pytest.fixture
def underlying():
    return UNDERLYING


@pytest.fixture
def curve():
    zeros = [0.07, 0.075, 0.088, 0.1, 0.105]
    return Curve.from_zeros(date(2024, 1, 15), [0.25, 1, 5, 10, 30], zeros, "linear")
