"""A quoted premium is stressed at the volatility that it implies on the day."""

from datetime import date

import pytest

from instruments.equity import EquityOption
from market_replay.shocks import IndexMove, Parallel
from strategies import Hold
from zarsim import Bond, backtest

ql = pytest.importorskip("QuantLib")

BOND_PUT = "R2030-2023-06-15-P10.5"
R2030 = Bond("B", 0.08, date(2030, 1, 31))
# With no interest, and no coupon before the expiry, the forward price is the day's all-in price.
STRIKE = R2030.price(0.105, date(2023, 6, 21)).all_in
BEFORE = R2030.price(0.10, date(2023, 2, 10)).all_in
AFTER = R2030.price(0.11, date(2023, 2, 13)).all_in


@pytest.fixture
def next_mark(market, stressed):
    def mark(code, shock, **levels):
        put = EquityOption("PUT", "TOP40", date(2023, 6, 15), 45_000, call=False)
        held = Hold(positions={code: -1_000})
        book = backtest(market(**levels), held, capital=1e8, start="2023-02-03", instruments=[put])
        return stressed(book, shock).run("x").positions.set_index("date").quote["2023-02-08"]

    return mark


def put_a_day_later(premium, strike, before, after):
    deviation = ql.blackFormulaImpliedStdDev(ql.Option.Put, strike, before, premium)
    return ql.blackFormula(ql.Option.Put, strike, after, deviation * (127 / 128) ** 0.5)


def test_an_option_on_the_index(next_mark):
    marked = next_mark("PUT", IndexMove(by=-0.1), TOP40=50_000, PUT=600)
    assert marked == pytest.approx(put_a_day_later(600, 45_000, 50_000, 45_000), abs=0.01)


def test_an_option_on_a_bond(next_mark):
    marked = next_mark(BOND_PUT, Parallel(by=0.01), R2030=0.1, **{BOND_PUT: 2.5})
    assert marked == pytest.approx(put_a_day_later(2.5, STRIKE, BEFORE, AFTER), abs=0.001)


def test_a_premium_with_no_time_value_follows_its_intrinsic_value(next_mark):
    marked = next_mark(BOND_PUT, Parallel(by=0.01), R2030=0.1, **{BOND_PUT: 0.5})
    assert marked == pytest.approx(STRIKE - AFTER, abs=0.001)
