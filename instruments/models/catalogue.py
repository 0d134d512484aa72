"""The models, by the names that scenarios and the command line use."""

from instruments.errors import InputError, suggestion
from instruments.models.cir import CoxIngersollRoss
from instruments.models.dothan import Dothan
from instruments.models.filtered import Filtered
from instruments.models.hjm import GaussianHJM
from instruments.models.hull_white import HoLee, HullWhite
from instruments.models.lognormal_rates import ForwardMarketModel, SwapMarketModel
from instruments.models.model import Model
from instruments.models.three_factor import ThreeFactor
from instruments.models.vasicek import Vasicek

_KINDS: tuple[type[Model], ...] = (
    Vasicek,
    Dothan,
    CoxIngersollRoss,
    HullWhite,
    HoLee,
    GaussianHJM,
    ForwardMarketModel,
    SwapMarketModel,
    ThreeFactor,
    Filtered,
)
MODELS = {kind.name: kind for kind in _KINDS}


def model_named(name: str) -> type[Model]:
    """The model's class. A hyphen may stand for the underscore."""
    try:
        return MODELS[name.lower().replace("-", "_")]
    except KeyError:
        raise InputError(
            f"{name!r} is not a term-structure model ({', '.join(MODELS)})"
            + suggestion(name, MODELS)
        ) from None
