"""Options dealt over the counter: on bonds, and caps, floors and swaptions."""

# They are reached by their codes; importing them makes those known.
from instruments.otc_options import bond_option as bond_option
from instruments.otc_options import rate_options as rate_options
from instruments.otc_options.bond_snapshot import BondOptionTerms
from instruments.otc_options.contract import ModelRisk

__all__ = ["BondOptionTerms", "ModelRisk"]
