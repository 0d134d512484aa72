"""Initial margin as a rand amount for each contract held, long or short."""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np

from instruments.arrays import Floats
from instruments.conventions import round_half_away
from instruments.future import Future
from instruments.instrument import Instrument
from instruments.market import Market
from simulator.holdings import Line
from simulator.margin.settings import Margin

_WINDOW, _RESET, _LEAST = 750, 10, 60


class PerContract:
    def __init__(self, market: Market) -> None:
        self._cents = cache(lambda line: (100 * imr(line.instrument, market)).tolist())

    def requirement(self, row: int, positions: Mapping[Line, int]) -> int:
        """Cents, for the account's net positions at this close."""
        return round(sum(abs(held) * self._cents(line)[row] for line, held in positions.items()))


def imr(contract: Instrument, market: Market) -> Floats:
    """Rand for one contract on each day: the scenario's, the data's, or an estimate."""
    settings = market.setting(Margin)
    names = [(contract.code, 1.0), (contract.family, 1.0)]
    names += [("ALSI", 0.1)] if contract.family == "ALMI" else []
    rand = np.full(len(market.days), np.nan)
    for name, share in names:
        given = market.quotes(f"{name}:imr", stale_days=math.inf).values
        rand = np.where(np.isnan(rand), share * settings.imr.get(name, given), rand)
    if np.isnan(rand).any():
        rand = np.where(np.isnan(rand), _estimate(contract, market), rand)
    return rand


def _estimate(contract: Instrument, market: Market) -> Floats:
    market.note(
        f"Initial margin on {contract.family} is estimated from past moves where not given."
    )
    rand = market.setting(Margin).fallback_imr * contract.exposure(market)
    if isinstance(contract, Future):
        moves, scale = np.abs(contract.past_moves(market, _WINDOW)), contract.margin_scale(market)
        rows = np.flatnonzero(~np.isnan(scale))
        for row in rows[(rows % _RESET == 0) | (np.diff(rows, prepend=-2) > 1)]:
            past = moves[row + 1 : row + 1 + _WINDOW]
            past = past[~np.isnan(past)]
            if len(past) >= _LEAST:
                rand[row : row + _RESET] = np.quantile(past, 0.997) * scale[row]
    return round_half_away(rand)
