"""Forward rate agreements on three-month JIBAR. A positive quantity pays the fixed rate."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import Bools, Days, Floats, Ints, as_days
from instruments.curves.codes import tenor_of
from instruments.curves.jibar import Jibar
from instruments.curves.schedules import Periods, deposit_periods, fra_periods
from instruments.errors import InputError
from instruments.instrument import EVERY_DAY, Instrument, Rows
from instruments.market import Market
from instruments.marks import Marks
from instruments.rates.codes import Terms
from instruments.rates.dealing import NewDeal
from instruments.rates.fixings import morning_after, one_date
from instruments.rates.floating import Index, JibarIndex
from instruments.rates.legs import FloatingLeg, check_fixed_rate
from instruments.rates.moves import Curves
from instruments.terms import Flow


class _FraPeriod(FloatingLeg):
    """One period, settled in advance: the difference is discounted at the fixing itself.

    A fallback rate is known only in arrears, so a period that starts after JIBAR's last day is
    settled at its end, with no discount.
    """

    kind: ClassVar[str] = "fra"

    @property
    def floats_on(self) -> Index:
        return JibarIndex()

    @property
    def price_rises_with_quote(self) -> bool:
        return True

    def last_date(self, market: Market) -> Days:
        return self.periods(market).ends[..., -1]

    def with_payment(self, market: Market, period: Periods) -> Periods:
        in_advance = period.starts <= as_days(market.setting(Jibar).last_day)
        return Periods(period.starts, period.ends, np.where(in_advance, period.starts, period.ends))

    def fair_quote(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        period = self.periods(market, rows)
        return (self.floats_on.interest(market, period, curves, rows) / period.years)[:, 0]

    def worth(self, market: Market, curves: Curves, rows: Ints, rate: Floats | float) -> Floats:
        forward = self.fair_quote(market, curves, rows)
        amount = _settlement(self.periods(market, rows), forward, rate)
        return self.present_value(market, curves, rows, amount[:, None])


@dataclass(frozen=True)
class Fra(_FraPeriod):
    """``FRA-2024-04-15@8.42``: three months from that date, at that rate."""

    code: str
    start: date
    rate: float

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        if (tenor := tenor_of(code)) and tenor.kind == "fra":
            if tenor.months - tenor.start != 3 or not tenor.start:
                start = max(tenor.start, 1)
                raise InputError(
                    f"{code} cannot be dealt: a FRA covers three months that start later, "
                    f"such as FRA{start}X{start + 3}"
                )
            return NewFra(code, tenor.start)
        terms = Terms.read(code, "FRA")
        if terms is None or terms.day is None:
            return None
        if not market.calendar.is_business_day(terms.day):
            raise InputError(
                f"{code} starts on {market.calendar.why_shut(terms.day)}; the next business day "
                f"is {market.calendar.following(terms.day)}"
            )
        return NewFra(code, terms.day) if terms.rate is None else Fra(code, terms.day, terms.rate)

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return [f"FRA{start}X{start + 3}" for start in range(3, 24, 3)]

    @property
    def family(self) -> str:
        return "FRA"

    def schedule(self, market: Market) -> Periods:
        return self.with_payment(market, deposit_periods(market.calendar, self.start, 3))

    def last_trade(self, market: Market) -> date:
        return market.calendar.add_business_days(self.start, -1)

    def life(self, market: Market) -> Ints:
        rows = super().life(market)
        unpaid: Bools = market.days[rows] < self.periods(market).pays[0]
        return rows[unpaid]

    def value(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        return self.worth(market, curves, rows, self.rate)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        period = self.periods(market)
        discount = market.keep(("discount", self.code), lambda: self.modelled(market, self._factor))
        return _settlement(period, quotes, self.rate) * discount[0].values[rows]

    def marks(self, market: Market) -> Marks:
        return check_fixed_rate(self.code, self.rate, super().marks(market))

    def flows(self, market: Market) -> list[Flow]:
        period = self.periods(market)
        pay = period.pays[0].item()
        if not market.dates[0] <= pay <= morning_after(market).item():
            return []
        fixing = self.floats_on.paid(market, period) / period.years
        amount = float(_settlement(period, fixing, self.rate)[0])
        why = self.floats_on.why_missing(market, self.code, self.start) if np.isnan(amount) else ""
        return [Flow(pay, pay, amount, "fra_settlement", final=True, why=why)]

    def _factor(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        return self.present_value(market, curves, rows, np.ones(1))


@dataclass(frozen=True)
class NewFra(NewDeal, _FraPeriod):
    """``FRA3X6``, or ``FRA-2024-04-15`` to match a date of one's own."""

    code: str
    start: int | date
    """Months after the deal, or a date."""

    @property
    def family(self) -> str:
        return "FRA"

    def schedule(self, market: Market) -> Periods:
        if isinstance(self.start, date):
            return self.with_payment(market, deposit_periods(market.calendar, self.start, 3))
        periods = fra_periods(market.calendar, market.days, self.start, self.start + 3)
        return self.with_payment(market, periods)

    def last_trade(self, market: Market) -> date | None:
        if isinstance(self.start, date):
            return market.calendar.add_business_days(self.start, -1)
        return None

    def life(self, market: Market) -> Ints:
        return np.flatnonzero(market.days < self.periods(market).starts[..., 0])

    def value(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        return self.worth(market, curves, rows, self.dealt_at(market, rows))

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return np.where(np.isnan(quotes), np.nan, 0.0)

    def terms_struck(self, market: Market, row: int, quote: float) -> Terms:
        return Terms("FRA", one_date(self.periods(market, np.array([row])).starts), quote)


def _settlement(period: Periods, fixing: Floats, rate: Floats | float) -> Floats:
    years, in_advance = period.years[..., 0], (period.pays == period.starts)[..., 0]
    amount: Floats = (fixing - rate) * years / (1 + in_advance * fixing * years)
    return amount
