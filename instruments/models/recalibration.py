"""A model through a run: calibrated every so many days, on what was known by each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

import numpy as np

from instruments.arrays import Floats, Ints, years_between
from instruments.bonds import Bond
from instruments.curves.named import NamedCurve, named_curve
from instruments.curves.selection import fixed_coupon
from instruments.errors import InputError
from instruments.market import Market
from instruments.marks import Source
from instruments.models.calibration import Evidence, OptionQuote, tenors_within
from instruments.models.catalogue import MODELS
from instruments.models.model import Model
from instruments.models.moves import Moves
from instruments.models.settings import ModelSettings
from instruments.models.short_rate import ShortRateModel

_GIVEN_WHOLE = ("vasicek", "dothan", "cir", "hull_white", "ho_lee", "forward_market", "swap_market")


@runtime_checkable
class Quotable(Protocol):
    def quoted(self, market: Market, row: int) -> OptionQuote | None:
        """Its quote on that day, for a calibration; None once it has expired."""


@dataclass(frozen=True, eq=False)
class Recalibration:
    """Each calibration is made when it is first needed. One that fails is its message."""

    settings: ModelSettings
    market: Market
    curve_name: str

    @staticmethod
    def of(settings: ModelSettings, market: Market, default_curve: str) -> "Recalibration":
        return Recalibration(settings, market, settings.curve or default_curve)

    def on(self, row: int) -> Model | str:
        """The model in force on that day, or why there is none."""
        first = row - row % self.settings.every
        found = self._calibrated(first)
        if isinstance(found, str) and self.settings.on_failure == "keep":
            for earlier in range(first - self.settings.every, -1, -self.settings.every):
                if not isinstance(kept := self._calibrated(earlier), str):
                    since = self.market.dates[earlier]
                    self.market.note(f"The calibration of {since} is kept, because {found}.")
                    return kept
        return found

    def required(self, row: int) -> Model:
        if isinstance(model := self.on(row), str):
            raise InputError(model)
        return model

    def _calibrated(self, row: int) -> Model | str:
        def attempt() -> Model | str:
            try:
                return self._calibrate(row)
            except InputError as error:
                where = f"model {self.settings.name} on {self.market.dates[row]}"
                return f"{where}: {'; '.join(error.faults)}"

        return self.market.keep(("calibration", self.settings, self.curve_name, row), attempt)

    def _calibrate(self, row: int) -> Model:
        settings, kind = self.settings, MODELS[self.settings.use]
        if settings.use in _GIVEN_WHOLE and set(settings.fixed) == set(kind.ranges):
            self.market.note(f"Model {settings.name} is {kind.name}, with the parameters given.")
            return kind.given(**settings.fixed)
        past = named_curve(self.market.earlier(settings.window), self.curve_name)
        evidence = self._evidence(past, row)
        fit = kind.calibrate(evidence, settings.calibrate, **settings.fixed)
        if isinstance(fit.model, ShortRateModel) and settings.calibrate != "options":
            fit.model.check_volatility(evidence, settings.fixed)
        self.market.note(
            f"Model {settings.name} is {kind.name}, calibrated every {settings.every} business days"
            f" on the {self.curve_name} curve by {fit.method}."
        )
        return fit.model

    def _evidence(self, past: NamedCurve, row: int) -> Evidence:
        settings = self.settings
        ends = [bond.maturity for bond in liquid_bonds(settings, self.market, row)]
        maturities = sorted(float(years_between(self.market.dates[row], end)) for end in ends)
        return replace(
            curve_evidence(past, row, row + settings.window),
            quotes=self._quotes(row),
            factors=settings.factors,
            maturities=tuple(maturities),
        )

    def _quotes(self, row: int) -> tuple[OptionQuote, ...]:
        quotes = []
        for code in self.settings.options:
            option = self.market.instrument(code)
            if not isinstance(option, Quotable):
                raise InputError(f"{code} is not an over-the-counter option")
            quotes.append(option.quoted(self.market, row))
        return tuple(quote for quote in quotes if quote)


def curve_evidence(named: NamedCurve, first: int, today: int) -> Evidence:
    """The curves of those rows, to be read as far out as today's quotes reach."""
    if named.source[today] == Source.MISSING:
        raise InputError(named.why(today))
    seen, tenors = np.arange(first, today + 1), tenors_within(float(named.longest[today]))
    # On a day when the long quotes are missing, the curve's far end is only extrapolated.
    seen = seen[named.longest[seen] >= 0.8 * min(tenors[-1], named.longest[today])]
    return Evidence(named.curve.rows(seen), tenors=tenors)


def periods(settings: ModelSettings, rows: Ints) -> Iterator[tuple[int, Ints]]:
    """Each calibration's row, with the positions in ``rows`` that it serves."""
    firsts = rows - rows % settings.every
    for first in np.unique(firsts).tolist():
        yield first, np.flatnonzero(firsts == first)


def liquid_bonds(settings: ModelSettings, market: Market, row: int) -> list[Bond]:
    """Those of the liquid bonds that can still be dealt."""
    bonds = []
    for code in settings.liquid:
        if (bond := fixed_coupon(market, code)) is None:
            raise InputError(f"model {settings.name}: {code} is not a fixed-coupon bond")
        if bond.last_trade(market) > market.dates[row]:
            bonds.append(bond)
    return bonds


def past_volatility(levels: Floats) -> float:
    """The yearly deviation of a daily series' moves; NaN if too few of them are known."""
    try:
        return float(Moves.of(levels[:, None], None).volatilities()[0])
    except InputError:
        return np.nan


def too_little_history(settings: ModelSettings, what: str, market: Market, row: int) -> str:
    day = market.dates[row - row % settings.every]
    return (
        f"model {settings.name} on {day}: {what} has too little history, or never moves, so it"
        " shows no volatility; add earlier data, or set volatility in the [[model]] table"
    )
