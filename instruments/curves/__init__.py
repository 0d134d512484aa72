"""Zero curves, built from each day's quotes."""

from instruments.curves.components import Components, principal_components
from instruments.curves.curve import Curve
from instruments.curves.fitting import Fit, fit_curve
from instruments.curves.irr import irr
from instruments.curves.pillar import Pillar

__all__ = ["Components", "Curve", "Fit", "Pillar", "fit_curve", "irr", "principal_components"]
