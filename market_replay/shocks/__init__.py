"""Markets that did not happen: shocks, historical windows, episodes and generated paths."""

from market_replay.shocks.curve import Butterfly, Parallel, Twist
from market_replay.shocks.equity import IndexMove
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
    "CreditLineCut",
    "IndexMove",
    "MarginRise",
    "Parallel",
    "SkewMove",
    "Twist",
    "VolatilityMove",
]
