"""Options dealt over the counter: on bonds, and caps, floors and swaptions."""

from instruments.otc_options.bond_option import BondOption
from instruments.otc_options.bond_snapshot import BondOptionTerms, from_benchmark
from instruments.otc_options.contract import ModelRisk
from instruments.otc_options.rate_options import Cap, Swaption

__all__ = ["BondOption", "BondOptionTerms", "Cap", "ModelRisk", "Swaption", "from_benchmark"]
