"""``zarsim calibrate prime``."""

from dataclasses import asdict

from instruments.rates.prime import fit_prime
from zarsim.terminal.markets import End, Files, labels, market_between
from zarsim.terminal.tables import AsJson, show


def command(
    files: Files,
    end: End = None,
    as_json: AsJson = False,
) -> None:
    """Prime as a straight line in JIBAR: the intercept in percent, the slope, and the fit."""
    market = market_between(files, None, end)
    fit = fit_prime(market, end or market.dates[-1])
    show(asdict(fit) | {"intercept": 100 * fit.intercept} | labels(market), as_json)
