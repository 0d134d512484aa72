from pathlib import Path

import pandas as pd
import pytest

import zarsim
from strategies import Hold

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_flat_book_is_called_only_because_margin_moves_to_the_skew(tmp_path):
    folder = EXAMPLES / "margin-on-the-skew"
    result = zarsim.run(folder / "scenario.toml")
    first = result.events.groupby("kind").date.min().dt.strftime("%m-%d")
    assert first[["margin_call", "close_out", "ruin"]].tolist() == ["04-03", "04-04", "04-04"]
    margin = result.daily.initial_margin
    assert margin["2001-04-02"] > 4 * margin["2001-03-30"]

    text = (folder / "scenario.toml").read_text(encoding="utf-8")
    text = text.replace("skew = { ALSI = 4 }", "")
    text = text.replace('"market.csv"', f"'{folder / 'market.csv'}'")
    (tmp_path / "flat.toml").write_text(text, encoding="utf-8")
    assert "margin_call" not in set(zarsim.run(tmp_path / "flat.toml").events.kind)


def test_real_bond_options_pay_the_changes_in_the_exchanges_marks(shared_data):
    book = {"R2030-AUG23-C10.65": -40, "R2030-AUG23": 25}
    marks = pd.read_csv(shared_data / "tidy/exchange_marks_2023.csv")
    marks = marks.pivot(index="date", columns="contract", values="price")[list(book)]
    value = 1000 * marks.loc["2023-05-02":"2023-06-14"] @ pd.Series(book)
    data = [shared_data / "tidy" / name for name in ("bond_futures_2023.csv", "bond_yields.csv")]
    dates = {"start": "2023-05-02", "end": "2023-06-14"}
    daily = zarsim.backtest(data, Hold(positions=book), capital=1e6, **dates).daily
    gained = (value - value.iloc[0]).tolist()
    assert (daily.nav - 1e6).tolist() == pytest.approx(gained, abs=40 * 0.2)
    assert (daily.initial_margin > 0).all()
