"""Inflation swaps in a run. A unit is one rand of notional; a positive quantity receives CPI."""

import re
from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, Ints
from instruments.conventions import months_on
from instruments.curves.named import NamedCurve
from instruments.curves.schedules import Periods, swap_periods
from instruments.errors import InputError
from instruments.inflation.contract import Indexed, present_value
from instruments.inflation.outlook import Outlook
from instruments.inflation.published import published_cpi
from instruments.inflation.real_rates import real_curve
from instruments.inflation.swap_styles import STYLES, Style, StyleName
from instruments.instrument import EVERY_DAY, Instrument, Rows
from instruments.market import Market
from instruments.marks import Marks
from instruments.rates.codes import Terms
from instruments.rates.dealing import NewDeal
from instruments.rates.floating import JibarIndex, growth_ahead
from instruments.rates.legs import check_fixed_rate, check_terms, note_if_fraction, periods_between
from instruments.rates.moves import Curves
from instruments.settings import Percent
from instruments.terms import Flow

_NAMES = {style.head: name for name, style in STYLES.items()}
_HEADS = rf"({'|'.join(_NAMES)})([1-9]|[1-5]\d|60)Y"


class _Legs(Indexed):
    kind: ClassVar[str] = "swap"
    style: StyleName

    @abstractmethod
    def periods(self, market: Market, rows: Rows = EVERY_DAY) -> Periods:
        """(m,); or (days, m) for a code that starts afresh on each day."""

    @abstractmethod
    def jibar(self, market: Market, periods: Periods, curves: Curves, rows: Ints) -> Floats:
        """Each period's interest."""

    @abstractmethod
    def dealt_rate(self, market: Market, rows: Ints) -> Floats | float: ...

    @property
    def rules(self) -> Style:
        return STYLES[self.style]

    @property
    def quoted_as_rate(self) -> bool:
        return True

    @property
    def price_rises_with_quote(self) -> bool:
        return not self.rules.real

    @property
    def family(self) -> str:
        terms = Terms.read(self.code, _HEADS)
        return terms.head if terms else self.code

    def curves(self, market: Market) -> dict[str, NamedCurve]:
        if not self.rules.real:
            return super().curves(market)
        return JibarIndex().curves(market, self.last_date(market)) | {"real": real_curve(market)}

    def last_date(self, market: Market) -> Days:
        return self.periods(market).pays[..., -1]

    def exposure(self, market: Market) -> Floats:
        return np.ones(len(market.days))

    def fixing_dates(self, market: Market, row: int) -> Days:
        paying = self.rules.paying(self.periods(market, np.array([row])))
        unpaid = paying.pays > market.days[row]
        return np.append(np.broadcast_to(paying.starts, unpaid.shape)[unpaid], paying.ends[unpaid])

    def legs(
        self, market: Market, curves: Curves, rows: Ints, outlook: Outlook | None = None
    ) -> tuple[Floats, Floats]:
        """The present values of the style's ``rest`` and ``scale``."""
        periods = self.periods(market, rows)
        paying, outlook = self.rules.paying(periods), outlook or self.outlook(market, curves, rows)
        ratios = self.expected_ratio(market, outlook, paying.starts, paying.ends)
        jibar = self.jibar(market, periods, curves, rows) if self.rules.real else np.zeros(1)
        rest, scale = self.rules.terms(periods, ratios, jibar)
        return (
            present_value(market, curves, rows, paying.pays, rest),
            present_value(market, curves, rows, paying.pays, scale),
        )

    def span(self, market: Market, rows: Rows = EVERY_DAY) -> tuple[Days, Days]:
        periods = self.periods(market, rows)
        return periods.starts[..., 0], periods.ends[..., -1]

    def worth(self, market: Market, curves: Curves, rows: Ints, outlook: Outlook) -> Floats:
        rest, scale = self.legs(market, curves, rows, outlook)
        fixed = self.rules.fixed(self.dealt_rate(market, rows), *self.span(market, rows))
        return rest + scale * fixed

    def fair_quote(self, market: Market, curves: Curves, rows: Ints) -> Floats:
        """The rate at which what is left of it would be worth nothing."""
        rest, scale = self.legs(market, curves, rows)
        return self.rules.rate(-rest / scale, *self.span(market, rows))


@dataclass(frozen=True)
class InflationSwap(_Legs):
    """A swap with its own dates and rate: new, running or forward-starting."""

    table: ClassVar[str] = "inflation_swap"

    code: str
    style: StyleName
    start: date
    maturity: date
    rate: Percent
    """The real rate, or the rate of inflation: NACS if it is paid once, and otherwise simple."""

    def __post_init__(self) -> None:
        check_terms(self.code, self.start, self.maturity, rate=self.rate)
        if self.style not in STYLES:
            raise InputError(f"{self.code}: style is {self.style}; use one of {', '.join(STYLES)}")

    @classmethod
    def parse(cls, code: str, market: Market) -> Instrument | None:
        terms = Terms.read(code, _HEADS)
        match = terms and re.fullmatch(_HEADS, terms.head)
        if not terms or not match:
            return None
        style, months = _NAMES[match[1]], 12 * int(match[2])
        if terms.day is None:
            return NewInflationSwap(code, style, months)
        if terms.rate is None:
            raise InputError(f"{code} has a start but no rate; write it like {code}@2.5")
        return InflationSwap(code, style, terms.day, months_on(terms.day, months), terms.rate)

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return [f"{head}{years}Y" for head in _NAMES for years in (5, 10, 20)]

    def periods(self, market: Market, rows: Rows = EVERY_DAY) -> Periods:
        terms = market.calendar, self.start, self.maturity, self.rules.months
        return market.keep(("periods", self.code), lambda: periods_between(*terms))

    def jibar(self, market: Market, periods: Periods, curves: Curves, rows: Ints) -> Floats:
        return JibarIndex().interest(market, periods, curves, rows)

    def marks(self, market: Market) -> Marks:
        if not self.rules.real:
            return check_fixed_rate(self.code, self.rate, super().marks(market))
        note_if_fraction(market, self.code, rate=self.rate)  # real rates have been as low
        return super().marks(market)

    def dealt_rate(self, market: Market, rows: Ints) -> float:
        return self.rate

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        """What is paid to enter it when the fair rate for what is left is `quotes`."""

        def scale() -> Floats:
            return self.modelled(market, lambda *on: self.legs(*on)[1])[0].values

        own, fair = (self.rules.fixed(rate, *self.span(market)) for rate in (self.rate, quotes))
        return (own - fair) * market.keep(("scale", self.code), scale)[rows]

    def flows(self, market: Market) -> list[Flow]:
        periods, cpi = self.periods(market), published_cpi(market)
        paying = self.rules.paying(periods)
        jibar = JibarIndex().paid(market, periods) if self.rules.real else np.zeros(1)
        ratios = cpi.fixing(paying.ends) / cpi.fixing(paying.starts)
        rest, scale = self.rules.terms(periods, ratios, jibar)
        amounts = rest + scale * self.rules.fixed(self.rate, *self.span(market))
        return self.payments(market, paying.pays, amounts, "swap_payment")

    def why_unknown(self, market: Market, row: int) -> str:
        periods = self.periods(market)
        if self.rules.real:
            needed = self.rules.once | (periods.pays > market.days[row])
            needed &= (periods.starts <= market.days[row]) & np.isnan(
                JibarIndex().paid(market, periods)
            )
            if needed.any():
                return JibarIndex().why_missing(market, self.code, periods.starts[needed][0].item())
        return super().why_unknown(market, row)


@dataclass(frozen=True)
class NewInflationSwap(NewDeal, _Legs):
    """``REALZC10Y`` and its like: a swap from the deal date."""

    code: str
    style: StyleName
    months: int

    @property
    def years(self) -> float:
        return self.months / 12

    def periods(self, market: Market, rows: Rows = EVERY_DAY) -> Periods:
        terms = market.calendar, market.days, self.months, self.rules.months
        whole = market.keep(("periods", self.code), lambda: swap_periods(*terms))
        return Periods(whole.starts[rows], whole.ends[rows], whole.pays[rows])

    def jibar(self, market: Market, periods: Periods, curves: Curves, rows: Ints) -> Floats:
        """The first period is fixed as it is dealt; quoting it needs no published fixing."""
        fixed = JibarIndex().interest(market, periods, curves, rows)
        forecast = np.expm1(growth_ahead(curves["swap"], periods.starts, periods.ends))
        return np.where(np.isnan(fixed), forecast, fixed)

    def dealt_rate(self, market: Market, rows: Ints) -> Floats:
        return self.dealt_at(market, rows)

    def last_trade(self, market: Market) -> None:
        return None

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return np.where(np.isnan(quotes), np.nan, 0.0)

    def terms_struck(self, market: Market, row: int, quote: float) -> Terms:
        return Terms(self.code, market.dates[row], quote)
