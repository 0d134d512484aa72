from datetime import date

import numpy as np
import pandas as pd
import pytest

import zarsim
from instruments import Calendar, Funding
from market_replay.readers import read_history
from market_replay.shocks import Window
from market_replay.shocks.episodes import CRISES
from strategies import Dv01Hedge, Hold
from strategies.options import SellOptions
from zarsim.stress import Case, Stress, run_stress

FILES = ("bond_yields.csv", "top40.csv", "repo.csv")
BOOKS = {
    "fund": [Hold(positions={"R2030": 100_000_000}), Dv01Hedge(instrument="R2030 futures")],
    "puts": [SellOptions(put=0.9, contracts=200)],
}


@pytest.fixture(scope="module")
def history(shared_data):
    return read_history(*(shared_data / "tidy" / name for name in FILES))


@pytest.fixture(scope="module")
def closes(shared_data):
    frames = [pd.read_csv(shared_data / "tidy" / f, index_col=0, parse_dates=True) for f in FILES]
    days = Calendar().business_days(date(2001, 1, 2), date(2020, 12, 31))
    return pd.concat(frames, axis=1, sort=True).reindex(pd.DatetimeIndex(days)).ffill()


@pytest.mark.parametrize("crisis", CRISES.values(), ids=CRISES)
def test_an_episodes_sizes_are_those_of_the_data(closes, crisis):
    since = closes.loc[str(crisis.began) :]
    for turns, moves, within in (
        (crisis.yields, 100 * (since[crisis.bond] - since[crisis.bond].iloc[0]), 0.51),
        (crisis.index, 100 * (since.TOP40 / since.TOP40.iloc[0] - 1), 0.051),
        (crisis.repo or {crisis.days: 0}, 100 * (since.REPO - since.REPO.iloc[0]), 0),
    ):
        assert moves.iloc[list(turns)].tolist() == pytest.approx(list(turns.values()), abs=within)
    realised = 100 * np.sqrt(250 * (np.log(closes.TOP40).diff() ** 2).rolling(20).mean())
    realised = realised.loc[str(crisis.began) :]
    rise = realised.iloc[max(crisis.index)] - realised.iloc[0]
    assert crisis.volatility == pytest.approx(rise, abs=0.051)


@pytest.mark.parametrize("strategies", BOOKS.values(), ids=BOOKS)
@pytest.mark.parametrize(
    ("start", "day", "end"),
    [
        (date(2015, 11, 16), date(2015, 11, 30), date(2015, 12, 31)),
        (date(2020, 2, 3), date(2020, 2, 19), date(2020, 3, 31)),
    ],
)
def test_a_window_from_its_own_first_day_is_what_happened(history, strategies, start, day, end):
    settings = [Funding(cash_rate="REPO")]
    happened = zarsim.backtest(
        history, *strategies, capital=100_000_000, start=start, end=end, settings=settings
    )
    case = Case(name="again", shocks=[Window(start=day, end=end)])
    result = run_stress(happened, Stress(day=day, case=[case], reverse=False), report=False)
    cash = happened.daily.cash[str(day) :]
    assert result.run("again").daily.nav[: str(end)].tolist() == happened.daily.nav.tolist()
    assert result.cases.peak_cash_need["again"] == pytest.approx(
        cash.iloc[0] - cash.min(), abs=0.005
    )
