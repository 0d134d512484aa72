"""Futures on three-month JIBAR."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import ClassVar, Self

import numpy as np

from instruments.arrays import BASIS_POINT, Days, Floats, as_days, years_between
from instruments.codes import future_code
from instruments.conventions import round_half_away
from instruments.curves import named_curve
from instruments.curves.jibar import Jibar
from instruments.errors import InputError
from instruments.future import Future
from instruments.instrument import EVERY_DAY, Rows
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.rates.fixings import JIBAR, fixings, no_fixing
from instruments.rates.floating import growth_ahead
from instruments.risk import Risk, key_rate_shares


@dataclass(frozen=True)
class JibarFuture(Future):
    """Quoted as a rate, priced at 100 less that rate, and settled in cash at the fixing."""

    maturity: date
    """The end of the three months that its rate covers."""
    rand_per_point: float

    months: ClassVar[tuple[int, ...]] = tuple(range(1, 13))
    underlying: ClassVar[str] = JIBAR

    @classmethod
    def lists(cls, family: str, market: Market) -> bool:
        return family == "JIBAR"

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return cls.codes_of(["JIBAR"], market)

    @classmethod
    def close_out_day(cls, year: int, month: int, market: Market) -> date:
        """The third Wednesday, or the business day before."""
        fifteenth = date(year, month, 15)
        return market.calendar.preceding(fifteenth + timedelta((2 - fifteenth.weekday()) % 7))

    @classmethod
    def listed(cls, family: str, year: int, month: int, market: Market) -> Self:
        rules, close_out = market.setting(Jibar), cls.close_out_day(year, month, market)
        code = future_code(family, close_out)
        if close_out > rules.last_day:
            raise InputError(
                f"{code} would close out after JIBAR's last day, {rules.last_day}; "
                "use an earlier contract, or a ZARONIA swap such as OIS3M"
            )
        maturity = market.calendar.add_months(close_out, 3)
        return cls(code, close_out, maturity, rules.future_rand_per_point)

    @property
    def quoted_as_rate(self) -> bool:
        return True

    @property
    def size(self) -> float:
        """Rand for each point of its price."""
        return 100 * self.rand_per_point

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        # A fixing has three decimals, so one contract's price may hold parts of a cent.
        return round_half_away(100 * (1 - quotes) * self.size, 6)

    def exposure(self, market: Market) -> Floats:
        """The three-month deposit that has the same rand per point."""
        return np.full(len(market.days), 4 * self.rand_per_point / BASIS_POINT)

    def fair_value(self, market: Market) -> Quotes:
        """The swap curve's forward rate, with no adjustment for convexity."""
        swap, start, end = named_curve(market, "swap"), self.close_out, self.maturity
        interest = np.expm1(growth_ahead(swap.curve, as_days([start]), as_days([end])))[:, 0]
        forward = round_half_away(interest / years_between(start, end), 7)
        return swap.quotes(forward, years_between(market.days, end))

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        """At close-out it is the fixing, or else its own quote of that day; never a model's."""
        own, quotes = quotes, super().complete(market, quotes)
        values = np.where(self.alive(market), quotes.values, np.nan)
        source, last = quotes.source.copy(), market.days == as_days(self.close_out)
        fixing = fixings(market, JIBAR, market.days[last])
        quoted = np.where(own.source[last] == Source.QUOTED, own.values[last], np.nan)
        values[last] = np.where(np.isnan(fixing), quoted, fixing)
        source[last] = np.where(np.isnan(values[last]), Source.MISSING, Source.QUOTED)

        def why(row: int) -> str:
            return no_fixing(self.code, JIBAR, self.close_out) if last[row] else quotes.why(row)

        return Quotes(values, source, why)

    def risk(self, market: Market) -> Risk:
        return Risk(self.rand_per_point * self.alive(market).astype(np.float64))

    def key_rates(self, market: Market) -> Floats:
        years = years_between(market.days[:, None], as_days([self.close_out, self.maturity]))
        shares = key_rate_shares(years, years * [-1, 1] * self.alive(market)[:, None])
        return shares * (self.rand_per_point / years_between(self.close_out, self.maturity))

    def explain(self, market: Market) -> dict[str, Floats]:
        return {"level": np.diff(market.marks(self).price, prepend=np.nan)}

    def past_moves(self, market: Market, days: int) -> Floats:
        """The contract's own moves where it was quoted, and otherwise JIBAR's."""
        past = market.earlier(days)
        own, spot = (past.quotes(code, rate=True).values for code in (self.code, JIBAR))
        fall = own[:-2] - own[2:]
        fall = np.where(np.isnan(fall), spot[:-2] - spot[2:], fall)
        return np.concatenate([[np.nan, np.nan], fall / BASIS_POINT * self.rand_per_point])
