"""The work that the simulator's benchmarks share: a book of bonds kept at equal weights."""

from datetime import date

from market_replay import synthetic_market
from strategies import TargetWeights
from zarsim import Bond, Calendar, Execution, Funding, backtest

START = date(1981, 1, 5)
CAPITAL = 1_000_000_000
INVESTED = 0.95


def bonds(count):
    """Bonds that outlive any run, with coupon dates spread through the year."""
    return [
        Bond(f"R{3000 + n}", 0.07 + 0.0025 * (n % 12), date(2091 + n % 10, 1 + n % 12, 15))
        for n in range(count)
    ]


def market(book, days):
    return synthetic_market(START, Calendar().add_business_days(START, days - 1), book)


def weights(book):
    return {bond.code: INVESTED / len(book) for bond in book}


def simulate(history, book, every):
    """Every trade settles at t+3 and is journalled; coupons and interest are paid."""
    strategy = TargetWeights(weights=weights(book), every=every)
    settings = [Funding(cash_rate="REPO"), Execution(fill="same_close")]
    result = backtest(history, strategy, capital=CAPITAL, instruments=book, settings=settings)
    assert result.final_nav > 0
    return result
