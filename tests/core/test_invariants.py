"""Properties of random books of bonds, carries and futures."""

import os
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from market_replay import synthetic_market, write_history
from strategies import BetaHedge, Dv01Hedge, TargetWeights
from tests.core.support import market, scrip
from zarsim import Calendar, Execution, Funding, Strategy, backtest

START, END = date(2022, 11, 21), date(2023, 4, 14)
BONDS = ["R186", "R2023", "R2030", "R2032"]  # four coupon dates and a redemption
HISTORY = synthetic_market(date(2022, 6, 1), END, BONDS, seed=5)
DAYS = len(Calendar().business_days(START, END))


def deals(kinds):
    deal = st.tuples(
        st.integers(0, DAYS - 1),
        st.sampled_from(kinds),
        st.sampled_from(BONDS),
        st.integers(-5_000_000, 5_000_000),
        st.integers(0, 12),
    )
    return st.lists(deal, min_size=3, max_size=12)


ANY_DEALS = deals(["order", "dated", "carry", "future"])


class Dealer(Strategy):
    deals: list

    def on_close(self, desk):
        for when, kind, bond, nominal, days in self.deals:
            if when != desk.day:
                continue
            later = desk.market.calendar.add_business_days(desk.today, days + 3 * (kind == "carry"))
            if kind == "future":
                desk.order(desk.market.front("ALSI", 1), nominal // 500_000)
            elif later + timedelta(7) > desk.last_trade(bond):
                continue
            elif kind == "order":
                desk.order(bond, nominal)
            elif kind == "dated":
                desk.book_trade(bond, nominal, settle=later)
            else:
                desk.carry(bond, nominal, later)


def run(history, first, second, end=END, fund_longs=False):
    funding = Funding(cash_rate="REPO", overdraft_rate=0.12, credit_line=3e6, fund_longs=fund_longs)
    books = (
        Dealer(deals=first),
        Dealer(deals=second),
        TargetWeights(weights={"R2032": 0.3}, every=15),
    )
    hedges = Dv01Hedge(instrument="R186", ratio=0.5, every=7), BetaHedge(beta=0.2, every=9)
    costs = Execution(spread_bp=2, fee_bp=0.5)
    return backtest(
        history, *books, *hedges, capital=10**7, start=START, end=end, settings=[funding, costs]
    )


def cents(amounts):
    return (amounts * 100).round().astype("int64")


@settings(max_examples=20)
@given(ANY_DEALS, ANY_DEALS, st.booleans())
def test_the_journal_rebuilds_every_days_cash_value_and_scrip(first, second, fund_longs):
    result = run(HISTORY, first, second, fund_longs=fund_longs)
    daily, journal = result.daily, result.journal

    def running(amounts, dates):
        return amounts.groupby(dates).sum().reindex(daily.index, fill_value=0).cumsum()

    def balance(*accounts):
        sign = journal.debit.isin(accounts).astype(int) - journal.credit.isin(accounts).astype(int)
        return running(cents(journal.amount) * sign, journal.date)

    owed = balance("settlements_due", "income_due", "variation_margin_due", "interest_due")
    assert (balance("cash") == cents(daily.cash)).all()
    assert (
        balance("cash", "margin_deposit") + owed + cents(daily.positions) == cents(daily.nav)
    ).all()
    assert (
        10**9 + running(cents(result.cashflows.amount), result.cashflows.date) == cents(daily.cash)
    ).all()
    assert (
        10**9 + running(cents(result.attribution.amount), result.attribution.date)
        == cents(daily.nav)
    ).all()

    last = result.positions[(result.positions.date == daily.index[-1])]
    positions = last[last.instrument.isin(BONDS)].groupby("instrument").quantity.sum()
    unsettled = result.pending.groupby("instrument").quantity.sum()
    settled = positions.sub(unsettled, fill_value=0)
    assert settled[settled != 0].to_dict() == scrip(result)
    assert (
        cents(result.pending.amount).sum()
        == (owed + cents(daily.margin_deposit - daily.initial_margin)).iloc[-1]
    )


@given(ANY_DEALS, ANY_DEALS)
def test_value_never_moves_when_yields_and_rates_are_zero(first, second):
    """Then a bond is worth the sum of its flows, so any change in value is a jump."""
    flat = market(str(START), str(END), TOP40=50_000, **dict.fromkeys(BONDS, 0.0))
    result = backtest(flat, Dealer(deals=first), Dealer(deals=second), capital=10**8)
    # Clean price and accrued interest are rounded apart: 0.00001 in R100, on each price.
    rounding = 2e-7 * sum(abs(deal[3]) for deal in first + second) + 0.1
    assert result.daily.nav.diff().abs().max() <= 2 * rounding


@settings(max_examples=15)
@given(ANY_DEALS, ANY_DEALS, st.integers(0, DAYS - 1), st.booleans())
def test_cutting_the_data_changes_no_earlier_day(first, second, row, fund_longs):
    cut = Calendar().add_business_days(START, row)
    whole = run(HISTORY, first, second, fund_longs=fund_longs)
    part = run(HISTORY.until(cut), first, second, end=cut, fund_longs=fund_longs)
    pd.testing.assert_frame_equal(part.daily, whole.daily[: str(cut)], check_exact=True)
    for name in ("journal", "trades", "positions", "events", "risk"):
        table = getattr(whole, name)
        earlier = table[table.date <= np.datetime64(cut)]
        pd.testing.assert_frame_equal(
            getattr(part, name), earlier, check_exact=True, check_index_type=False
        )


def test_two_processes_write_identical_files(write, tmp_path):
    write_history(HISTORY, tmp_path / "market.csv")
    random = np.random.default_rng(3)
    days = random.choice(Calendar().business_days(START, END), 40)
    rows = [
        f"{day},{random.choice(['R186', 'R2030'])},{random.integers(-(10**6), 10**6)}"
        for day in days
    ]
    write("trades.csv", "\n".join(["date,instrument,quantity", *rows]))
    write(
        "scenario.toml",
        f"""
        start = {START}
        capital = 10_000_000
        data = ["market.csv"]
        funding = {{ cash_rate = "REPO" }}
        strategy = [
            {{ use = "blotter", file = "trades.csv" }},
            {{ use = "target_weights", weights = {{ R2032 = 0.3, ALSI = 0.2 }} }},
            {{ use = "dv01_hedge", instrument = "R186" }},
        ]
        """,
    )
    for seed in "12":
        environment = {
            **os.environ,
            "PYTHONHASHSEED": seed,
            "PYTHONPATH": str(Path(__file__).parents[2]),
        }
        command = [sys.executable, "-m", "zarsim", "run", "scenario.toml", "--out", seed]
        subprocess.run(command, env=environment, check=True, capture_output=True)
    one, two = ({file.name: file.read_bytes() for file in Path(seed).iterdir()} for seed in "12")
    assert {"summary.json", "journal.csv", "attribution.csv"} <= one.keys()
    assert one == two
