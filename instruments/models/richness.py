"""How far a bond's quote stands from the filter's yield, against its own recent record."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from instruments.arrays import BASIS_POINT, Floats
from instruments.curves.selection import fixed_coupon
from instruments.errors import InputError
from instruments.market import Market, Study
from instruments.marks import Source
from instruments.models.filter_marks import fair_yields
from instruments.models.settings import model_settings

_LEAST_DEVIATION = 0.1 * BASIS_POINT
"""Yields are quoted to half a point, so a smaller deviation is only rounding."""


@dataclass(frozen=True)
class Richness(Study):
    """Two columns: the spread less its trailing mean, and that in trailing deviations.

    Both are positive when the bond is cheap. They are NaN on a day with no fresh quote, and while
    less than half of the window is known.
    """

    code: str
    model: str
    window: int

    def over(self, market: Market) -> Floats:
        settings, bond = (
            model_settings(market, self.model),
            fixed_coupon(market, market.instrument(self.code).code),
        )
        if not settings.liquid:
            raise InputError(f"model {self.model} has no liquid bonds to judge {self.code} by")
        if bond is None or self.code in settings.liquid:
            raise InputError(
                f"{self.code} must be a fixed-coupon bond that the filter does not watch"
            )
        past = market.earlier(self.window)
        quotes, fair = past.quotes(self.code, rate=True), fair_yields(settings, past, bond)
        if self.code not in market.names:
            raise InputError(quotes.why(self.window))
        spreads = np.where(quotes.source == Source.QUOTED, quotes.values - fair.linked, np.nan)
        # Spreads on the two sides of a break in the filter are not measured from the same place.
        breaks = np.cumsum(np.isnan(fair.linked))
        today, windows = spreads[self.window :], sliding_window_view(spreads[:-1], self.window)
        known = sliding_window_view(breaks[:-1], self.window) == breaks[self.window :, None]
        known = known & ~np.isnan(windows)
        count = np.where(known.sum(axis=1) >= self.window / 2, known.sum(axis=1), np.nan)
        mean = np.where(known, windows, 0.0).sum(axis=1) / count
        variance = np.where(known, (windows - mean[:, None]) ** 2, 0.0).sum(axis=1) / (count - 1)
        for note in past.notes:
            market.note(note)
        for row in np.flatnonzero(np.isnan(fair.linked[self.window :]))[:1].tolist():
            cause = fair.why(row + self.window)
            market.note(f"{self.code} has no score for a time from {market.dates[row]}: {cause}.")
        return np.column_stack(
            [today - mean, (today - mean) / np.maximum(np.sqrt(variance), _LEAST_DEVIATION)]
        )
