"""Interest-rate contracts: futures, money-market paper, FRAs, swaps, notes and loans."""

# FRAs, paper and futures are reached by their codes; importing them makes those known.
from instruments.curves.jibar import Jibar
from instruments.rates import bond_future as bond_future
from instruments.rates import fra as fra
from instruments.rates import jibar_future as jibar_future
from instruments.rates import paper as paper
from instruments.rates.bond_index import BondIndex
from instruments.rates.liability import Liability
from instruments.rates.notes import Debt, Note
from instruments.rates.prime import Prime
from instruments.rates.swap import Swap

__all__ = ["BondIndex", "Debt", "Jibar", "Liability", "Note", "Prime", "Swap"]
