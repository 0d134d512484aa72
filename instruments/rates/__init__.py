"""Interest-rate contracts: futures, money-market paper, FRAs, swaps, notes and loans."""

from instruments.rates.bond_future import BondFuture

__all__ = ["BondFuture"]
