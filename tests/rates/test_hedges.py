from datetime import date

import numpy as np
import pytest

from instruments import Funding, InputError
from instruments.rates import BondIndex, Debt, Liability
from market_replay import Series, synthetic_market
from market_replay.replay import Replay
from simulator import Execution, Margin, Strategy
from strategies import Dv01Hedge, Hold
from strategies.rates import (
    BondAgainstSwap,
    CarryFunded,
    CurveTrade,
    FraStrip,
    FuturesBasis,
    Immunise,
    KeyRateHedge,
    MinimumVarianceHedge,
    PcaHedge,
    TrackIndex,
)
from zarsim import backtest

START, END = date(2019, 1, 15), date(2019, 8, 30)
FUND = Hold(positions={"R2035": 100_000_000})
AT_ONCE = Execution(fill="same_close")


@pytest.fixture(scope="module")
def bonds():
    return synthetic_market(date(2018, 1, 2), END)


@pytest.fixture(scope="module")
def both(make, bonds):
    return bonds.updated(make.history(date(2018, 1, 2), END, make.swaps, wander=5e-4))


def run(history, *strategies, settings=(), capital=5e7, end=END, funding=None, **options):
    funding = funding or Funding(carry_rate=0.07)
    rules = [funding, Margin(imr={"R2030": 3000, "R2035": 4000, "R2048": 5000}), *settings]
    return backtest(
        history, *strategies, capital=capital, start=START, end=end, settings=rules, **options
    )


class Watch(Strategy):
    """Keeps the key rates of all the other books, and of the first alone."""

    def on_start(self, desk):
        self.net, self.first = [], []

    def on_close(self, desk):
        self.net.append(desk.key_rates(desk.other_books))
        self.first.append(desk.key_rates(desk.other_books[:1]))

    def left(self):
        """The largest net rand per point, as a part of the first book's."""
        return np.abs(np.sum(self.net, axis=1) / np.sum(self.first, axis=1)).max()


def test_futures_are_rolled_in_whole_contracts_and_never_delivered(make, bonds):
    watch, hedge = Watch(), Dv01Hedge(name="hedge", instrument="R2035 futures", of=("hold",))
    result = run(bonds, FUND, hedge, watch)
    dealt = result.trades[result.trades.strategy == "hedge"]
    assert list(dealt.instrument.unique()) == [f"R2035-{m}19" for m in ("FEB", "MAY", "AUG", "NOV")]
    assert "expiry" not in set(result.events.kind)
    assert watch.left() < 0.001
    assert make.variance_removed(result) > 0.995


def test_a_delivery_takes_the_bonds_and_leaves_nothing_to_hedge(bonds):
    hedge = Dv01Hedge(instrument="R2035 futures", deliver="R2035-MAY19", every=500)
    result = run(bonds, FUND, hedge)
    (delivered,) = result.trades[result.trades.reason == "delivery"].itertuples()
    assert (delivered.date.date(), delivered.instrument) == (date(2019, 5, 2), "R2035")
    assert delivered.quantity == -100_000_000
    assert result.trades.date.max() == delivered.date


def test_a_hedge_in_r186_deals_the_middle_leg_after_the_split(make):
    levels = dict.fromkeys(("R2035", "R186", "R010", "R187", "R188"), 0.08)
    data, watch = make.history(date(2025, 12, 8), date(2025, 12, 17), levels, wander=5e-4), Watch()
    options = {"capital": 5e7, "settings": [AT_ONCE]}
    trades = backtest(data, FUND, Dv01Hedge(instrument="R186"), watch, **options).trades
    assert set(trades[trades.date >= "2025-12-11"].instrument) == {"R187"}
    assert watch.left() < 1e-6
    with pytest.raises(InputError, match="2025-12-10; name another instrument, or end the run"):
        backtest(data, FUND, KeyRateHedge(instruments=("R186",)), **options)


def test_a_swap_hedge_deals_only_the_difference_once_it_leaves_the_band(both):
    watch, hedge = Watch(), Dv01Hedge(instrument="SWAP10Y", band=0.03, of=("hold",))
    dealt = run(both, FUND, hedge, watch).trades.quantity
    assert (dealt % 1_000_000 == 0).all()
    assert dealt.iloc[0] > 1e8
    assert 1 < len(dealt) < 15
    assert dealt.iloc[1:].abs().max() < 1e7
    assert watch.left() < 0.035


def test_a_swap_on_the_debts_own_dates_is_dealt_once_and_fixes_its_cost(both):
    debt, book = (
        Debt("LOAN", date(2019, 2, 1), date(2022, 2, 1)),
        Hold(positions={"LOAN": -(10**8)}),
    )
    hedge = Dv01Hedge(instrument="SWAP3Y-2019-02-01")
    result = run(both, book, hedge, instruments=[debt])
    (swap,) = result.trades.itertuples()
    paid = result.cashflows[result.cashflows.kind != "drawdown"].groupby("date").amount.sum()
    assert list(paid) == pytest.approx([-1e8 * swap.quote * days / 365 for days in (90, 91)])


def test_several_instruments_beat_one_against_a_bending_curve(make, bonds):
    def left(kind, **parameters):
        return 1 - make.variance_removed(
            run(bonds, FUND, kind(name="hedge", every=21, **parameters))
        )

    tools = ("R186", "R2030 futures", "R2048")
    single = left(Dv01Hedge, instrument="R186")
    assert left(KeyRateHedge, instruments=tools) < single / 4
    assert left(PcaHedge, instruments=tools, factors=2) < single / 4
    assert left(MinimumVarianceHedge, instruments=tools) < single / 4


def test_key_rates_are_matched_where_the_instruments_span_them(both):
    book = Hold(positions={"SWAP2Y": 300_000_000, "SWAP10Y": -100_000_000})
    hedge = KeyRateHedge(instruments=("SWAP2Y", "SWAP5Y", "SWAP10Y"), of=("hold",), every=99)
    dealt = run(both, book, hedge, settings=[AT_ONCE], end=date(2019, 1, 18)).trades
    assert list(dealt.quantity) == [-300_000_000, 100_000_000]


def test_minimum_variance_finds_the_yield_beta(make, bonds):
    moves = bonds["R2035"]
    twice = bonds.updated({"R2040": Series(moves.days, 2 * moves.values - 0.09)})
    watch, hedge = Watch(), MinimumVarianceHedge(instruments=("R2040",), of=("hold",))
    run(twice, FUND, hedge, watch, end=date(2019, 1, 18))
    assert watch.left() == pytest.approx(0.5, abs=1e-6)


@pytest.mark.parametrize("kind", [PcaHedge, MinimumVarianceHedge])
def test_a_fitted_hedge_uses_only_the_past_and_says_when_it_has_too_little(both, kind):
    hedge, cut = kind(instruments=("R186", "SWAP10Y"), every=10), date(2019, 2, 15)
    whole = run(both, FUND, hedge, end=date(2019, 3, 29)).daily.nav
    part = run(both.until(cut), FUND, hedge, end=cut).daily.nav
    assert part.equals(whole[: str(cut)])
    with pytest.raises(InputError, match="start the run later"):
        backtest(both, FUND, hedge, capital=1e7)


def test_a_strip_of_fras_fixes_each_quarters_interest(both):
    debt = Debt("LOAN", date(2018, 11, 20), date(2019, 11, 20), margin=0.02)
    result = run(
        both, Hold(positions={"LOAN": -(10**8)}), FraStrip(), instruments=[debt], capital=2e8
    )
    dealt = result.trades
    assert [code[4:14] for code in dealt.instrument] == ["2019-02-20", "2019-05-20", "2019-08-20"]
    assert set(dealt.quantity) == {10**8}
    flows = result.cashflows.set_index(["kind", "date"]).amount
    interest, years = -flows["floating_interest", "2019-08-20"], 92 / 365
    grown = flows["fra_settlement", "2019-05-20"] * (1 + interest / 1e8 - 0.02 * years)
    locked = float(dealt.instrument.iloc[1].partition("@")[2]) / 100
    assert interest - grown == pytest.approx(1e8 * (locked + 0.02) * years, abs=0.02)


def test_immunising_steadies_the_surplus_and_pays_on_time(make, bonds):
    dates = (date(2019, 6, 28), *(date(year, 6, 30) for year in range(2024, 2044)))
    owed = Liability("PENSIONS", dates, (10e6,) * len(dates))
    hedge = Immunise(name="hedge", bonds=("R186", "R2030", "R2035", "R2040", "R2048"))
    result = run(bonds, Hold(positions={"PENSIONS": -1}), hedge, instruments=[owed], capital=8e7)
    assert make.variance_removed(result) > 0.97
    assert result.daily.cash.min() >= 0
    assert (result.positions[result.positions.strategy == "hedge"].quantity > 0).all()
    assert set(result.measures.name) == {"funding_ratio"}


def test_a_carry_funded_bond_earns_its_yield_less_the_carry_rate(make):
    history = make.history(START, END, {"R2030": 0.09})
    strategy = CarryFunded(bond="R2030", quantity=100_000_000, spread=0.005)
    result = run(history, strategy, capital=1e7, funding=Funding(carry_rate=0.06, fund_longs=True))
    carries = result.carries
    assert list(carries.settle[1:]) == list(carries.until[:-1])
    # From 21 January, the bond is valued to 4 September (t+3), and its funding to 30 August.
    earned = 95e6 * (2 * np.log1p(0.045) * 226 - 0.065 * 221) / 365
    assert result.final_nav - 1e7 == pytest.approx(earned, rel=0.03)
    with pytest.raises(InputError, match="set fund_longs"):
        run(history, strategy, capital=1e7)


@pytest.mark.parametrize("legs", [("R2030 futures", "R2048 futures"), ("SWAP2Y", "SWAP10Y")])
def test_a_steepener_gains_its_rand_per_point(make, legs):
    step = np.r_[np.zeros(7), np.full(2, 1e-3)]
    levels = make.swaps | {"SWAP10Y": 0.0915 + step, "R2030": 0.09, "R2048": 0.1 + step}
    trade = CurveTrade(legs=dict(zip(legs, (1, -1), strict=True)), rand_per_point=50_000)
    end = date(2019, 1, 25)
    result = run(make.history(START, end, levels), trade, end=end)
    assert result.daily.nav.diff().iloc[7] == pytest.approx(10 * 50_000, rel=0.1)
    assert np.diff(result.measures.value)[6] == pytest.approx(10, abs=0.2)


def test_a_bond_against_a_swap_has_no_net_risk(both):
    watch = Watch()
    result = run(both, BondAgainstSwap(bond="R2030", quantity=40_000_000, lot=1), watch)
    assert result.trades.instrument.iloc[1].startswith("SWAP11Y-2019-01-16@")
    assert np.abs(np.sum(watch.net, axis=1)[::21]).max() < 1


@pytest.mark.parametrize("implied", [0.09, 0.05])
def test_the_basis_locks_in_the_implied_rate(make, implied):
    end = date(2019, 2, 15)
    history = make.history(START, end, {"R2035": 0.1}, wander=5e-4)
    priced = Replay(history, START, end, [Funding(carry_rate=implied)])
    future = priced.marks(priced.instrument("R2035-FEB19")).quote
    history = history.updated({"R2035-FEB19": Series(priced.days, future)})
    funding = Funding(cash_rate=0.07)
    trade = FuturesBasis(bond="R2035", contracts=100)
    hedged, idle = (run(history, one, funding=funding, end=end) for one in (trade, Strategy()))
    assert hedged.measures.value.iloc[0] == pytest.approx(1e4 * (implied - 0.07), abs=0.2)
    assert hedged.positions.date.max() < np.datetime64("2019-02-07")
    assert hedged.final_nav - idle.final_nav == pytest.approx(9.5e6 * 0.02 * 22 / 365, rel=0.1)


def test_an_index_is_tracked(bonds):
    index = BondIndex("GOVI", {"R186": 3, "R2030": 2, "R2048": 2})
    result = run(bonds, TrackIndex(index="GOVI"), instruments=[index], settings=[AT_ONCE])
    level = result.measures.value.to_numpy()
    assert np.abs(result.daily.nav.to_numpy() / 5e5 - level).max() < 0.1
    assert np.ptp(level) > 3


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (lambda: Dv01Hedge(instrument="R2035", deliver="R2035-MAY19"), "not one of"),
        (lambda: Dv01Hedge(instrument="ALSI futures"), "no interest-rate risk"),
        (lambda: Dv01Hedge(instrument="SWAP5Y"), "swap curve cannot be built on 2019-01-15"),
        (lambda: Dv01Hedge(instrument="R2030", lot=0), "lot is 0"),
        (lambda: KeyRateHedge(instruments=("R186", "R186")), "each once"),
        (lambda: CurveTrade(legs={"R186": 1, "R2048": 1}, rand_per_point=1), "add up to zero"),
        (lambda: FraStrip(), r"no \[\[debt\]\]"),
        (lambda: Immunise(bonds=("R186", "R2048")), r"no \[\[liability\]\]"),
        (lambda: TrackIndex(index="R186"), r"not a \[\[bond_index\]\]"),
        (lambda: CarryFunded(bond="SWAP5Y", quantity=1), "only bonds"),
    ],
)
def test_a_strategy_that_cannot_work_says_why(bonds, strategy, message):
    with pytest.raises(InputError, match=message):
        run(bonds, FUND, strategy(), end=date(2019, 1, 18))


@pytest.fixture
def across_the_split(make):
    levels = dict.fromkeys(("R2030", "R2035", "R186", "R010", "R187", "R188"), 0.08)
    return make.history(date(2025, 12, 5), date(2026, 1, 9), levels)


@pytest.mark.parametrize("every", [3, 4])  # on R186's last day of trade, and on the split's
def test_immunising_counts_and_sells_the_legs_of_a_split_bond(across_the_split, every):
    owed = Liability("L", (date(2026, 1, 8), date(2027, 6, 30), date(2030, 6, 28)), (2e7,) * 3)
    strategies = Hold(positions={"L": -1}), Immunise(bonds=("R186", "R2030", "R2035"), every=every)
    result = backtest(across_the_split, *strategies, capital=5.4e7, instruments=[owed])
    assert result.daily.cash.min() >= 0
    assert list(result.events.kind) == ["split"]


def test_a_tracker_sells_the_legs_of_a_bond_that_left_its_index(across_the_split):
    index = BondIndex("GOVI", {"R186": 1, "R2030": 1})
    result = backtest(across_the_split, TrackIndex(index="GOVI"), capital=1e7, instruments=[index])
    assert list(result.positions[result.positions.date == "2026-01-09"].instrument) == ["R2030"]


@pytest.mark.parametrize(
    ("trade", "other"),
    [
        (CurveTrade(legs={"R2030": 1, "R2048": -1}, rand_per_point=2e4, every=3), "R2048"),
        (CurveTrade(legs={"R2030": 1, "SWAP5Y": -1}, rand_per_point=2e4, every=3), "SWAP5Y"),
        (FuturesBasis(bond="R2030", contracts=100, least_days=2), "R2030-FEB19"),
    ],
)
def test_a_spread_that_cannot_pay_for_one_leg_closes_the_other_for_good(make, trade, other):
    levels = make.swaps | {"R2030": 0.09, "R2048": 0.1, "R2030-FEB19": 0.089}
    result = backtest(make.history(START, date(2019, 1, 31), levels), trade, capital=2e6)
    assert [code.startswith(other) for code in result.trades.instrument] == [True, True]
    assert result.trades.quantity.sum() == 0
    assert any("could not hold R2030," in note for note in result.summary["notes"])


def test_a_loan_that_is_already_running_is_hedged_with_a_running_swap(make):
    data = make.history(START, date(2019, 1, 31), make.swaps)
    book = Hold(positions={"LOAN": -100_000_000})
    debt = Debt("LOAN", START, date(2021, 1, 15), margin=0.02)
    options = {"capital": 1e6, "start": "2019-01-21", "instruments": [debt]}
    with pytest.raises(InputError, match="give a running one its rate"):
        backtest(data, book, Dv01Hedge(instrument="SWAP2Y-2019-01-15"), **options)
    hedge = Dv01Hedge(instrument="SWAP2Y-2019-01-15@7.62", lot=1_000_000)
    assert list(backtest(data, book, hedge, **options).trades.quantity) == [100_000_000]


def test_terms_typed_in_the_wrong_unit_do_not_pass_in_silence(make):
    data = make.history(START, date(2019, 1, 18), make.swaps)
    with pytest.raises(InputError, match=r"so write 8\.5"):
        backtest(data, Hold(positions={"NCD6M-2019-01-15@0.085": 100}), capital=0)
    for margin, doubted in [(0.0002, True), (0.5, True), (0.02, False), (0, False)]:
        debt = Debt("LOAN", START, date(2021, 1, 15), margin=margin)
        result = backtest(data, Hold(positions={"LOAN": -1}), capital=9, instruments=[debt])
        assert any("Check its unit" in note for note in result.summary["notes"]) == doubted


def test_a_fra_that_settles_does_not_close_a_curve_trade(make):
    trade = CurveTrade(legs={"FRA3X6": 1, "SWAP5Y": -1}, rand_per_point=1e4, every=70)
    result = backtest(make.history(START, date(2019, 5, 10), make.swaps), trade, capital=1e7)
    assert result.trades.instrument.str.startswith("FRA").sum() == 2
