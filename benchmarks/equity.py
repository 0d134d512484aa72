"""The speed of a BEE valuation and of a large book of shares, each beside a peer.

    python benchmarks/equity.py

The targets: the ten-year deal of West 12.3 to a standard error of 0.001 in under half a second;
100 shares for 20 years, rebalanced monthly, in under three seconds and 500 MB. Times are CPU
seconds, with the libraries already loaded.
"""

from datetime import date, timedelta
from functools import partial

import numpy as np
from measuring import least_times, process_megabytes

from instruments.equity import BeeDeal, DealDividend, Dividend, Share, Split, Tranche
from market_replay import History, Series
from strategies import TargetWeights
from zarsim import Calendar, Execution, Funding, backtest

ERROR = 0.001
CAPITAL = 1_000_000_000
CASH = {0.5: 0.02, 0.9: 0.01, 1.5: 0.02}
YIELDS = {1.9: 0.01, 2.5: 0.02}
DEAL = BeeDeal(
    spot=1,
    years=10,
    volatility=0.3,
    rate=0.1,
    early_repayment=False,
    tranche=(Tranche(debt=0.95, rate=0.1, compounding="continuous"),),
    dividend=(
        *(DealDividend(years, amount) for years, amount in CASH.items()),
        *(DealDividend(years, 0, part, repeats=True) for years, part in YIELDS.items()),
    ),
)


def plain_monte_carlo(paths):
    """The same deal in NumPy with pseudo-random numbers: its value and standard error."""
    parts = {years + n: part for years, part in YIELDS.items() for n in range(9) if years + n < 10}
    random, price, debt, now = np.random.default_rng(0), 1.0, 0.95, 0.0
    for years in sorted([*CASH, *parts, 10]):
        step, now = years - now, years
        price = price * np.exp(random.normal(0.055 * step, 0.3 * step**0.5, paths))
        dividend = CASH.get(years, 0) + parts.get(years, 0) * price
        price, debt = price - dividend, debt * np.exp(0.1 * step) - dividend
    values = np.maximum(price - debt, 0) * np.exp(-1)
    return values.mean(), values.std() / paths**0.5


def time_the_deal():
    def sobol(paths):
        found = DEAL.value(paths)
        return found.value, found.standard_error

    print(f"The ten-year BEE deal, to a standard error of {ERROR}")
    jobs = {}
    for name, method in (("zarsim", sobol), ("plain Monte Carlo", plain_monte_carlo)):
        paths = next(2**n for n in range(10, 21) if method(2**n)[1] <= ERROR)
        jobs[name] = partial(method, paths)
    times = least_times(jobs, 5)
    for name, job in jobs.items():
        value, error = job()
        ratio = times["plain Monte Carlo"] / times[name]
        figures = f"{value:.4f} ± {error:.4f}, {job.args[0]:,} paths"
        print(f"  {name:18}{times[name]:7.3f} s  {ratio:5.1f} x  {figures}")


def share_market(count, years):
    """Each share pays twice a year, and splits once."""
    days = Calendar().business_days(date(2004, 1, 5), date(2004 + years, 1, 4))
    random, series, shares = np.random.default_rng(1), {}, []
    market = random.normal(0.0004, 0.011, len(days))
    for number in range(count):
        closes = 100 * np.exp(np.cumsum(market + random.normal(0, 0.012, len(days))))
        split, dividends = int(random.integers(100, len(days) - 100)), []
        closes[split + 1 :] /= 2
        for row in range(10 + number, len(days) - 1, 125):
            last = days[row].item()
            dividends.append(Dividend(last, last + timedelta(6), round(0.015 * closes[row], 4)))
            closes[row + 1 :] *= 0.985
        code = f"S{number:03}"
        series[code] = Series(days, closes.round(2), label="synthetic")
        shares.append(Share(code, dividend=dividends, split=[Split(days[split].item(), 2)]))
    return History(series), shares


def with_zarsim(history, shares):
    """Every trade settles and is taxed, and every dividend and split is journalled."""
    strategy = TargetWeights(weights=dict.fromkeys(history, 0.97 / len(shares)), every=21)
    settings = [Funding(cash_rate=0.07), Execution(fill="same_close")]
    return backtest(history, strategy, capital=CAPITAL, instruments=shares, settings=settings)


def time_the_book():
    history, shares = share_market(100, 20)
    trades = len(with_zarsim(history, shares).trades)
    memory = process_megabytes()

    import pandas as pd
    from peers import with_bt

    days = pd.DatetimeIndex(history["S000"].days.astype("datetime64[ns]"))
    prices = pd.DataFrame({code: series.values for code, series in history.items()}, days)
    jobs = {
        "zarsim": partial(with_zarsim, history, shares),
        "bt": partial(with_bt, prices, dict.fromkeys(history, 0.0097), 21),
    }
    times = least_times(jobs, 3)
    print(f"100 shares for 20 years, rebalanced monthly: {trades:,} trades")
    for name, seconds in times.items():
        print(f"  {name:18}{seconds:7.3f} s  {times['bt'] / seconds:5.1f} x")
    print(f"  zarsim's process peaked at {memory:.0f} MB. bt has no settlement, tax or dividends.")


if __name__ == "__main__":
    time_the_book()  # first, so that the peak memory is its own
    time_the_deal()
