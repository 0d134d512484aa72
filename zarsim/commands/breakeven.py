"""``zarsim breakeven``."""

from typing import Annotated

import numpy as np
import typer

from instruments.arrays import DAYS_IN_YEAR
from instruments.inflation import Outlook
from instruments.inflation.outlook import nominal_curve as nominal_curve_of
from instruments.inflation.real_rates import real_curve
from zarsim.terminal.curves import Tenors, read_tenors
from zarsim.terminal.inflation import NominalCurve, with_curves
from zarsim.terminal.markets import Day, Files, caveats, market_on
from zarsim.terminal.tables import AsJson, show


def command(
    files: Files,
    day: Day,
    tenors: Tenors = None,
    method: Annotated[str | None, typer.Option(help="The real curve's; raw by default.")] = None,
    nominal_curve: NominalCurve = None,
    as_json: AsJson = False,
) -> None:
    """One day's real zero curve, breakevens and forward CPI. Rates are continuous, in percent."""
    market = with_curves(market_on(day, files), method=method, nominal_curve=nominal_curve)
    outlook, maturities = Outlook.of(market), real_curve(market).fit.maturities()[0]
    terms = read_tenors(tenors) if tenors else np.sort(maturities[maturities > 0])
    real_curve(market).quotes(np.zeros(1), terms.max()).required()
    days = np.maximum(np.rint(terms * DAYS_IN_YEAR), 1).astype(np.int64)
    terms, dates = days / DAYS_IN_YEAR, market.days + days
    reached = [nominal_curve_of(market).quotes(np.zeros(1), term).values[0] for term in terms]
    columns = {
        "date": dates,
        "years": terms,
        "real": 100 * outlook.real.zero(terms)[0],
        # The nominal curve may stop short of the longest linker, which leaves these undefined.
        "nominal": 100 * outlook.nominal.zero(terms)[0] + reached,
        "breakeven": 100 * outlook.breakeven(terms)[0] + reached,
        "forward_cpi": outlook.forward_cpi(dates)[0] + reached,
    }
    cpi = outlook.cpi
    figures = {
        "date": day,
        "reference_cpi": cpi.index.reference(day),
        "last_published": str(cpi.latest[0]),
        "fixed_until": cpi.known_until[0],
        "fixed_cpi": cpi.index.reference(cpi.known_until[0]),
        **caveats(market),
        "nodes": [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ],
    }
    show(figures, as_json)
