"""Ready strategies, written against the same desk as a user's own.

More stand in the sub-packages, by market. A scenario names each by its class, in snake case.
"""

from strategies.beta_hedge import BetaHedge
from strategies.blotter import Blotter
from strategies.dv01_hedge import Dv01Hedge
from strategies.hold import Hold
from strategies.target_weights import TargetWeights

__all__ = ["BetaHedge", "Blotter", "Dv01Hedge", "Hold", "TargetWeights"]
