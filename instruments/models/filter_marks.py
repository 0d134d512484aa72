"""The filter in a run: its yield for any bond on each day, and marks for those with no quote."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from instruments.arrays import Floats, as_days
from instruments.bonds import Bond
from instruments.bonds.formula import YIELD_DECIMALS
from instruments.conventions import round_half_away
from instruments.curves import Curve
from instruments.curves.named import named_curve
from instruments.curves.quotes import bond_pillar
from instruments.errors import InputError
from instruments.instrument import Instrument
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.models.kalman import project
from instruments.models.recalibration import Recalibration, liquid_bonds
from instruments.models.settings import ModelSettings
from instruments.models.state_space import StateSpaceModel


@dataclass(frozen=True, eq=False)
class FairYields:
    """A bond's yield on the projected prices, for each of a market's days; NaN if there is none.

    The filter starts afresh from the day's curve at each calibration.
    """

    level: Floats
    linked: Floats
    """The same moves, without the jumps at those restarts."""
    why: Callable[[int], str]


def fair_yields(settings: ModelSettings, market: Market, bond: Bond) -> FairYields:
    return market.keep(("fair yields", settings, bond.code), lambda: _fair(settings, market, bond))


def mark_by_filter(
    settings: ModelSettings, bond: Instrument, market: Market, quotes: Quotes
) -> Quotes:
    """Fill each gap with the bond's last quote, moved as the filter's yield has moved since."""
    if type(bond) is not Bond or not settings.names(bond.code, market, by_default=False):
        return quotes
    if not (np.isnan(quotes.values) & (bond.settles(market) < as_days(bond.maturity))).any():
        return quotes
    days, _ = market.observations(bond.code, rate=True)
    days = days[(days <= market.days[0]) & market.calendar.is_business_day(days)]
    lead = (
        int(np.busday_count(days[-1], market.days[0], busdaycal=market.calendar.busdays))
        if len(days)
        else 0
    )
    past = market.earlier(lead) if lead else market
    fair, own = fair_yields(settings, past, bond), past.quotes(bond.code, rate=True)
    last = np.maximum.accumulate(
        np.where(own.source == Source.QUOTED, np.arange(len(past.days)), -1)
    )
    moved = own.values[last] + fair.linked - fair.linked[last]
    breaks = np.cumsum(np.isnan(fair.level))
    moved[breaks != breaks[last]] = np.nan
    yields = np.where(last < 0, fair.level, moved)[lead:]
    for note in past.notes if lead else ():
        market.note(note)
    if (last < 0).any():
        market.note(f"Until it is first quoted, {bond.code} is marked at the filter's own yield.")

    def why(row: int) -> str:
        since = int(last[row + lead]) if last[row + lead] >= 0 else row + lead
        failed = since + int(np.isnan(fair.level[since:]).argmax())
        cause = fair.why(failed)
        return f"{bond.code} has no quote on {market.dates[row]}, nor a modelled mark: {cause}"

    return quotes.filled(round_half_away(yields, YIELD_DECIMALS), why)


def _fair(settings: ModelSettings, market: Market, bond: Bond) -> FairYields:
    count = len(market.days)
    level, linked = np.full((2, count), np.nan)
    faults, watched = {}, [market.quotes(code, rate=True) for code in settings.liquid]
    if not watched:
        raise InputError(f"model {settings.name} needs liquid bonds if it is to price {bond.code}")
    blind = np.isnan(np.fmax.reduce([quotes.values for quotes in watched]))
    for first in range(0, count, settings.every):
        curve = market.keep(
            ("projected", settings, first), partial(_projected, settings, market, first)
        )
        if isinstance(curve, str):
            faults[first] = curve
            continue
        rows = slice(first, first + len(curve))
        flows = bond_pillar(bond, curve.days, np.zeros(len(curve)), market.calendar)
        factors = curve.discount(flows.years)
        all_in = (flows.amounts[:, 1:] * factors[:, 1:]).cumsum(axis=1)[:, -1] / factors[:, 0]
        yields = bond.period(bond.settles(market)[rows]).solve(all_in)
        yields[blind[rows]] = np.nan
        linked[rows] = yields + np.nan_to_num(linked[first] - yields[0])
        level[rows] = yields

    def why(row: int) -> str:
        if blind[row]:
            return watched[-1].why(row)
        return faults.get(row - row % settings.every, f"{bond.code} has matured")

    return FairYields(level, linked, why)


def _projected(settings: ModelSettings, market: Market, first: int) -> Curve | str:
    """From one calibration to the day of the next, both included."""
    rows, schedule = (
        slice(first, first + settings.every + 1),
        Recalibration.of(settings, market, "bond"),
    )
    named, days = named_curve(market, schedule.curve_name), market.days[rows]
    try:
        model, bonds = schedule.required(first), liquid_bonds(settings, market, first)
        assert isinstance(model, StateSpaceModel)
        if not bonds:
            raise InputError(f"model {settings.name} has no liquid bond to watch on {days[0]}")
        if named.source[first] == Source.MISSING:
            raise InputError(named.why(first))
        quotes = [market.quotes(bond.code, rate=True) for bond in bonds]
        # A stale quote would tell the filter that the bond had not moved.
        fresh = [np.where(q.source == Source.QUOTED, q.values, np.nan)[rows] for q in quotes]
        pairs = zip(bonds, fresh, strict=True)
        pillars = [bond_pillar(bond, days, yields, market.calendar) for bond, yields in pairs]
        return project(model, named.curve.rows(first), days, pillars).curve
    except InputError as error:
        return str(error)
