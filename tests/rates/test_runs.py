"""Each contract's cash, through the simulator."""

from datetime import date

import numpy as np
import pytest

from instruments import Bond, Calendar, Funding, InputError
from instruments.rates import BondIndex, Debt, Liability, Note, Swap
from simulator import Execution, Margin
from strategies import Blotter, Hold
from zarsim import backtest

START, END = date(2024, 1, 15), date(2024, 7, 19)


def run(make, tmp_path, rows, levels, *settings, start=START, end=END, instruments=(), **options):
    path = tmp_path / "trades.csv"
    path.write_text("date,instrument,quantity,quote\n" + "\n".join(rows) + "\n")
    history = make.history(start, end, levels, **options)
    return backtest(
        history, Blotter(file=path), capital=1e8, settings=settings, instruments=instruments
    )


def cash(result, *leave_out):
    flows = result.cashflows[~result.cashflows.kind.isin(leave_out)]
    return [(str(row.date.date()), row.kind, row.amount) for row in flows.itertuples()]


def test_a_swap_pays_the_difference_each_quarter_and_ends(make, tmp_path):
    result = run(make, tmp_path, ["2024-01-15,SWAP6M,100000000,7.5"], make.swaps)
    # R100m x (7.7% - 7.5%) x 91 / 365
    assert cash(result) == [
        ("2024-04-15", "swap_payment", 49_863.01),
        ("2024-07-15", "swap_payment", 49_863.01),
    ]
    assert list(result.trades.instrument) == ["SWAP6M-2024-01-15@7.5"]
    assert result.final_nav == 1e8 + 2 * 49_863.01


def test_a_zaronia_swap_pays_two_days_after_its_period(make, tmp_path):
    result = run(make, tmp_path, ["2024-01-15,OIS1M,-100000000,7"], make.swaps | make.ois)
    grown = (1 + 0.075 / 365) ** 19 * (1 + 0.075 * 3 / 365) ** 4
    amount = round(-1e8 * (grown - 1 - 0.07 * 31 / 365), 2)
    assert cash(result) == [("2024-02-19", "swap_payment", amount)]


def test_a_swap_across_the_end_of_jibar_pays_to_the_cent(make, tmp_path):
    start, end = date(2026, 10, 15), date(2027, 4, 16)
    after = Calendar().business_days(date(2027, 1, 1), end).tolist()
    ceased = [(code, day) for code in make.swaps if code != "ZARONIA" for day in after]
    rows, levels = ["2026-10-15,SWAP6M,100000000,7.5"], make.swaps | make.ois
    result = run(make, tmp_path, rows, levels, start=start, end=end, without=ceased)
    # ZARONIA from 13 January to 13 April: 47 single nights, 11 weekends, a long one and Easter.
    grown = np.prod(1 + 0.075 / 365 * np.repeat([1, 3, 4, 5], [48, 11, 1, 1]))
    fallback = (grown - 1) * 365 / 90 + 0.001619
    assert cash(result) == [
        ("2027-01-15", "swap_payment", round(1e8 * (0.077 - 0.075) * 92 / 365, 2)),
        ("2027-04-15", "swap_payment", round(1e8 * (fallback - 0.075) * 90 / 365, 2)),
    ]


def test_a_missing_fixing_stops_the_run(make, tmp_path):
    gone = [("JIBAR3M", date(2024, 4, 15))]
    with pytest.raises(InputError, match="needs the JIBAR3M fixing of 2024-04-15"):
        run(make, tmp_path, ["2024-01-15,SWAP2Y,1000000,"], make.swaps, without=gone)


def test_a_swap_costs_half_the_spread_on_its_annuity_each_way(make, tmp_path):
    swap = Swap("OURS", START, date(2026, 1, 15), 0.0762)
    rows, spread = ["2024-01-15,OURS,100000000,", "2024-01-15,OURS,-100000000,"], {"swap": 2}
    result = run(make, tmp_path, rows, make.swaps, Execution(spread_bp=spread), instruments=[swap])
    annuity = sum(0.25 / (1 + 0.0762 / 4) ** quarter for quarter in range(1, 9))
    assert 1e8 - result.final_nav == pytest.approx(1e8 * 2e-4 * annuity, rel=0.003)


def test_a_fra_settles_on_its_fixing_day(make, tmp_path):
    result = run(make, tmp_path, ["2024-01-15,FRA3X6,100000000,7.6"], make.swaps)
    amount = round(1e8 * 0.001 * 91 / 365 / (1 + 0.077 * 91 / 365), 2)
    assert cash(result) == [("2024-04-15", "fra_settlement", amount)]


def test_paper_is_bought_sold_and_redeemed(make, tmp_path):
    rows = [
        "2024-01-15,NCD3M,2000000,8.5",
        "2024-01-16,TB91D,1000000,8",
        "2024-02-14,NCD3M-2024-01-15@8.5,-1000000,8.8",
    ]
    due = 1e6 * (1 + 0.085 * 91 / 365)
    assert cash(run(make, tmp_path, rows, make.swaps)) == [
        ("2024-01-15", "settlement", -2e6),
        ("2024-01-16", "settlement", round(-1e6 * (1 - 0.08 * 91 / 365), 2)),
        ("2024-02-14", "settlement", round(due / (1 + 0.088 * 61 / 365), 2)),
        ("2024-04-15", "redemption", round(due, 2)),
        ("2024-04-16", "redemption", 1e6),
    ]


def test_a_note_is_bought_at_par_and_repaid_with_interest(make, tmp_path):
    note = Note("FRN", START, date(2024, 7, 15), margin=0.01)
    result = run(make, tmp_path, ["2024-01-15,FRN,1000000,"], make.swaps, instruments=[note])
    assert [amount for *_, amount in cash(result)] == [-1e6, 21_690.41, 21_690.41, 1e6]


def test_debt_is_drawn_and_repaid_and_a_liability_is_paid(make):
    debt = Debt("LOAN", date(2024, 4, 15), date(2024, 7, 15), margin=0.01)
    owed = Liability("OWED", (date(2024, 3, 21),), (1234.56,), "swap")
    result = backtest(
        make.history(START, END, make.swaps),
        Hold(positions={"LOAN": -1_000_000, "OWED": -1}),
        capital=100_000,
        instruments=[debt, owed],
    )
    assert cash(result) == [
        ("2024-03-22", "liability_payment", -1234.56),
        ("2024-04-15", "drawdown", 1e6),
        ("2024-07-15", "floating_interest", -21_690.41),
        ("2024-07-15", "redemption", -1e6),
    ]
    assert result.daily.nav.diff().abs().max() < 1000


@pytest.mark.parametrize(
    ("index", "interest"),
    [("JIBAR3M", 0.1 * 4 / 365), ("PRIME", 0.1 * 4 / 365), ("ZARONIA", (1 + 0.1 / 365) ** 4 - 1)],
)
def test_debt_is_dealt_at_par_and_accrued_after_rates_have_risen(make, tmp_path, index, interest):
    debt = Debt("LOAN", date(2024, 4, 15), date(2025, 4, 15), index, margin=0.01)
    rate = np.where(np.arange(len(Calendar().business_days(START, END))) < 10, 0.08, 0.1)
    levels = dict.fromkeys(["ZARONIA", "JIBAR3M", "PRIME", "SWAP2Y", "OIS2Y"], rate)
    rows = ["2024-04-15,LOAN,-1000000,", "2024-04-19,LOAN,1000000,"]
    assert cash(run(make, tmp_path, rows, levels, instruments=[debt])) == [
        ("2024-04-15", "settlement", 1e6),
        ("2024-04-19", "settlement", -round(1e6 * (1 + interest + 0.01 * 4 / 365), 2)),
    ]


def test_a_swap_that_outlives_its_quotes_asks_for_zaronia_swaps(make, tmp_path):
    start, end = date(2026, 12, 1), date(2027, 1, 29)
    rate = np.where(Calendar().business_days(start, end) < np.datetime64("2027"), 0.07, np.nan)
    levels = {"JIBAR3M": rate, "SWAP1Y": rate, "ZARONIA": 0.068}
    with pytest.raises(InputError, match="add ZARONIA swaps"):
        run(make, tmp_path, ["2026-12-01,SWAP1Y,1000000,7"], levels, start=start, end=end)


def test_a_bond_future_ends_in_the_bond_at_the_price_agreed(make, tmp_path):
    rows, rules = (
        ["2024-01-15,R2030-FEB24,10,10.1"],
        (Funding(carry_rate=0.08), Margin(imr={"R2030": 3000})),
    )
    result = run(make, tmp_path, rows, {"R2030": 0.1}, *rules, end=date(2024, 2, 9), wander=5e-4)
    assert list(result.trades.instrument)[-1] == "R2030"
    assert list(result.trades.quantity) == [10, 1_000_000]
    flows = cash(result, "initial_margin", "margin_interest")
    assert flows[-1][:2] == ("2024-02-06", "settlement")
    agreed = Bond.government("R2030").price(0.101, date(2024, 2, 6)).all_in
    assert sum(amount for *_, amount in flows) == pytest.approx(-1e4 * agreed, abs=0.005)


def test_a_jibar_future_pays_its_way_to_the_fixing(make, tmp_path):
    rows = ["2024-01-15,JIBAR-MAR24,1000,7.9"]
    result = run(make, tmp_path, rows, make.swaps, Margin(imr={"JIBAR": 100}))
    margin = result.cashflows[result.cashflows.kind == "variation_margin"]
    assert margin.amount.sum() == pytest.approx(1000 * 20 * 2.5)


def test_an_index_of_one_bond_is_that_bonds_total_return(make):
    index, bond = BondIndex("ONE", {"R2030": 1}), Bond.government("R2030")
    market = make.market(START, date(2024, 2, 15), {"R2030": 0.1})

    def price(day):
        return bond.price(0.1, Calendar().add_business_days(day, 3)).all_in

    ex = date(2024, 1, 17)  # the first day that settles after the books close, on the 21st
    expected = 100 * (price(ex) + 4) / price(START) * price(date(2024, 2, 15)) / price(ex)
    assert index.over(market)[-1] == pytest.approx(expected, abs=1e-9)


def test_an_index_reweights_drops_short_bonds_and_names_a_gap(make):
    changes = {date(2026, 2, 5): {"R2030": 1, "R2040": 1}}
    index = BondIndex("GOVI", {"R186": 1, "R2030": 3}, "value", changes)
    levels = {"R186": 0.08, "R2030": 0.09, "R2040": 0.11}
    market = make.market(date(2025, 11, 3), date(2026, 2, 6), levels, wander=5e-4)
    prices = np.column_stack([market.marks(market.instrument(c)).price for c in index.codes])
    shares = np.nan_to_num(index.holdings(market) * prices)
    days = [date(2025, 11, 6), date(2025, 12, 10), date(2026, 2, 5)]
    expected = [[0.25, 0.75, 0], [0, 1, 0], [0, 0.5, 0.5]]
    assert shares[[market.row(day) for day in days]] == pytest.approx(np.array(expected))
    del levels["R2040"]
    with pytest.raises(InputError, match="no series R2040, which is needed on 2026-02-05"):
        index.over(make.market(date(2025, 11, 3), date(2026, 2, 6), levels))
