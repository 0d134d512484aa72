"""Fixed-coupon bonds and their carries, by the rules of the Bond Exchange."""

from instruments.bonds.bond import Bond
from instruments.bonds.formula import BondPrice, Sensitivities

__all__ = ["Bond", "BondPrice", "Sensitivities"]
