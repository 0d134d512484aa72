from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments import Bond, InputError
from instruments.equity import Dividend, Share, Split
from market_replay import History, Series, synthetic_market
from market_replay.replay import Replay
from market_replay.shocks import Butterfly, Episode, IndexMove, Parallel, Resample, Twist, Window
from market_replay.shocks.stage import Stage

DAY = date(2023, 2, 7)
YEAR = synthetic_market(date(2022, 1, 3), date(2023, 6, 30))


def stage_of(history, length=3, instruments=(), **options):
    return Stage(Replay(history, DAY, DAY, instruments=instruments), length, **options)


def after(history, *shocks, length=3, **options):
    stage = stage_of(history, length, **options)
    moved = stage.still()
    for shock in shocks:
        moved = shock.apply(moved, stage)
    return {name: one.values[one.days > np.datetime64(DAY)].tolist() for name, one in moved.items()}


def test_a_parallel_move_takes_every_nominal_rate_and_nothing_else(market):
    data = market(R2030=0.1, R2030__bid=0.101, REPO=0.07, I2038=0.04, TOP40=100)
    assert after(data, Parallel(by=0.01, over=2)) == {
        "R2030": [0.105, 0.11, 0.11],
        "R2030:bid": [0.106, 0.111, 0.111],
        "REPO": [0.075, 0.08, 0.08],
        "I2038": [0.04] * 3,
        "TOP40": [100] * 3,
    }


@pytest.mark.parametrize(
    ("shock", "basis_points"),
    [
        (Twist(by=0.01), [-50, -50, 0, 50, 50]),
        (Butterfly(by=0.01), [-50, -50, 0, 50, -50]),
        (Parallel(by=0.01, series=("SWAP*0Y",)), [0, 0, 0, 100, 100]),
    ],
)
def test_the_curve_moves_by_term(market, shock, basis_points):
    data = market(JIBAR3M=0.08, SWAP2Y=0.08, SWAP6Y=0.08, SWAP10Y=0.08, SWAP30Y=0.08)
    moves = [(values[0] - 0.08) * 1e4 for values in after(data, shock).values()]
    assert moves == pytest.approx(basis_points)


def test_a_users_own_bond_is_moved_in_the_percent_that_its_file_gave(market):
    data = History({"ES33": Series(market(X=0)["X"].days[-1:], [11.0], as_typed=True)})
    bond = Bond(code="ES33", coupon=0.075, maturity=date(2033, 9, 15))
    assert after(data, Parallel(by=0.01), instruments=[bond]) == {"ES33": [12.0] * 3}


def test_a_quoted_future_follows_its_underlying_and_meets_it_at_close_out(market):
    data = market(TOP40=50_000, ALSI_MAR23=50_370)  # 37 days from 16 March
    moved = after(data, IndexMove(by=-0.1, series=("TOP40",)), length=27)["ALSI-MAR23"]
    assert (moved[0], moved[-1]) == pytest.approx((0.9 * 50_360, 45_000))


def test_a_users_daily_signal_goes_on_and_an_event_does_not(market):
    data = market(TOP40=100, TOP40__signal=[-1, 2, 1], TOP40__event=[np.nan] * 25 + [5])
    moved = after(data, Window(start=date(2023, 1, 3), end=date(2023, 1, 5)))
    assert (moved["TOP40:signal"], moved["TOP40:event"]) == ([4, 3, 3], [])


def test_a_past_split_is_no_fall_and_a_share_still_goes_ex(market):
    share = Share(
        "AGL",
        prices="cents",
        split=[Split(date(2023, 1, 3), new=2)],
        dividend=[Dividend(date(2023, 2, 8), pay=date(2023, 2, 14), amount=550)],
    )
    data = market(AGL=[10_000, 5_500], AGL_MAR23=55)
    window = Window(start=date(2023, 1, 3), end=date(2023, 1, 4))
    still, moved = (after(data, *shocks, instruments=[share]) for shocks in ([], [window]))
    assert still["AGL"] == pytest.approx([5_500, 4_950, 4_950])
    assert moved["AGL"][0] == pytest.approx(5_500 * 1.1)
    assert moved["AGL-MAR23"][0] == pytest.approx(55 * 1.1)


def test_a_lapsed_quote_is_not_revived(market):
    data = market(R2030=0.1, R2035=[0.1, np.nan])
    assert after(data, Parallel(by=0.01))["R2035"] == []


def test_a_window_adds_rates_moves_and_compounds_prices(market):
    data = market(R2030=[0.08, 0.09, 0.085, 0.1], TOP40=[100, 80, 110, 200])
    moved = after(data, Window(start=date(2023, 1, 3), end=date(2023, 1, 5)))
    assert moved == {"R2030": [0.11, 0.105, 0.105], "TOP40": [160, 220, 220]}


def test_a_series_with_no_history_moves_with_its_neighbours(market):
    data = market(SWAP2Y=[0.08, 0.09], SWAP10Y=[0.08, 0.11], SWAP4Y=[np.nan] * 9 + [0.1])
    stage = stage_of(data, needed=frozenset({"SWAP4Y"}))
    moved = Window(start=date(2023, 1, 3), end=date(2023, 1, 4)).apply(stage.still(), stage)
    assert moved["SWAP4Y"].values[-1] == pytest.approx(0.115)
    assert "SWAP4Y: moved with the nearest neighbours" in next(iter(stage.notes))


def test_a_gap_is_bridged_and_then_caught_up(market):
    data = market(R2035=[0.1, 0.11, 0.12, 0.1], R2040=[0.1, np.nan, np.nan, 0.101])
    moved = after(data, Window(start=date(2023, 1, 3), end=date(2023, 1, 6)))
    assert moved["R2040"] == pytest.approx([0.111, 0.121, 0.102])


def test_a_window_that_cannot_move_the_book_is_refused(market):
    data = market(R2030=0.1, TOP40=[np.nan] * 9 + [100])
    window = Window(start=date(2023, 1, 3), end=date(2023, 1, 5))
    with pytest.raises(InputError, match="no move of TOP40 on 2023-01-04"):
        after(data, window, needed=frozenset({"TOP40"}))


def test_resampled_days_are_the_datas_own_in_whole_blocks():
    stage, paths = stage_of(YEAR, 12), Resample(days=10, block=5, seed=3)

    def steps(history):
        return np.c_[np.diff(history["R2030"].values), np.diff(np.log(history["TOP40"].values))]

    drawn, past = steps(paths.numbered(stage, 1))[-12:], steps(YEAR)
    rows = [np.abs(past - day).sum(axis=1).argmin() for day in drawn[:10]]
    assert drawn[:10] == pytest.approx(past[rows], abs=2e-7)
    assert (np.diff(np.reshape(rows, (2, 5))) == 1).all()
    assert not drawn[10:].any()
    assert (steps(paths.numbered(stage, 1))[-12:] == drawn).all()
    assert (steps(paths.numbered(stage, 2))[-12:] != drawn).any()


sizes, days = st.integers(-200, 200).filter(bool), st.integers(1, 4)
shocks = st.one_of(
    *(
        st.builds(kind, by=sizes.map(lambda bp: bp / 1e4), over=days, after=days)
        for kind in (Parallel, Twist, Butterfly, IndexMove)
    ),
    st.just(Episode(name="december-2015")),
    st.just(Window(start=date(2022, 3, 1), end=date(2022, 3, 8))),
)


@given(st.lists(shocks, min_size=1, max_size=3))
def test_shocks_commute_and_leave_the_past_alone(some):
    one, other = after(YEAR, *some, length=9), after(YEAR, *reversed(some), length=9)
    stage = stage_of(YEAR, 9)
    past = some[0].apply(stage.still(), stage).until(DAY)
    for name, series in YEAR.until(DAY).items():
        assert one[name] == pytest.approx(other[name], abs=5e-7)
        assert past[name].values.tolist() == series.values.tolist()


@given(shocks, st.sampled_from([0, 0.5, 2]))
def test_a_multiple_scales_every_move(shock, multiple):
    still, whole = after(YEAR, length=9), after(YEAR, shock, length=9)
    for name, values in after(YEAR, shock, length=9, multiple=multiple).items():
        wanted = multiple * np.subtract(whole[name], still[name])
        assert np.subtract(values, still[name]) == pytest.approx(wanted, abs=5e-7)
