"""Markets that did not happen: shocks, historical windows, episodes and generated paths."""

from market_replay.shocks.curve import Butterfly, Parallel, Twist
from market_replay.shocks.equity import IndexMove
from market_replay.shocks.inflation import CpiMove, RealYieldMove
from market_replay.shocks.inflation_paths import JarrowYildirimPaths
from market_replay.shocks.model_paths import ModelPaths
from market_replay.shocks.overlays import (
    CarryRateMove,
    CreditLineCut,
    MarginRise,
    SkewMove,
    VolatilityMove,
)

__all__ = [
    "Butterfly",
    "CarryRateMove",
    "CpiMove",
    "CreditLineCut",
    "IndexMove",
    "JarrowYildirimPaths",
    "MarginRise",
    "ModelPaths",
    "Parallel",
    "RealYieldMove",
    "SkewMove",
    "Twist",
    "VolatilityMove",
]
