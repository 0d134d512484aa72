"""A listed share in a run."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, as_days, day_before
from instruments.equity import dividends, timeline
from instruments.equity.actions import Action, ActionSource, Dividend, RightsIssue, Split
from instruments.equity.jumps import CENTS_IN_RAND
from instruments.equity.settings import Equities, Unit, check_fee, check_unit
from instruments.equity.underlying import Underlying
from instruments.errors import InputError
from instruments.instrument import EVERY_DAY, Instrument, Rows
from instruments.market import Market
from instruments.marks import Quotes
from instruments.risk import Risk
from instruments.settings import Percent
from instruments.terms import Conversion, Flow


@dataclass(frozen=True)
class Share(Underlying):
    """Quoted as it traded, with no adjustment for splits. A unit is one share."""

    code: str
    prices: Unit | None = None
    """By default that of ``[equities]``."""
    short_fee: Percent | None = None
    """Its own yearly borrowing fee, in place of that of ``[equities]``."""
    dividend: tuple[Dividend, ...] = ()
    split: tuple[Split, ...] = ()
    rights_issue: tuple[RightsIssue, ...] = ()

    kind: ClassVar[str] = "share"
    table: ClassVar[str] = "share"

    def __post_init__(self) -> None:
        check_code(self.code)
        check_unit(self.prices)
        check_fee("short_fee", self.short_fee)
        for name in ("dividend", "split", "rights_issue"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        listed = any(code in rules.shares for rules in market.settings_of(Equities))
        return Share(code) if listed else None

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        listed = [code for rules in market.settings_of(Equities) for code in rules.shares]
        return [*listed, *(code for code, one in market.defined.items() if isinstance(one, Share))]

    def actions(self, market: Market) -> timeline.Timeline:
        """Its own, and those of the scenario's files."""

        def gather() -> timeline.Timeline:
            sources = market.settings_of(ActionSource)
            filed = [
                one for source in sources for one in source.by_share(market).get(self.code, ())
            ]
            own: list[Action] = [*self.dividend, *self.split, *self.rights_issue]
            return timeline.in_order(self.code, [*own, *filed], market)

        return market.keep(("actions", self.code), gather)

    def letter_code(self, issue: RightsIssue) -> str:
        return issue.letter or f"{self.code}N"

    # Value

    def rand_per_quote(self, market: Market) -> float:
        in_cents = (self.prices or market.setting(Equities).prices) == "cents"
        return 1 / CENTS_IN_RAND if in_cents else 1.0

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        for row in np.flatnonzero(quotes.values <= 0)[:1].tolist():
            raise InputError(
                f"{timeline.where_quoted(market, self.code, row)}: {self.code} is "
                f"{quotes.values[row]:g}; a price is above zero, so leave a day with none empty"
            )
        changes = [(ex, one.restated) for ex, one in self.actions(market) if timeline.is_paid(one)]
        quotes = timeline.restate_stale(market, self.code, quotes, changes)
        timeline.note_jumps(market, self.code, quotes.values, self._restated(market, quotes.values))
        timeline.note_odd_dividend(market, self.code, self.actions(market), quotes.values)
        timeline.note_odd_rights(market, self.code, self.actions(market), quotes.values)
        return quotes

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return quotes * self.rand_per_quote(market)

    def purchase_tax(self, market: Market) -> float:
        return market.setting(Equities).transfer_tax

    def borrowing_fee(self, market: Market) -> float:
        return super().borrowing_fee(market) if self.short_fee is None else self.short_fee

    def risk(self, market: Market) -> Risk:
        return Risk(delta=market.marks(self).price)

    def explain(self, market: Market) -> dict[str, Floats]:
        """A dividend is carry, and the fall in the price that goes with it is delta."""
        price = market.marks(self).price
        held = price * self.ratios_by_day(market)
        for ex, issue in self.actions(market):
            if isinstance(issue, RightsIssue) and (row := market.row(ex)) < len(price):
                letter = market.marks(market.instrument(self.letter_code(issue)))
                held[row] = price[row] + float(issue.ratio) * letter.price[row]
        return {"delta": held - day_before(price), "carry": self.paid_by_day(market)}

    # Dividends

    def flows(self, market: Market) -> list[Flow]:
        paid = self.paid(market)
        trades = as_days([ex for ex, _ in paid])
        records = market.setting(Equities).settles(market.calendar, trades).tolist()
        unit = self.rand_per_quote(market)
        return [
            Flow(record, one.pay, one.amount * unit, "dividend", ex=ex)
            for record, (ex, one) in zip(records, paid, strict=True)
        ]

    def paid(self, market: Market) -> list[tuple[date, Dividend]]:
        actions = self.actions(market)
        return [(ex, one) for ex, one in actions if isinstance(one, Dividend) and not one.forecast]

    def paid_by_day(self, market: Market) -> Floats:
        """Rand that goes ex each morning, on a share held at the last close."""
        amounts = np.zeros(len(market.days) + 1)
        for ex, one in self.paid(market):
            amounts[market.row(ex)] += one.amount * (ex > market.dates[0])
        return amounts[:-1] * self.rand_per_quote(market)

    def outlook(self, market: Market) -> dividends.DividendOutlook:
        def work() -> dividends.DividendOutlook:
            actions = self.actions(market)
            known = [one for _, one in actions if isinstance(one, Dividend)]
            last_days = as_days([one.last_day_to_trade for one in known])
            amounts = np.tile([float(one.amount) for one in known], (len(market.days), 1))
            for ex, one in actions:
                if isinstance(one, Split):
                    before, done = last_days < as_days(ex), market.days[:, None] >= as_days(ex)
                    amounts *= float(one.ratio) ** (~before * 1.0 - done)
            return dividends.outlook(market, known, amounts, market.marks(self).quote)

        return market.keep(("dividend outlook", self.code), work)

    def retained(self, market: Market, until: date) -> Floats:
        return self.outlook(market).retained(until)

    # Splits and rights

    def ratios(self, market: Market) -> dict[date, float]:
        quotes, actions = market.marks(self).quote, self.actions(market)
        return market.keep(
            ("ratios", self.code),
            lambda: timeline.change_ratios(market, self.code, actions, quotes),
        )

    def ratios_by_day(self, market: Market) -> Floats:
        """The shares that each morning gives for the worth of one at the last close."""
        ratios = np.ones(len(market.days) + 1)
        for ex, ratio in self.ratios(market).items():
            ratios[market.row(ex)] *= ratio if ex > market.dates[0] else 1
        return ratios[:-1]

    def units_since(self, market: Market, day: date) -> Floats:
        units = np.ones(len(market.days))
        for ex, ratio in self.ratios(market).items():
            if ex > day:
                units[market.row(ex) :] *= ratio
            else:
                units[: market.row(ex)] /= ratio
        return units

    def restated(self, market: Market) -> Floats:
        """Rand: the last close, as each morning's actions leave it."""
        return self.unit_price(market, self._restated(market, market.marks(self).quote))

    def conversions(self, market: Market) -> list[Conversion]:
        made = []
        for ex, action in self.actions(market):
            if isinstance(action, Dividend) or not market.dates[0] < ex <= market.dates[-1]:
                continue
            price, ratio = float(self.restated(market)[market.row(ex)]), self.ratios(market)[ex]
            units, prices = {self.code: action.ratio}, {self.code: price}
            if isinstance(action, RightsIssue):
                letter = self.letter_code(action)
                units = {self.code: Fraction(1), letter: action.ratio}
                prices[letter] = max(price - action.price * self.rand_per_quote(market), 0)
            made.append(Conversion.at_ratios(ex, action.kind, units, prices, ratio))
        return made

    def _restated(self, market: Market, quotes: Floats) -> Floats:
        before = day_before(quotes)
        for ex, action in self.actions(market):
            row = market.row(ex)
            if 0 < row < len(before) and timeline.is_paid(action):
                before[row : row + 1] = action.restated(before[row : row + 1])
                if isinstance(action, Dividend) and before[row] <= 0:
                    raise InputError(
                        f"{self.code} has a dividend of {action.amount:g} with last day to trade "
                        f"{action.last_day_to_trade}, when its price is {quotes[row - 1]:g}; "
                        "give both in one unit, rand or cents"
                    )
        return before


def share_of(market: Market, code: str) -> Share | None:
    """Without asking every kind of instrument, so that those kinds may ask this."""
    found = market.defined.get(code) or Share.parse(code, market)
    return found if isinstance(found, Share) else None


def check_code(code: str) -> None:
    if not code or code != code.strip().upper() or ":" in code:
        raise InputError(f'code is "{code}"; write it in capitals and with no colon, such as AGL')
