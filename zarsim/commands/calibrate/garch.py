"""``zarsim calibrate garch``."""

import math
from typing import Any

from instruments.errors import InputError
from instruments.volatility.estimators import log_likelihood
from instruments.volatility.garch import LEAST_RETURNS, Garch
from instruments.volatility.returns import returns_of
from zarsim.terminal.markets import End, Start
from zarsim.terminal.shares import Actions, DataFiles, SeriesName, about_the_data, past_market
from zarsim.terminal.tables import AsJson, show


def command(
    files: DataFiles,
    series: SeriesName = None,
    actions: Actions = None,
    start: Start = None,
    end: End = None,
    as_json: AsJson = False,
) -> None:
    """GARCH(1,1) by maximum likelihood: the latest and the long-run volatility, in percent."""
    market, (code,) = past_market(files, [series], start, end, actions)
    returns = returns_of(market, [code]).values[0]
    if len(returns) < LEAST_RETURNS:
        raise InputError(f"GARCH needs {LEAST_RETURNS} returns, and {code} has {len(returns)}")
    model = Garch.fit(returns)
    if model is None:
        raise InputError(f"GARCH does not converge on {code}; try other days, or calibrate ewma")
    variance = model.variance(returns)
    figures: dict[str, Any] = {"series": code, "date": market.dates[0]}
    figures |= {"sigma": 100 * math.sqrt(variance[-1]), "long_run": 100 * model.long_run}
    figures |= {"omega": 100**2 * model.omega, "alpha": model.alpha, "beta": model.beta}
    figures |= {"persistence": model.persistence, "observations": len(returns)}
    figures["log_likelihood"] = log_likelihood(returns, variance)
    show(figures | about_the_data(market, code), as_json)
