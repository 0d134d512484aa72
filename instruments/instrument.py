"""What every instrument tells the simulator about itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from datetime import date
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from instruments.arrays import Bools, Days, Floats, Ints
from instruments.errors import InputError
from instruments.market import Market, MarkModel
from instruments.marks import Marks, Quotes
from instruments.risk import KEY_TENORS, Risk
from instruments.terms import CarryPrices, Conversion, Flow, Outcome

Venue: TypeAlias = Literal["BESA", "JSE", "SAFEX", "OTC"]
Rows: TypeAlias = Ints | slice
EVERY_DAY = slice(None)


class Instrument(ABC):
    """Something that a book can hold. It owns its dates, flows, value and risk.

    A subclass is a frozen dataclass. Its arrays have a row for each of the market's days, and
    a row may depend only on what was known by that day's close. Quantities are whole units:
    rand of nominal, contracts or shares.
    """

    code: str

    kind: ClassVar[str]
    """A word for the reports, and for spreads and fees: bond, future, option, swap, share."""
    venue: ClassVar[Venue]
    """SAFEX settles each day's change in price; the others settle the price itself."""
    table: ClassVar[str] = ""
    """The scenario's ``[[table]]`` that defines one, field by field; empty if there is none."""
    settlement_days: ClassVar[int] = 0
    deals_at_mark: ClassVar[bool] = True
    """False if a deal at the mid is for another price than the mark, as a loan's is for par."""
    can_be_carried: ClassVar[bool] = False
    can_be_sold_short: ClassVar[bool] = True

    # Codes

    @classmethod
    def parse(cls, code: str, market: Market) -> "Instrument | None":
        """The instrument of this kind that `code` names, if any."""
        return None

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        """Codes to suggest to a user who mistypes one."""
        return ()

    @classmethod
    def front(cls, family: str, day: date, market: Market) -> "Instrument | None":
        """The first contract of a family, such as ALSI, that expires after `day`."""
        return None

    @property
    def family(self) -> str:
        """The name that settings use for this and its like: ALSI for ``ALSI-MAR20``."""
        return self.code

    @property
    def quoted_as_rate(self) -> bool:
        """Whether its quote is a yield or rate, and so in percent in files."""
        return False

    @property
    def price_rises_with_quote(self) -> bool:
        """False for a bond, whose buyer wants a higher yield."""
        return not self.quoted_as_rate

    # Dates

    def settles(self, market: Market) -> Days:
        """The standard settlement date of a trade on each day."""
        return market.settlement(self.settlement_days)

    def last_trade(self, market: Market) -> date | None:
        """The last day on which it can be dealt."""
        return self.expiry(market)

    def last_settlement(self, market: Market) -> date | None:
        """The last date that a trade or carry may name."""
        return None

    def expiry(self, market: Market) -> date | None:
        """The day at whose close a position gives way to its `outcome`."""
        return None

    # Value

    def marks(self, market: Market) -> Marks:
        """Quotes first, then the scenario's models, then its own. Read through `Market.marks`."""
        quotes = market.quotes(self.code, rate=self.quoted_as_rate)
        for model in market.settings_of(MarkModel):
            quotes = model.fill(self, market, quotes)
        quotes = self.complete(market, quotes)
        return Marks(
            quotes.values, self.unit_price(market, quotes.values), quotes.source, quotes.why
        )

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        """Add the quotes that it can work out for itself, such as a future's fair value."""
        return quotes

    @abstractmethod
    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        """Rand for one unit dealt at `quotes` on the days `rows`, as the venue rounds it.

        `settle` names the settlement dates, where they are not the standard ones. NaN in, NaN out.
        """

    def exposure(self, market: Market) -> Floats:
        """Rand that one unit controls: the base for fees, weights and turnover."""
        return np.abs(market.marks(self).price)

    # Dealing

    def strike(self, market: Market, row: int, quote: float) -> "Instrument":
        """The contract that a deal makes. ``SWAP5Y`` becomes a swap with its own rate and dates.

        The new contract is bought at this instrument's `unit_price`, and needs a code that
        `parse` reads back, and that differs whenever its terms do.
        """
        return self

    def purchase_tax(self, market: Market) -> float:
        """The fraction of a purchase's consideration that is paid as tax."""
        return 0.0

    def borrowing_fee(self, market: Market) -> float:
        """The yearly fee on the value of scrip that is borrowed to deliver a short sale."""
        return 0.0

    def carry_prices(
        self, market: Market, rows: Rows, quotes: Floats, first: Days, second: Days, rate: Floats
    ) -> CarryPrices:
        """The legs of carries dealt on the days `rows` at a simple rate, if `can_be_carried`."""
        raise InputError(f"{self.code} is a {self.kind}, and only bonds can be carried")

    # Life

    def flows(self, market: Market) -> Sequence[Flow]:
        """Its payments, in order of record date. Those before the run may be left out."""
        return ()

    def conversions(self, market: Market) -> Sequence[Conversion]:
        return ()

    def can_exercise(self, market: Market, row: int) -> bool:
        """Whether a holder may take its `outcome` at this close, before expiry."""
        return False

    def exercise_due(self, market: Market) -> Bools | None:
        """The closes at which any position, long or short, is exercised unasked."""
        return None

    def outcome(self, market: Market, row: int) -> Outcome:
        """What a unit becomes at expiry or exercise. By default it is settled at its mark."""
        return Outcome(float(market.marks(self).price[row]))

    # Risk

    def risk(self, market: Market) -> Risk:
        """Read through `Market.risk`."""
        return Risk()

    def key_rates(self, market: Market) -> Floats:
        """`Risk.rand_per_point` by key tenor, (days, tenors). Read through `Market.key_rates`."""
        return np.zeros((len(market.days), len(KEY_TENORS)))

    def explain(self, market: Market) -> dict[str, Floats]:
        """The profit of one unit held from the close before to each close, by cause.

        The profit is the change in price plus the flows that went ex that day. Each part comes
        from revaluation; the simulator shows what they leave as unexplained. The parts are
        carry, roll_down, level, shape, convexity, inflation, delta, gamma, vega and theta.
        """
        return {}
