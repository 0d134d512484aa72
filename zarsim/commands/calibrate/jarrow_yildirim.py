"""``zarsim calibrate jarrow-yildirim``."""

from datetime import date
from typing import Annotated, Any

import typer

from instruments.inflation.estimation import estimate_over
from zarsim import inflation_options as options
from zarsim.terminal import AsJson, date_option, show


def command(
    files: options.Files,
    series: Annotated[
        list[str] | None,
        typer.Option(help="The quotes of either curve, such as R202,R186,R209; by default all."),
    ] = None,
    start: Annotated[date | None, date_option("--start", "The first day to use.")] = None,
    end: Annotated[date | None, date_option("--end", "The last day to use.")] = None,
    tenor: Annotated[
        list[float] | None, typer.Option(help="A term in years at which volatility is fitted.")
    ] = None,
    nominal: options.Nominal = None,
    as_json: AsJson = False,
) -> None:
    """The keys of a scenario's jarrow_yildirim table, from nominal yields, real yields and CPI."""
    market = options.market_between(files, start, end, series or (), nominal=nominal)
    found = estimate_over(market, options.terms("--tenor", tenor) if tenor else None)
    figures: dict[str, Any] = _in_percent(vars(found.model))
    figures |= {
        "days": found.days,
        "months": found.months,
        "seasons_removed": found.seasonal,
        "nominal_miss": 100 * found.nominal.miss,
        "real_miss": 100 * found.real.miss,
        **options.caveats(market),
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
