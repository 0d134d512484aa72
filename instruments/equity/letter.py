"""The nil-paid letters of a rights issue."""

from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, as_days, day_before
from instruments.equity.actions import RightsIssue
from instruments.equity.share import Share, share_of
from instruments.errors import InputError
from instruments.instrument import EVERY_DAY, Instrument, Rows, Venue
from instruments.market import Market
from instruments.marks import Quotes
from instruments.risk import Risk
from instruments.terms import Delivery, Outcome


@dataclass(frozen=True)
class NilPaidLetter(Instrument):
    """The right to buy one new share. With no quote, it is marked at what that would gain."""

    code: str
    share: Share
    issue: RightsIssue

    kind: ClassVar[str] = "letter"
    venue: ClassVar[Venue] = "JSE"

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        return market.keep("nil-paid letters", lambda: _letters(market)).get(code)

    @property
    def underlying(self) -> str:
        return self.share.code

    def settles(self, market: Market) -> Days:
        return self.share.settles(market)

    def expiry(self, market: Market) -> date:
        return market.calendar.following(self.issue.closes)

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        share = market.marks(self.share)
        listed = market.days > as_days(self.issue.last_day_to_trade)
        listed &= market.days <= as_days(self.expiry(market))

        def why(row: int) -> str:
            if listed[row]:
                return share.why(row)
            return (
                f"{self.code} is needed on {market.dates[row]}, but is listed only from the day "
                f"after {self.issue.last_day_to_trade} until {self.issue.closes}"
            )

        filled = quotes.filled(np.maximum(share.quote - self.issue.price, 0))
        return Quotes(np.where(listed, filled.values, np.nan), filled.source, why)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return self.share.unit_price(market, quotes)

    def exposure(self, market: Market) -> Floats:
        """Never zero, since weights divide by it."""
        return np.maximum(market.marks(self).price, 0.01)

    def purchase_tax(self, market: Market) -> float:
        return self.share.purchase_tax(market)

    def borrowing_fee(self, market: Market) -> float:
        return self.share.borrowing_fee(market)

    def can_exercise(self, market: Market, row: int) -> bool:
        return bool(market.marks(self.share).quote[row] > self.issue.price)

    def outcome(self, market: Market, row: int) -> Outcome:
        if not self.issue.take_up and market.dates[row] >= self.issue.closes:
            return super().outcome(market, row)
        if not self.can_exercise(market, row):
            return Outcome(0.0)
        # The shares are newly issued, so nothing is transferred and no tax is due.
        return Outcome(0.0, (Delivery(self.share, 1, self.issue.price, taxed=False),))

    def risk(self, market: Market) -> Risk:
        share = market.marks(self.share)
        return Risk(delta=share.price * (share.quote > self.issue.price))

    def explain(self, market: Market) -> dict[str, Floats]:
        price = market.marks(self).price
        return {"delta": price - day_before(price)}


def _letters(market: Market) -> dict[str, NilPaidLetter]:
    letters: dict[str, NilPaidLetter] = {}
    for share in filter(None, (share_of(market, code) for code in set(Share.known_codes(market)))):
        for _, issue in share.actions(market):
            if isinstance(issue, RightsIssue):
                code = share.letter_code(issue)
                if code in letters or code in market.defined or share_of(market, code):
                    raise InputError(
                        f"{share.code}'s rights issue of {issue.last_day_to_trade} would have "
                        f"letters named {code}, which is taken; give it a letter of its own"
                    )
                letters[code] = NilPaidLetter(code, share, issue)
    return letters
