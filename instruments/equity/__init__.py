"""Shares and their dividends, indices, single-stock contracts and BEE schemes."""

# Futures and nil-paid letters are reached by their codes; importing them makes those known.
from instruments.equity import future as future
from instruments.equity import letter as letter
from instruments.equity.actions import Dividend, RightsIssue, Split
from instruments.equity.bee.deal import BeeDeal, DealDividend
from instruments.equity.bee.scheme import BeeScheme
from instruments.equity.bee.terms import Tranche
from instruments.equity.contract import EquityForward
from instruments.equity.index import KFactor, ShareIndex
from instruments.equity.option import EquityOption, Warrant
from instruments.equity.settings import Equities
from instruments.equity.share import Share
from instruments.equity.underlying import ExpectedDividendYield, ForwardPrice

__all__ = [
    "BeeDeal",
    "BeeScheme",
    "DealDividend",
    "Dividend",
    "Equities",
    "EquityForward",
    "EquityOption",
    "ExpectedDividendYield",
    "ForwardPrice",
    "KFactor",
    "RightsIssue",
    "Share",
    "ShareIndex",
    "Split",
    "Tranche",
    "Warrant",
]
