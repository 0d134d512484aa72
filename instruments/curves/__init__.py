"""Zero curves, built from each day's quotes."""

from instruments.curves.components import principal_components
from instruments.curves.curve import Curve
from instruments.curves.fitting import Fit, fit_curve
from instruments.curves.irr import irr
from instruments.curves.named import named_curve
from instruments.curves.pillar import Pillar
from instruments.curves.quotes import quote_pillars
from instruments.curves.settings import CurveSettings

__all__ = [
    "Curve",
    "CurveSettings",
    "Fit",
    "Pillar",
    "fit_curve",
    "irr",
    "named_curve",
    "principal_components",
    "quote_pillars",
]
