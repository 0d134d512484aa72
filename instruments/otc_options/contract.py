"""What every over-the-counter option shares in a run."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, Ints
from instruments.bonds.formula import PRICE_DECIMALS
from instruments.conventions import round_half_away
from instruments.instrument import EVERY_DAY, Instrument, Rows, Venue
from instruments.market import Market, Study
from instruments.marks import Marks, Quotes
from instruments.models import OptionQuote
from instruments.models.settings import model_settings
from instruments.otc_options.sensitivities import explain, rand_per_point, vega
from instruments.otc_options.snapshot import Snapshot
from instruments.otc_options.valuation import Valuation, View
from instruments.risk import Risk


class OtcOption(Instrument):
    """Its premium is paid in full when it is bought, and quoted per R100. A unit is one rand."""

    kind: ClassVar[str] = "option"
    venue: ClassVar[Venue] = "OTC"
    formulas: ClassVar[tuple[str, ...]]
    standard_curve: ClassVar[str]
    """The curve on which its models are calibrated, unless their table names another."""

    @abstractmethod
    def underlying_quotes(self, market: Market) -> Quotes:
        """A number on each day when it can be valued, and otherwise the reason."""

    @abstractmethod
    def snapshot(self, market: Market, view: View) -> Snapshot: ...

    @abstractmethod
    def past_rates(self, market: Market, row: int, window: int) -> Floats:
        """Its underlying rate on each day of the window that ends on ``row``."""

    @property
    @abstractmethod
    def underlying(self) -> str:
        """The code whose ``:vol`` series serves when it has none of its own."""

    def converted_volatility(self, market: Market, benchmark: str, rows: Ints) -> Quotes | None:
        """Black's volatility, from that quoted for another underlying."""
        return None

    def valuation(self, market: Market) -> Valuation:
        return Valuation.marking(self, market)

    def marks(self, market: Market) -> Marks:
        premium = self.valuation(market).premium
        quotes = round_half_away(premium.values, PRICE_DECIMALS)
        return Marks(quotes, quotes / 100, premium.source, premium.why)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return quotes / 100

    def exposure(self, market: Market) -> Floats:
        return np.ones(len(market.days))

    def quoted(self, market: Market, row: int) -> OptionQuote | None:
        return Valuation.of(self, market, None).quote(row)

    def black_volatility(self, market: Market) -> Floats:
        """As its own or its underlying's quotes give it, whatever the scenario's models."""
        return Valuation.of(self, market, None).volatility.values

    def risk(self, market: Market) -> Risk:
        valuation = self.valuation(market)
        return Risk(rand_per_point(valuation), vega=vega(valuation))

    def explain(self, market: Market) -> dict[str, Floats]:
        return explain(self.valuation(market))


@dataclass(frozen=True)
class ModelRisk(Study):
    """Rand per point of one unit of an option, by the scenario's model of that name."""

    option: OtcOption
    model: str = ""
    """By default, the one that marks it."""

    def over(self, market: Market) -> Floats:
        return rand_per_point(self._valuation(market))

    def why(self, market: Market, row: int) -> str:
        return self._valuation(market).premium.why(row)

    def _valuation(self, market: Market) -> Valuation:
        if not self.model:
            return self.option.valuation(market)
        return Valuation.of(self.option, market, model_settings(market, self.model))
