"""``zarsim calibrate pca``."""

from typing import Annotated

import numpy as np
import typer

from instruments.curves import principal_components
from instruments.curves.components import spanned
from instruments.errors import InputError
from zarsim.terminal.curves import Codes, CurveName, Method, Tenors, chosen_curve, read_tenors
from zarsim.terminal.markets import End, Files, Start, labels, market_between
from zarsim.terminal.tables import AsJson, show


def command(
    files: Files,
    name: CurveName = None,
    method: Method = None,
    codes: Codes = None,
    tenors: Tenors = None,
    factors: Annotated[int, typer.Option(help="How many components.")] = 3,
    start: Start = None,
    end: End = None,
    as_json: AsJson = False,
) -> None:
    """The principal components of a curve's daily moves in zero rates."""
    market = market_between(files, start, end)
    named = chosen_curve(market, name, codes, method=method)
    years, used = spanned(named, read_tenors(tenors) if tenors else None)
    if not used.any():
        raise InputError(f"the curve's quotes never reach {max(years):g} years; shorten --tenors")
    found = principal_components(np.where(used[:, None], named.curve.zero(years), np.nan), factors)
    figures = {
        "curve": named.settings.name,
        "method": named.settings.method,
        **labels(market, (pillar.code for pillar in named.fit.pillars)),
        "start": market.days[used][0],
        "end": market.days[used][-1],
        "observations": used.sum(),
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
    show(figures, as_json)
