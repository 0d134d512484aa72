"""Markets that did not happen: shocks, historical windows, episodes and generated paths."""

from market_replay.shocks.curve import Butterfly, Parallel, Twist
from market_replay.shocks.episodes import Episode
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
from market_replay.shocks.window import Resample, Window

__all__ = [
    "Butterfly",
    "CarryRateMove",
    "CpiMove",
    "CreditLineCut",
    "Episode",
    "IndexMove",
    "JarrowYildirimPaths",
    "MarginRise",
    "ModelPaths",
    "Parallel",
    "RealYieldMove",
    "Resample",
    "SkewMove",
    "Twist",
    "VolatilityMove",
    "Window",
]
