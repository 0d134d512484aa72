"""``zarsim calibrate pca``."""

from datetime import date
from typing import Annotated

import numpy as np
import typer

from instruments.curves import principal_components
from instruments.errors import InputError
from instruments.marks import Source
from zarsim.commands.curve import Codes, Files, Method, Name, chosen_curve, labels, market_of
from zarsim.terminal import AsJson, date_option, show

_TENORS = (0.25, 0.5, 0.75, 1, 2, 3, 5, 7, 10, 15, 20, 25, 30)


def command(
    files: Files,
    name: Name = None,
    method: Method = None,
    codes: Codes = None,
    tenors: Annotated[
        str | None, typer.Option(help="Years, such as 2,5,10; by default, all the quotes span.")
    ] = None,
    factors: int = 3,
    start: Annotated[date | None, date_option("--start", "The first day to use.")] = None,
    end: Annotated[date | None, date_option("--end", "The last day to use.")] = None,
    as_json: AsJson = False,
) -> None:
    """The principal components of a curve's daily moves in zero rates."""
    market = market_of(files, start, end)
    if not len(market.days):
        raise InputError("there are no business days from --start to --end")
    named = chosen_curve(market, name, codes, method=method)
    built = named.source != Source.MISSING
    if not built.any():
        raise InputError(named.why(0))
    reach = named.longest + 0.05  # a quote's dates may fall a few days short of its tenor
    shortest = np.median(np.nanmin(named.fit.maturities()[built], axis=1)) - 0.05
    spanned = [tenor for tenor in _TENORS if shortest <= tenor <= np.median(reach[built])]
    years = _years(tenors) if tenors else spanned
    used = built & (reach >= max(years, default=0))
    if not used.any():
        raise InputError(f"the curve's quotes never reach {max(years):g} years; shorten --tenors")
    found = principal_components(np.where(used[:, None], named.curve.zero(years), np.nan), factors)
    figures = {
        "curve": named.settings.name,
        "method": named.settings.method,
        "data": labels(market, named),
        "start": market.days[used][0],
        "end": market.days[used][-1],
        "days": used.sum(),
        "days_left_out": (~used).sum(),
        "factors": [
            {"factor": number + 1, "sigma": 100 * sigma, "explained": 100 * found.explained[number]}
            for number, sigma in enumerate(found.volatilities)
        ],
        "loadings": [
            {"years": f"{tenor:g}" if not as_json else tenor}
            | {f"factor_{number + 1}": loading for number, loading in enumerate(loadings)}
            for tenor, loadings in zip(years, found.loadings.T, strict=True)
        ],
    }
    show({key: value for key, value in figures.items() if key != "data" or value}, as_json)


def _years(text: str) -> list[float]:
    try:
        years = sorted({float(word) for word in text.replace(",", " ").split()})
    except ValueError:
        years = []
    if not years or not all(0 < tenor <= 100 for tenor in years):
        raise InputError(f"--tenors is {text}; give years above zero, such as 2,5,10")
    return years
