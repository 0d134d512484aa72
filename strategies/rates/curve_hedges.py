"""Hedges in several instruments, against more than a parallel move."""

from collections.abc import Mapping

import numpy as np

from instruments.arrays import BASIS_POINT, Floats
from instruments.bonds import Bond
from instruments.curves import principal_components
from instruments.errors import InputError
from instruments.rates.bond_future import BondFuture
from instruments.rates.revaluation import CurveValued
from instruments.risk import KEY_TENORS
from simulator import Desk
from strategies.rates.legs import left_to_hedge, legs_of, roll_all
from strategies.rates.studies import PastZeros
from strategies.steps import Hedge, at_least, nearest_lots

LEAST_MOVES = 20
_HEAVY = 100.0  # the weight that makes least squares treat a row as a condition
_SLIGHT = 0.01


class _FactorHedge(Hedge):
    """Chooses the quantities that leave the least squared exposure to some set of moves."""

    instruments: tuple[str, ...]
    """Each is a bond, ``R186 futures``, or a code such as ``SWAP5Y`` or ``FRA3X6``."""
    lot: int | None = None
    roll_days: int = 5

    def exposures(self, desk: Desk, units: Mapping[str, float]) -> Floats:
        """(moves, codes): what one unit of each code gains in each move."""
        raise NotImplementedError

    def on_start(self, desk: Desk) -> None:
        self._legs = legs_of(desk, self.instruments, self.lot, self.roll_days)

    def on_close(self, desk: Desk) -> None:
        legs, books = self._legs, self.books(desk)
        rolled = roll_all(desk, legs)
        if not (rolled or self.is_due(desk)):
            return
        units = left_to_hedge(desk, books, self.ratio, legs)
        if not units and not desk.positions(ordered=True):
            return
        for leg in legs:
            leg.risk(desk)
            units.setdefault(leg.code, 0.0)
        gains = dict(zip(units, self.exposures(desk, units).T, strict=True))
        tools = np.column_stack([gains[leg.code] for leg in legs])
        # Each in units of its own risk, so that near twins share the work and do not fight.
        sizes = np.maximum(np.linalg.norm(tools, axis=0), 1e-30)
        best = np.linalg.lstsq(tools / sizes, -_total(gains, units), rcond=1e-5)[0] / sizes
        wanted = [nearest_lots(size, leg.lot) for size, leg in zip(best, legs, strict=True)]
        gap = tools @ np.subtract(wanted, [desk.position(leg.code) for leg in legs])
        whole = self.ratio * _total(gains, desk.positions(books, ordered=True))
        if rolled or self.size(gap) > self.band * self.size(whole):
            for leg, quantity in zip(legs, wanted, strict=True):
                desk.target(leg.code, quantity)

    def size(self, gains: Floats) -> float:
        """How large an exposure is, for the band."""
        return float(np.linalg.norm(gains))


class KeyRateHedge(_FactorHedge):
    """Offsets the total rand per point, and each key rate as nearly as the instruments allow."""

    def exposures(self, desk: Desk, units: Mapping[str, float]) -> Floats:
        key_rates = _key_rates(desk, units)
        return np.vstack([_HEAVY * key_rates.sum(axis=0), key_rates])

    def size(self, gains: Floats) -> float:
        return float(np.abs(gains[1:]).sum())


class PcaHedge(_FactorHedge):
    """Offsets the leading principal components of a curve's past moves: level, slope, then bend."""

    curve: str = "bond"
    factors: int = 2
    window: int = 250
    """Business days of history, up to and including today."""

    def on_start(self, desk: Desk) -> None:
        super().on_start(desk)
        at_least(1, factors=self.factors)
        at_least(LEAST_MOVES, window=self.window)
        if self.factors > len(KEY_TENORS):
            raise InputError(f"factors is {self.factors}; there are {len(KEY_TENORS)} key tenors")

    def exposures(self, desk: Desk, units: Mapping[str, float]) -> Floats:
        key_rates = _key_rates(desk, units)
        # Tenors where nothing has any risk would spend factors on moves that do not matter.
        shares = np.abs(key_rates) / np.maximum(np.abs(key_rates).sum(axis=0), 1e-30)
        used = shares.max(axis=1) > _SLIGHT
        zeros = desk.market.study(PastZeros(self.curve, self.window))[:, used]
        _complete(desk, np.diff(zeros, axis=0), [f"the {self.curve} curve"] * int(used.sum()))
        found = principal_components(zeros, min(self.factors, int(used.sum())))
        # What the factors leave counts as noise, the same at each tenor. Without it, a factor that
        # the instruments barely span would call for huge positions that offset each other.
        variance = found.volatilities[0] ** 2 / found.explained[0]
        noise = np.sqrt(variance * max(1 - found.explained.sum(), 0) / used.sum())
        moves = np.vstack(
            [found.loadings * found.volatilities[:, None], noise * np.eye(used.sum())]
        )
        gains: Floats = moves @ key_rates[used]
        return gains


class MinimumVarianceHedge(_FactorHedge):
    """The quantities that would have left today's book with the least variance in the past.

    Bonds and their futures move with their own yields, so the spreads between them count.
    """

    window: int = 250
    """Business days of history, up to and including today."""
    horizon: int = 1
    """Business days in each move. More than one helps where markets close at different times."""

    def on_start(self, desk: Desk) -> None:
        super().on_start(desk)
        at_least(1, horizon=self.horizon)
        at_least(LEAST_MOVES + self.horizon - 1, window=self.window)

    def exposures(self, desk: Desk, units: Mapping[str, float]) -> Floats:
        gains = np.column_stack([self._past_gains(desk, code) for code in units])
        gains = _complete(desk, gains, list(units))
        centred: Floats = gains - gains.mean(axis=0)
        return centred

    def _past_gains(self, desk: Desk, code: str) -> Floats:
        def falls(rates: Floats) -> Floats:
            return (rates[: -self.horizon] - rates[self.horizon :]) / BASIS_POINT

        def yield_falls(name: str) -> Floats:
            return falls(desk.market.history(name, self.window + 1))

        instrument, each = desk.market.instrument(code), desk.unit_risk(code)
        if not each:
            return np.zeros(self.window + 1 - self.horizon)
        if isinstance(instrument, BondFuture):
            own = yield_falls(code)
            return each * np.where(np.isnan(own), yield_falls(instrument.underlying), own)
        if isinstance(instrument, Bond):
            return each * yield_falls(code)
        on_swaps = instrument.family == "JIBAR"
        curve = instrument.curve_name if isinstance(instrument, CurveValued) else "bond"
        zeros = desk.market.study(PastZeros("swap" if on_swaps else curve, self.window))
        return falls(zeros) @ desk.unit_key_rates(code)


def _key_rates(desk: Desk, units: Mapping[str, float]) -> Floats:
    return np.column_stack([desk.unit_key_rates(code) for code in units])


def _total(gains: Mapping[str, Floats], units: Mapping[str, float]) -> Floats:
    nothing = np.zeros_like(next(iter(gains.values())))
    return sum((held * gains[code] for code, held in units.items()), nothing)


def _complete(desk: Desk, moves: Floats, names: list[str]) -> Floats:
    """The moves on which every column is known, if there are enough."""
    known = ~np.isnan(moves)
    if (count := int(known.all(axis=1).sum())) < LEAST_MOVES:
        raise InputError(
            f"on {desk.today} the data has {count} past moves of "
            f"{names[int(known.sum(axis=0).argmin())]}, and the hedge needs {LEAST_MOVES}; "
            "start the run later, or add earlier data"
        )
    complete: Floats = moves[known.all(axis=1)]
    return complete
