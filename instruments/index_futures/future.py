"""The ALSI future and its mini, the ALMI."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from instruments.arrays import Days, Floats
from instruments.conventions import round_half_away
from instruments.equity.index import TOP40
from instruments.equity.underlying import underlying_of
from instruments.future import Future
from instruments.instrument import EVERY_DAY, Rows
from instruments.market import Market
from instruments.marks import Marks, Quotes, Source
from instruments.risk import Risk

INDEX = TOP40
RAND_PER_INDEX_POINT = {"ALSI": 10, "ALMI": 1}
_FAR = 3
"""No basis makes a future this many times its index, or the reverse."""


@dataclass(frozen=True)
class IndexFuture(Future):
    """Quoted in whole index points, and settled in cash at the index."""

    @classmethod
    def lists(cls, family: str, market: Market) -> bool:
        return family in RAND_PER_INDEX_POINT

    @classmethod
    def known_codes(cls, market: Market) -> Iterable[str]:
        return cls.codes_of(RAND_PER_INDEX_POINT, market)

    @property
    def size(self) -> int:
        """Rand for each index point."""
        return RAND_PER_INDEX_POINT[self.family]

    @property
    def underlying(self) -> str:
        return INDEX

    def fair_value(self, market: Market) -> Quotes:
        """The index's forward: less its members' dividends, or else its given dividend yield."""
        forward = underlying_of(market, INDEX).forward(market, self.close_out)
        return replace(forward, values=round_half_away(forward.values))

    def complete(self, market: Market, quotes: Quotes) -> Quotes:
        if self.family == "ALMI":  # the mini takes its base contract's mark
            base = market.quotes(self.code.replace("ALMI", "ALSI"))
            own = quotes.source <= base.source
            values = np.where(own, quotes.values, base.values)
            quotes = replace(quotes, values=values, source=np.minimum(quotes.source, base.source))
        quotes = super().complete(market, quotes)
        index = _index(market)
        apart = (quotes.values > _FAR * index.quote) | (_FAR * quotes.values < index.quote)
        for row in np.flatnonzero(apart & self.alive(market))[:1].tolist():
            market.note(
                f"{self.code} is at {quotes.values[row]:,.10g} on {market.dates[row]}, but "
                f"settles at {INDEX}, which is at {index.quote[row]:,.10g}; check that both are "
                "in index points."
            )
        closing = (market.days == np.datetime64(self.close_out)) & (index.source == Source.QUOTED)
        values = np.where(closing, round_half_away(index.quote), quotes.values)
        source = np.where(closing, index.source, quotes.source)
        return Quotes(np.where(self.alive(market), values, np.nan), source, quotes.why)

    def unit_price(
        self, market: Market, quotes: Floats, rows: Rows = EVERY_DAY, settle: Days | None = None
    ) -> Floats:
        return round_half_away(quotes * self.size)

    def risk(self, market: Market) -> Risk:
        return Risk(delta=market.marks(self).price)

    def explain(self, market: Market) -> dict[str, Floats]:
        """The index's move is delta, and the change in the basis is carry."""
        change = np.diff(market.marks(self).price, prepend=np.nan)
        index = np.diff(_index(market).quote, prepend=np.nan) * self.size
        delta = np.where(np.isnan(index), change, index)
        return {"delta": delta, "carry": change - delta}

    def past_moves(self, market: Market, days: int) -> Floats:
        if INDEX not in market.names and INDEX not in market.defined:
            level = self.marks(market.earlier(days)).quote
        else:
            level = _index(market.earlier(days)).quote
        return np.concatenate([[np.nan, np.nan], level[2:] / level[:-2] - 1])

    def margin_scale(self, market: Market) -> Floats:
        return market.marks(self).price


def _index(market: Market) -> Marks:
    return market.marks(underlying_of(market, INDEX))
