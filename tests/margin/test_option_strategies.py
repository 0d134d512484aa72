from datetime import date

import numpy as np
import pytest

import zarsim
from instruments import Bond, InputError
from instruments.options import Volatility
from market_replay import History, Series
from simulator import Execution
from strategies import Hold
from strategies.options import Collar, DeltaHedge, ProtectivePut, SellOptions

AT_ONCE = Execution(fill="same_close")
IMR = {"ALSI": 30_000}
FLAT = {"TOP40": 50_000, "ALSI:vol": 0.2}
WALK = 50_000 * np.exp(np.cumsum(np.random.default_rng(11).normal(0, 0.2 / np.sqrt(250), 56)))
EXPIRY = 53


def book(result, name, day=-1):
    rows = result.positions
    rows = rows[(rows.date == result.daily.index[day]) & (rows.strategy == name)]
    return dict(zip(rows.instrument, rows.quantity, strict=True))


def test_wests_collar_needs_66_futures_sold():
    call, put, day = "ALSI-MAR09-C34000", "ALSI-MAR09-P28000", [date(2008, 7, 1)]
    quotes = {"ALSI-MAR09": 30_190, f"{call}:vol": 0.25, f"{put}:vol": 0.29}
    history = History({name: Series(day, [value]) for name, value in quotes.items()})
    dealer = Hold(positions={call: 100, put: -100})
    result = zarsim.backtest(history, dealer, DeltaHedge(), capital=1e7, settings=[AT_ONCE])
    assert book(result, "delta_hedge") == {"ALSI-MAR09": -66}


def test_a_delta_hedge_replicates_the_option_and_bands_deal_less(run):
    def outcome(*hedge):
        sold = Hold(positions={"ALSI-MAR20-P50000": -200})
        result = run(FLAT | {"TOP40": WALK}, sold, *hedge, days=56, imr=IMR, settings=[AT_ONCE])
        assert not book(result, "delta_hedge")
        dealt = result.trades.quantity[result.trades.strategy == "delta_hedge"]
        return result.daily.nav.diff().std(), len(dealt), dealt.abs().sum()

    naked, daily = outcome(), outcome(DeltaHedge())
    banded, edged = outcome(DeltaHedge(band=20)), outcome(DeltaHedge(band=20, to_edge=True))
    assert daily[0] < naked[0] / 4
    assert daily[0] < banded[0] < naked[0]
    assert banded[1] < daily[1] / 2
    assert edged[2] < banded[2]


def test_a_delta_hedge_keeps_within_its_band(run):
    sold = Hold(positions={"ALSI-MAR20-P50000": -200})
    series = FLAT | {"TOP40": WALK}
    result = run(series, sold, DeltaHedge(band=10), days=40, imr=IMR, settings=[AT_ONCE])
    futures = result.risk.groupby("date").delta.sum() / (10 * np.round(WALK[:40]))
    assert 5 < futures.abs().max() <= 10


def test_bond_options_are_hedged_in_their_own_future(run):
    series = {"R2035": 0.10, "R2035-MAY20": 0.101, "R2035:vol": 0.1}
    bought = Hold(positions={"R2035-MAY20-C10.1": 100})
    result = run(series, bought, DeltaHedge())
    assert book(result, "delta_hedge") == {"R2035-MAY20": -51}  # N(0.1 * sqrt(122 / 365) / 2)


CRASH, RALLY = (FLAT | {"TOP40": np.linspace(50_000, end, EXPIRY + 1)} for end in (35_000, 65_000))
FUND = Hold(positions={"ALSI-MAR20": 40})


def profit(run, series, overlay):
    """To the expiry, and the overlay's opening premium."""
    result = run(series, FUND, overlay, days=EXPIRY + 1, imr=IMR, settings=[AT_ONCE])
    first = result.trades[(result.trades.date == "2020-01-06") & (result.trades.strategy != "hold")]
    return result.daily.nav.iloc[-1] - 1e8, 10 * (first.quantity * first.quote).sum()


def test_a_protective_put_sets_a_floor(run):
    gain, premium = profit(run, CRASH, ProtectivePut(put=0.9, roll_days=0))
    assert gain == pytest.approx(400 * (45_000 - 50_000) - premium)
    assert premium > 0


def test_a_collar_sets_a_floor_and_a_cap(run):
    collar = Collar(put=0.9, call=1.1, roll_days=0)
    for series, end in ((CRASH, 45_000), (RALLY, 55_000)):
        gain, premium = profit(run, series, collar)
        assert gain == pytest.approx(400 * (end - 50_000) - premium)


def test_a_collars_call_pays_for_its_put_and_a_skew_lowers_the_cap(run):
    def strike(skew):
        settings = [AT_ONCE, Volatility(skew={"ALSI": skew})]
        trades = run(FLAT, Collar(exposure=5e6), imr=IMR, settings=settings).trades
        put, call = trades.sort_values("quantity", ascending=False).itertuples()
        assert (put.instrument, put.quantity, call.quantity) == ("ALSI-MAR20-P47500", 10, -10)
        assert 0 <= call.quote - put.quote < 20
        return int(call.instrument.rpartition("C")[2])

    assert 50_000 < strike(0.04) < strike(0)


def test_puts_roll_before_expiry_at_a_new_strike_and_size(run):
    series = FLAT | {"TOP40": [*[50_000] * 20, 40_000]}
    result = run(series, ProtectivePut(exposure=20e6), days=EXPIRY, imr=IMR)
    assert book(result, "protective_put", EXPIRY - 5) == {"ALSI-MAR20-P47500": 40}
    assert book(result, "protective_put", EXPIRY - 4) == {"ALSI-JUN20-P38000": 50}


def test_bonds_are_protected_by_rand_per_point_with_strikes_in_yield(run):
    series = {"R2035": 0.10, "R2035-FEB20": 0.10, "R2035:vol": 0.1}
    fund = Hold(positions={"R2035": 10_000_000})
    result = run(series, fund, Collar(future="R2035", put=0.97))
    (put, bought), (call, sold) = sorted(book(result, "collar").items(), reverse=True)
    assert bought == -sold == pytest.approx(100, abs=1)
    price = Bond.government("R2035").price
    strike, future = (price(y, date(2020, 2, 11)).all_in for y in (float(put[13:]) / 100, 0.10))
    assert strike / future == pytest.approx(0.97, abs=0.002)
    assert float(call[13:]) < 10


def test_a_sold_strangle_keeps_its_premium_in_a_still_market(run):
    seller = SellOptions(put=0.9, call=1.1, leverage=2, roll_days=0)
    result = run(FLAT, seller, days=EXPIRY + 1, capital=1e7, imr=IMR)
    assert book(result, "sell_options", 1) == {"ALSI-MAR20-P45000": -40, "ALSI-MAR20-C55000": -40}
    premium = 400 * result.trades.quote.sum()
    assert result.daily.nav.iloc[-1] == pytest.approx(1e7 + premium)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ProtectivePut(put=90), "as a fraction"),
        (lambda: Collar(put=0.95, call=0.9), "above the put"),
        (lambda: SellOptions(contracts=1), "put or call"),
        (lambda: SellOptions(put=0.9), "contracts or leverage"),
        (lambda: DeltaHedge(band=-1), "at least 0"),
    ],
)
def test_bad_parameters_are_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_index_puts_under_a_bond_book_say_that_they_protect_nothing(run):
    series = {"TOP40": 50_000, "ALSI:vol": 0.2, "R186": 0.085}
    result = run(series, Hold(positions={"R186": 10_000_000}), ProtectivePut())
    assert any("less than half a future" in note for note in result.summary["notes"])
