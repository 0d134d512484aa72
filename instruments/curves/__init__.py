"""Zero curves, built from each day's quotes."""

from instruments.curves.curve import Curve

__all__ = ["Curve"]
