"""``zarsim calibrate ewma``."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
import typer

from instruments.volatility import Alpha, Beta, Correlation, Covariance, HistoricVolatility
from instruments.volatility.estimators import ewma, log_likelihood
from instruments.volatility.returns import returns_of
from market_replay.view import View
from zarsim.terminal.markets import End, Start
from zarsim.terminal.shares import Actions, DataFiles, SeriesName, about_the_data, past_market
from zarsim.terminal.tables import AsJson, show


def command(
    files: DataFiles,
    series: SeriesName = None,
    decay: Annotated[float, typer.Option(help="A day's weight relative to the next's.")] = 0.94,
    window: Annotated[int, typer.Option(help="Returns in the windowed volatility.")] = 90,
    against: Annotated[str | None, typer.Option(help="A series for beta, such as TOP40.")] = None,
    actions: Actions = None,
    start: Start = None,
    end: End = None,
    as_json: AsJson = False,
) -> None:
    """The latest EWMA volatility in percent, beside the windowed and the unweighted."""
    names = [series, against] if against else [series]
    market, (code, *other) = past_market(files, names, start, end, actions)
    view, study = View(market, lambda: 0), HistoricVolatility(code, decay=decay, window=window)
    figures: dict[str, Any] = {"series": code, "date": market.dates[0]}
    figures |= {"sigma": 100 * view.study(study), "decay": decay}
    figures["windowed"] = 100 * replace(study, method="window").over(market)[0]
    figures["unweighted"] = 100 * replace(study, method="unweighted").over(market)[0]
    returns = returns_of(market, [code]).values[0]
    figures["observations"] = len(returns)
    figures["log_likelihood"] = log_likelihood(returns, ewma(np.square(returns), decay))
    for index in other:
        figures |= {"against": index, "beta": view.study(Beta(code, index, decay))}
        figures["alpha"] = 100 * view.study(Alpha(code, index, decay))
        figures["correlation"] = view.study(Correlation(code, index, decay))
        figures["covariance"] = view.study(Covariance(code, index, decay))
    show(figures | about_the_data(market, code), as_json)
