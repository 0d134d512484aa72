"""The volatility of any strike on each day: quoted, read off the day's surface, or modelled."""

import numpy as np

from instruments.arrays import Bools, Floats
from instruments.bonds.terms import BondTerms
from instruments.errors import InputError, suggestion
from instruments.future import Future
from instruments.market import Market
from instruments.marks import Quotes, Source
from instruments.options.estimate import LEAST_MOVES, fixed_volatility, modelled_volatility
from instruments.options.listing import base_contract, base_family
from instruments.options.quoted import QuotedExpiry
from instruments.options.settings import Volatility, VolatilityModel
from instruments.options.smile import skewed
from instruments.options.surface import VolatilitySurface


def at_the_money(future: Future, market: Market) -> Quotes:
    expiry = QuotedExpiry.of(base_contract(future, market), market)
    return market.keep(("at the money", expiry.future.code), lambda: _at_the_money(expiry))


def at_strike(future: Future, strike: float, market: Market, wanted: Bools) -> Quotes:
    """The volatility of a strike (a price) with no quote of its own, on the `wanted` days."""
    expiry = QuotedExpiry.of(base_contract(future, market), market)
    level = at_the_money(future, market)
    values = skewed(level.values, strike / expiry.price, expiry.skew, expiry.smile)
    source = level.source.copy()
    for row in np.flatnonzero(wanted & _on_surface(expiry)).tolist():
        values[row], source[row] = _interpolated(expiry, strike, row), Source.MODELLED
    return Quotes(values, source, level.why)


def note_assumptions(future: Future, market: Market, row: int, *, modelled: bool) -> None:
    """Report the arbitrage in a day's surface, and the model behind an option marked by one."""
    expiry = QuotedExpiry.of(base_contract(future, market), market)
    family, level = expiry.future.family, float(at_the_money(future, market).values[row])
    if modelled and np.isnan(expiry.at_the_money.values[row]) and not _on_surface(expiry)[row]:
        market.note(f"Volatility of {family} options is modelled: {_model(expiry)[1]}.")

    def check() -> None:
        smiles = {e.future: e.smile_on(row) for e in expiry.neighbours if e.has_smile[row]}
        bent = expiry.skew[row] != 0 or expiry.smile[row] != 0
        if expiry.future not in smiles and bent and level > 0 and expiry.years[row] > 0:
            smiles[expiry.future] = expiry.skewed_on(row, level)
        if smiles:
            for finding in VolatilitySurface(smiles.values(), check=False).arbitrage():
                market.note(f"{family} volatility on {market.dates[row]} allows {finding}.")

    market.keep(("arbitrage", expiry.future.code), check)


def _at_the_money(expiry: QuotedExpiry) -> Quotes:
    market, future, quoted = expiry.market, expiry.future, expiry.at_the_money
    market.keep("volatility keys", lambda: _check_keys(market))
    values = np.full(len(market.days), np.nan)
    for row in np.flatnonzero(np.isnan(quoted.values) & _on_surface(expiry)).tolist():
        values[row] = _interpolated(expiry, float(expiry.price[row]), row)
    given = quoted.filled(values)
    missing = np.isnan(given.values) & (expiry.years > 0)
    if not missing.any():
        return given
    # As with a future, a model stands in until the data first quotes, but never unasked after.
    asked = market.setting(Volatility).model_gaps or bool(market.settings_of(VolatilityModel))
    asked = asked or fixed_volatility(future, market) is not None
    use = missing & (asked | ~np.logical_or.accumulate(~np.isnan(given.values)))

    def why(row: int) -> str:
        remedy = f"at_the_money = {{ {future.family} = 20 }} under [volatility]"
        if use[row]:
            return (
                f"options on {future.code} have no volatility on {market.dates[row]}, and there "
                f"are not {LEAST_MOVES} earlier days to estimate it from; add a series "
                f"{future.code}:vol or {future.family}:vol, or set {remedy}"
            )
        return (
            f"the quoted volatility of options on {future.code} has lapsed by {market.dates[row]}; "
            f"add the data, raise stale_days, or set model_gaps = true or {remedy}"
        )

    return given.filled(np.where(use, _model(expiry)[0], np.nan), why)


def _model(expiry: QuotedExpiry) -> tuple[Floats, str]:
    market, future = expiry.market, expiry.future
    return market.keep(("modelled vol", future.code), lambda: modelled_volatility(future, market))


def _on_surface(expiry: QuotedExpiry) -> Bools:
    """The days with quotes to interpolate: this expiry's strikes, or failing all, others'."""

    def find() -> Bools:
        others = np.zeros(len(expiry.years), dtype=bool)
        for neighbour in expiry.neighbours:
            others |= neighbour.has_smile
        usable = expiry.has_strikes | (others & np.isnan(expiry.at_the_money.values))
        return usable & (expiry.years > 0) & (expiry.price > 0)

    return expiry.market.keep(("on surface", expiry.future.code), find)


def _interpolated(expiry: QuotedExpiry, strike: float, row: int) -> float:
    if expiry.has_strikes[row]:
        return float(expiry.smile_on(row).volatility(strike))
    years, price = float(expiry.years[row]), float(expiry.price[row])
    return float(expiry.surface_on(row).volatility(years, strike, price))


def _check_keys(market: Market) -> None:
    settings = market.setting(Volatility)
    for table in ("at_the_money", "skew", "smile"):
        for name in getattr(settings, table):
            check_contract_name(f"{table} under [volatility]", name, market)
            family = name.partition("-")[0]
            if base_family(family) != family:
                raise InputError(
                    f"{table} under [volatility] names {name}, which takes the volatility of "
                    f"{base_family(family)}; name that"
                )


def check_contract_name(where: str, name: str, market: Market) -> None:
    """Refuse a key of a table that is neither a future nor a family of futures."""
    # A bond keeps its futures' name after the last of them has closed out.
    if not (isinstance(market.find(name), Future | BondTerms) or market.has_futures(name)):
        hint = suggestion(name, ["ALSI", "ALMI", "JIBAR", *market.names])
        raise InputError(
            f"{where} names {name}, which is neither a future nor a family of futures{hint}"
        )
