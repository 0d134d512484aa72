"""The volatility at which a formula marks an option on each day, from the best source there is."""

from typing import TYPE_CHECKING

import numpy as np

from instruments.arrays import Floats
from instruments.errors import InputError
from instruments.marks import Quotes, Source
from instruments.models.recalibration import past_volatility, periods, too_little_history
from instruments.options.quoted import either
from instruments.options.settings import volatility_fault

if TYPE_CHECKING:
    from instruments.otc_options.valuation import Valuation


def formula_volatility(valuation: "Valuation") -> Quotes:
    """Implied by a premium, or quoted; failing those, the table's own or that of history."""
    option, market, settings = valuation.option, valuation.market, valuation.settings
    found = _implied_by_premiums(valuation)
    if valuation.formula == "normal":
        found = either(found, _series(valuation, f"{option.code}:normal_vol", least=1e-4))
    quoted = either(
        *(_series(valuation, f"{code}:vol") for code in (option.code, option.underlying))
    )
    if settings and settings.benchmark:
        converted = option.converted_volatility(market, settings.benchmark, valuation.rows)
        quoted = either(quoted, converted) if converted else quoted
    found = either(found, _in_own_terms(valuation, quoted))

    def why(row: int) -> str:
        if settings:
            return too_little_history(settings, option.underlying, market, row)
        return (
            f"{option.code} has no premium or volatility on {market.dates[row]}; add a series"
            f" {option.code}:vol or {option.underlying}:vol, or a [[model]] table such as"
            ' use = "black" or use = "hull_white"'
        )

    return found.filled(_modelled(valuation, found.values), why)


def _series(valuation: "Valuation", name: str, least: float = 0.001) -> Quotes:
    quotes = valuation.market.quotes(name, rate=True)
    for row in np.flatnonzero((quotes.values < least) | (quotes.values > 3))[:1].tolist():
        what = f"{name} on {valuation.market.dates[row]}"
        raise InputError(volatility_fault(what, quotes.values[row], least))
    return quotes


def _implied_by_premiums(valuation: "Valuation") -> Quotes:
    """The underlying moves on, so what is carried forward is the volatility and not the premium."""
    given, count = valuation.premiums, len(valuation.market.days)
    implied = valuation.implied(valuation.stated)
    latest = np.maximum.accumulate(np.where(given.source == Source.QUOTED, np.arange(count), 0))
    return Quotes(
        np.where(np.isnan(given.values), np.nan, implied[latest]), given.source, given.why
    )


def _in_own_terms(valuation: "Valuation", black: Quotes) -> Quotes:
    """The volatility at which this formula gives the premium that Black's does."""
    if valuation.formula == "black":
        return black
    premiums = np.full(len(black.values), np.nan)
    rows = valuation.rows[~np.isnan(black.values[valuation.rows])]
    if len(rows):
        premiums[rows] = valuation.snapshot(rows).by_formula("black", black.values[rows])
    return Quotes(valuation.implied(premiums), black.source, black.why)


def _modelled(valuation: "Valuation", known: Floats) -> Floats:
    option, market, settings = valuation.option, valuation.market, valuation.settings
    values, rows = np.full(len(known), np.nan), valuation.rows[np.isnan(known[valuation.rows])]
    if settings is None or not len(rows):
        return values
    how = "at the volatility given"
    if settings.volatility is None:
        how = f"at the volatility of the last {settings.window} days, read every {settings.every}"
        values[rows] = valuation.snapshot(rows).per_rate_volatility(valuation.formula)
        for first, served in periods(settings, rows):
            values[rows[served]] *= past_volatility(
                option.past_rates(market, first, settings.window)
            )
    else:
        values[rows] = settings.volatility
    market.note(
        f"Model {settings.name} is the {settings.use} formula, {how}, where none is quoted."
    )
    return values
