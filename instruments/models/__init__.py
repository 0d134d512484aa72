"""Term-structure models, each of which can calibrate, price and simulate."""

from instruments.models.calibration import Calibration, CalibrationError, Evidence, OptionQuote
from instruments.models.catalogue import model_named
from instruments.models.cir import CoxIngersollRoss
from instruments.models.dothan import Dothan
from instruments.models.filtered import Filtered
from instruments.models.hjm import GaussianHJM
from instruments.models.hull_white import HoLee, HullWhite
from instruments.models.kalman import project
from instruments.models.lognormal_rates import ForwardMarketModel, SwapMarketModel
from instruments.models.model import Model, Paths
from instruments.models.payoffs import AmericanOption, FlowOption
from instruments.models.riccati import solve_riccati
from instruments.models.settings import ModelSettings
from instruments.models.smit import smit
from instruments.models.three_factor import ThreeFactor
from instruments.models.vasicek import Vasicek

__all__ = [
    "AmericanOption",
    "Calibration",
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
    "Model",
    "ModelSettings",
    "OptionQuote",
    "Paths",
    "SwapMarketModel",
    "ThreeFactor",
    "Vasicek",
    "model_named",
    "project",
    "smit",
    "solve_riccati",
]
