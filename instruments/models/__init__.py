"""Term-structure models, each of which can calibrate, price and simulate."""

from instruments.models.calibration import CalibrationError, Evidence, OptionQuote
from instruments.models.cir import CoxIngersollRoss
from instruments.models.dothan import Dothan
from instruments.models.filtered import Filtered
from instruments.models.hjm import GaussianHJM
from instruments.models.hull_white import HoLee, HullWhite
from instruments.models.lognormal_rates import ForwardMarketModel, SwapMarketModel
from instruments.models.payoffs import FlowOption
from instruments.models.settings import ModelSettings
from instruments.models.three_factor import ThreeFactor
from instruments.models.vasicek import Vasicek

__all__ = [
    "CalibrationError",
    "CoxIngersollRoss",
    "Dothan",
    "Evidence",
    "Filtered",
    "FlowOption",
    "ForwardMarketModel",
    "GaussianHJM",
    "HoLee",
    "HullWhite",
    "ModelSettings",
    "OptionQuote",
    "SwapMarketModel",
    "ThreeFactor",
    "Vasicek",
]
