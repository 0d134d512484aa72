from datetime import date

import pytest

from instruments import Funding
from instruments.rates import Debt
from simulator import Execution
from strategies import Dv01Hedge, Hold
from zarsim import backtest

FUND = Hold(positions={"R2030": 100_000_000})
SETTINGS = [Funding("REPO"), Execution(spread_bp=2, fee_per_contract=2)]


def unexplained(result):
    parts = result.attribution
    daily = parts.groupby(["date", "strategy"], observed=True).amount.sum()
    return parts[parts.part == "unexplained"].amount.abs().sum() / daily.abs().sum()


def test_the_exchanges_futures_hedge_r2030_through_rolls_and_a_delivery(make, shared_data):
    files = [
        shared_data / f"tidy/{name}.csv" for name in ("bond_yields", "bond_futures_2023", "repo")
    ]
    hedge = Dv01Hedge(name="hedge", instrument="R2030 futures", band=0.02, deliver="R2030-NOV23")
    days = {"start": "2023-01-03", "end": "2023-12-29"}
    result = backtest(files, FUND, hedge, capital=15e6, settings=SETTINGS, **days)
    assert list(result.events.kind) == ["expiry"]
    assert result.trades.quantity.iloc[-1] == -100_000_000
    assert "modelled" not in set(result.positions.source)
    assert make.variance_removed(result) > 0.95
    assert unexplained(result) < 0.01


def test_modelled_futures_hedge_march_2020(make, shared_data):
    files = [shared_data / "tidy/bond_yields.csv", shared_data / "tidy/repo.csv"]
    hedge = Dv01Hedge(name="hedge", instrument="R2030 futures", band=0.02)
    days = {"start": "2020-01-02", "end": "2020-06-30"}
    result = backtest(files, FUND, hedge, capital=15e6, settings=SETTINGS, **days)
    assert set(result.positions[result.positions.strategy == "hedge"].source) == {"modelled"}
    assert make.variance_removed(result) > 0.99


def test_a_swap_fixes_the_cost_of_floating_debt(shared_data):
    debt = Debt("LOAN", date(2023, 11, 15), date(2026, 11, 15), margin=0.02)
    book, hedge = Hold(positions={"LOAN": -(10**8)}), Dv01Hedge(instrument="SWAP3Y-2023-11-15")
    result = backtest(
        shared_data / "tidy/swap_curve.csv", book, hedge, capital=0, instruments=[debt]
    )
    paid = result.cashflows.groupby("date").amount.sum()
    years = paid.index.to_series().diff().dt.days / 365
    rates = list(-paid[1:] / years[1:] / 1e8)
    assert rates == pytest.approx([result.trades.quote.iloc[0] + 0.02] * 9, abs=1e-9)
    assert unexplained(result) < 0.01
