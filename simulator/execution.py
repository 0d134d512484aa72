"""When orders fill, and what dealing costs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from instruments.arrays import BASIS_POINT, Floats
from instruments.conventions.rounding import to_cents
from instruments.discovery import subclasses
from instruments.errors import InputError, suggestion
from instruments.instrument import Instrument
from instruments.market import Market
from instruments.marks import Source
from instruments.settings import Settings
from simulator.holdings import Line
from simulator.money import ticks_by_day

Cost: TypeAlias = float | Mapping[str, float]
"""One figure for everything, or a table by code, family or kind, with an optional ``default``."""

_COSTS = ("spread_bp", "fee_bp", "fee_per_contract", "fee_per_trade")


@dataclass(frozen=True)
class Execution(Settings):
    table: ClassVar[str] = "execution"

    fill: Literal["next_close", "same_close"] = "next_close"
    spread_bp: Cost = 0.0
    """From bid to offer, on days when the data gives neither: basis points of yield for what
    trades on a rate, and of price for the rest."""
    fee_bp: Cost = 0.0
    """Basis points of the value dealt."""
    fee_per_contract: Cost = 0.0
    """Rand for each SAFEX contract dealt."""
    fee_per_trade: Cost = 0.0

    def __post_init__(self) -> None:
        if self.fill not in ("next_close", "same_close"):
            raise InputError(f'fill is "{self.fill}"; use "next_close" or "same_close"')
        for name in _COSTS:
            cost = getattr(self, name)
            if any(one < 0 for one in (cost.values() if isinstance(cost, Mapping) else [cost])):
                raise InputError(f"{name} cannot be negative")

    def check_names(self, market: Market) -> None:
        """Refuse a cost under a name that nothing answers to, which would be a silent zero."""
        classes = subclasses(Instrument, "instruments")  # type: ignore[type-abstract]
        kinds = {"default", *(getattr(kind, "kind", "default") for kind in classes)}
        for name in _COSTS:
            cost = getattr(self, name)
            for key in cost if isinstance(cost, Mapping) else ():
                if key not in kinds and not market.find(key) and not market.has_futures(key):
                    hint = suggestion(key, [*kinds, *market.names, "ALSI", "ALMI"])
                    raise InputError(f"{name} names {key}, which is no code, family or kind{hint}")


class Tariff:
    """One line's bids, offers and fees, for all days. A book buys at the offer."""

    def __init__(self, line: Line, market: Market) -> None:
        instrument, settings = line.instrument, market.setting(Execution)
        self._line = line
        self._fee_rate = _cost(settings.fee_bp, instrument) * BASIS_POINT
        self._per_unit = _cost(settings.fee_per_contract, instrument) if line.margined else 0.0
        self._per_trade = _cost(settings.fee_per_trade, instrument)
        self.tax = instrument.purchase_tax(market)
        self.free = not (self._fee_rate or self._per_unit or self._per_trade or self.tax)
        self.strikes = type(instrument).strike is not Instrument.strike
        self.stale: list[bool] = (line.marks.source == Source.STALE).tolist()

        mid, half = line.marks.quote, _cost(settings.spread_bp, instrument) * BASIS_POINT / 2
        step = half if instrument.quoted_as_rate else half * np.abs(mid)
        dearer = 1 if instrument.price_rises_with_quote else -1
        bid = _side(line, market, "bid", mid - dearer * step)
        offer = _side(line, market, "offer", mid + dearer * step)
        self.crossed = frozenset(np.flatnonzero(dearer * (offer - bid) < 0).tolist())
        self.quotes: tuple[list[float], list[float]] = bid.tolist(), offer.tolist()
        """Indexed by whether the book buys."""
        self.prices = self._ticks(market, bid), self._ticks(market, offer)

    def fee(self, row: int, quantity: int) -> int:
        each = self._per_unit + (self._fee_rate and self._fee_rate * self._line.exposures[row])
        return to_cents(self._per_trade + abs(quantity) * each)

    def _ticks(self, market: Market, quotes: Floats) -> dict[int, int]:
        at_mid = np.array_equal(quotes, self._line.marks.quote, equal_nan=True)
        if at_mid and self._line.instrument.deals_at_mark:
            return self._line.prices
        return ticks_by_day(self._line.instrument.unit_price(market, quotes))


def _side(line: Line, market: Market, field: str, otherwise: Floats) -> Floats:
    name = f"{line.code}:{field}"
    if name not in market.names:
        return otherwise
    given = market.quotes(name, rate=line.instrument.quoted_as_rate, stale_days=0).values
    return np.where(np.isnan(given), otherwise, given)


def _cost(cost: Cost, instrument: Instrument) -> float:
    if not isinstance(cost, Mapping):
        return cost
    names = (instrument.code, instrument.family, instrument.kind, "default")
    return next((cost[name] for name in names if name in cost), 0.0)
