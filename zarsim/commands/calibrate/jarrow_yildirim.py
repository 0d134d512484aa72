"""``zarsim calibrate jarrow-yildirim``."""

from typing import Annotated, Any

import typer

from instruments.inflation.estimation import estimate_over
from zarsim.terminal.curves import Tenors, read_tenors
from zarsim.terminal.inflation import NominalCurve, with_curves, within_real_rates
from zarsim.terminal.markets import End, Files, Start, caveats, market_between
from zarsim.terminal.tables import AsJson, show


def command(
    files: Files,
    series: Annotated[
        str, typer.Option(help="The quotes of either curve, such as R202,R186; by default all.")
    ] = "",
    start: Start = None,
    end: End = None,
    tenors: Tenors = None,
    nominal_curve: NominalCurve = None,
    as_json: AsJson = False,
) -> None:
    """The keys of a scenario's jarrow_yildirim table, from nominal yields, real yields and CPI."""
    market = within_real_rates(market_between(files, start, end), start, end)
    market = with_curves(market, series, nominal_curve=nominal_curve)
    found = estimate_over(market, read_tenors(tenors) if tenors else None)
    figures: dict[str, Any] = _in_percent(vars(found.model))
    figures |= {
        "start": market.dates[0],
        "end": market.dates[-1],
        "observations": found.days,
        "months": found.months,
        "seasons_removed": found.seasonal,
        "nominal_miss": 100 * found.nominal.miss,
        "real_miss": 100 * found.real.miss,
        **caveats(market),
        "standard_errors": [
            {"parameter": name, "error": error} for name, error in _in_percent(found.errors).items()
        ],
        "bond_volatilities": [
            {
                "years": years,
                "nominal": 100 * found.nominal.observed[at],
                "nominal_fitted": 100 * found.nominal.fitted[at],
                "real": 100 * found.real.observed[at],
                "real_fitted": 100 * found.real.fitted[at],
            }
            for at, years in enumerate(found.nominal.tenors)
        ],
    }
    show(figures, as_json)


def _in_percent(figures: dict[str, float]) -> dict[str, float]:
    return {name: 100 * value if "sigma" in name else value for name, value in figures.items()}
