"""Codes that stand for a new deal at the market's rate."""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from instruments.arrays import Floats, Ints
from instruments.bonds.formula import YIELD_DECIMALS
from instruments.conventions import round_half_away
from instruments.instrument import Instrument
from instruments.market import Market
from instruments.marks import Marks
from instruments.rates.codes import Terms
from instruments.rates.revaluation import CurveValued


class NewDeal(CurveValued):
    """A code such as ``SWAP5Y``. It is never held: each deal strikes a contract of its own.

    Its mark is the data's quote or else the curve's rate, and its risk is that of a contract
    struck at the mark.
    """

    @abstractmethod
    def terms_struck(self, market: Market, row: int, quote: float) -> Terms: ...

    def marks(self, market: Market) -> Marks:
        quotes = market.quotes(self.code, rate=True)
        if np.isnan(quotes.values).any():
            (fair,) = self.modelled(market, self.fair_quote)
            why: Callable[[int], str] = quotes.why if self.code in market.names else fair.why
            quotes = quotes.filled(round_half_away(fair.values, YIELD_DECIMALS), why)
        price = self.unit_price(market, quotes.values)
        return Marks(quotes.values, price, quotes.source, quotes.why)

    def dealt_at(self, market: Market, rows: Ints) -> Floats:
        return market.marks(self).quote[rows]

    def strike(self, market: Market, row: int, quote: float) -> Instrument:
        contract = market.instrument(self.terms_struck(market, row, quote).code)
        assert isinstance(contract, CurveValued)
        return contract.struck(market, row)

    def flows(self, market: Market) -> tuple[()]:
        return ()

    def explain(self, market: Market) -> dict[str, Floats]:
        return {}
