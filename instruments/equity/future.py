"""Futures on a single share."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from instruments.arrays import Days, Floats, as_days, day_before
from instruments.conventions import round_half_away
from instruments.equity.jumps import in_other_units
from instruments.equity.settings import Equities
from instruments.equity.share import Share, share_of
from instruments.equity.timeline import restate_stale, where_quoted
from instruments.errors import InputError
from instruments.future import Future
from instruments.instrument import EVERY_DAY, Rows
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.risk import Risk
from instruments.terms import Conversion, Delivery, Outcome


@dataclass(frozen=True)
class ShareFuture(Future):
    """``AGL-MAR20``: 100 shares, quoted in rand and cents whatever the unit of the share."""

    size: ClassVar[int] = 100

    @classmethod
    def lists(cls, family: str, market: Market) -> bool:
        return share_of(market, family) is not None

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return cls.codes_of(Share.known_codes(market), market)

    def share(self, market: Market) -> Share:
        share = share_of(market, self.family)
        assert share is not None
        return share

    def fair_value(self, market: Market) -> Quotes:
        share = self.share(market)
        forward = share.forward(market, self.close_out)
        return replace(forward, values=round_half_away(share.unit_price(market, forward.values), 2))

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        share = self.share(market)
        spot, ratios = market.marks(share), share.ratios(market)
        fresh = (quotes.source == Source.QUOTED) & (spot.source == Source.QUOTED)
        for row in np.flatnonzero(fresh & in_other_units(quotes.values, spot.price))[:1].tolist():
            raise InputError(
                f"{where_quoted(market, self.code, row)}: {self.code} is {quotes.values[row]:g} "
                f"when {share.code} is R{spot.price[row]:,.2f}; give a future in rand a share, "
                "and check the unit of the share's prices"
            )
        changes = [(ex, partial(np.multiply, 1 / ratio)) for ex, ratio in ratios.items()]
        quotes = super().complete(market, restate_stale(market, self.code, quotes, changes))
        closing = (market.days == as_days(self.close_out)) & (spot.source == Source.QUOTED)
        values = np.where(closing, round_half_away(spot.price, 2), quotes.values)
        source = np.where(closing, spot.source, quotes.source)
        return Quotes(np.where(self.alive(market), values, np.nan), source, quotes.why)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return round_half_away(quotes * self.size)

    def conversions(self, market: Market) -> list[Conversion]:
        """A contract stays on 100 shares, so a position grows as the price falls."""
        price = market.marks(self).price
        return [
            Conversion(
                ex,
                "adjustment",
                partial(self._adjusted, ratio),
                prices={self.code: float(price[market.row(ex) - 1]) / ratio},
                ratio=ratio,
            )
            for ex, ratio in self.share(market).ratios(market).items()
            if market.dates[0] < ex <= min(self.close_out, market.dates[-1]) and ratio != 1
        ]

    def _adjusted(self, ratio: float, contracts: int) -> dict[str, int]:
        if np.isnan(ratio):
            raise InputError(
                f"{self.code} cannot be adjusted for a rights issue without {self.family}'s price "
                "on the last day to trade; add it"
            )
        return {self.code: int(round_half_away(contracts * ratio))}

    def outcome(self, market: Market, row: int) -> Outcome:
        marks, share = market.marks(self), self.share(market)
        if market.setting(Equities).futures_settle == "cash":
            return Outcome(float(marks.price[row]))
        quote = round(float(marks.quote[row]) / share.rand_per_quote(market), 8)
        return Outcome(float(marks.price[row]), (Delivery(share, self.size, quote),))

    def risk(self, market: Market) -> Risk:
        return Risk(delta=market.marks(self).price)

    def explain(self, market: Market) -> dict[str, Floats]:
        """The share's move, with any dividend, is delta. The change in the basis is carry."""
        share, price = self.share(market), market.marks(self).price
        ratios = share.ratios_by_day(market)
        change = price * ratios - day_before(price)
        spot = (market.marks(share).price - share.restated(market)) * ratios * self.size
        delta = np.where(np.isnan(spot), change, spot)
        return {"delta": delta, "carry": change - delta}

    def past_moves(self, market: Market, days: int) -> Floats:
        past, share = market.earlier(days), self.share(market)
        price = past.marks(share if share.code in market.names else self).price
        before = share.restated(past) if share.code in market.names else day_before(price)
        return price / before * day_before(price / before) - 1

    def margin_scale(self, market: Market) -> Floats:
        return market.marks(self).price
