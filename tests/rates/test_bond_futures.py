import csv
from collections import defaultdict
from datetime import date

import numpy as np
import pytest

from instruments import Bond, Funding, InputError
from instruments.marks import Source
from market_replay import History, Series
from market_replay.replay import Replay


def market_of(start, end, *settings, **yields):
    """Each series is one level, or a value for each business day."""
    days = Replay(History({}), start, end).days
    series = {
        code.replace("_", "-"): Series(days, np.broadcast_to(level, days.shape))
        for code, level in yields.items()
    }
    return Replay(History(series), start, end, settings)


def test_every_mark_of_2023_matches_the_exchange(shared_data):
    quotes, answers = defaultdict(list), defaultdict(list)
    with (shared_data / "tidy/bond_futures_2023.csv").open() as file:
        for row in csv.DictReader(file):
            quotes[row["series"]].append((row["date"], float(row["value"]) / 100))
    with (shared_data / "tidy/exchange_marks_2023.csv").open() as file:
        for row in csv.DictReader(file):
            if row["contract"].count("-") == 1:
                answers[row["contract"]].append(row)
    history = History({code: Series(*zip(*rows, strict=True)) for code, rows in quotes.items()})
    market = Replay(history, date(2023, 1, 3), date(2023, 12, 29))
    matched = 0
    for code, rows in answers.items():
        future = market.instrument(code)
        prices = market.marks(future).price
        for row in rows:
            assert future.close_out.isoformat() == row["expiry"]
            price = prices[market.row(date.fromisoformat(row["date"]))]
            matched += f"{price / 1000:.5f}" == f"{float(row['price']):.5f}"
    assert matched == 14_360


def test_close_out_skips_a_thursday_that_is_a_holiday():
    future = market_of(date(2025, 1, 6), date(2025, 1, 7)).instrument("R2030-MAY25")
    assert (future.close_out, future.delivery) == (date(2025, 5, 8), date(2025, 5, 13))


def test_an_unquoted_future_is_the_bond_grown_at_the_carry_rate():
    market = market_of(date(2024, 3, 4), date(2024, 5, 3), Funding(0.08), R2030=0.10)
    marks = market.marks(market.instrument("R2030-MAY24"))
    spot = Bond.government("R2030").price(0.10, date(2024, 3, 7)).all_in
    assert marks.price[0] == pytest.approx(1000 * spot * (1 + 0.08 * 61 / 365), abs=0.03)
    assert marks.source[0] == Source.MODELLED
    assert marks.quote[market.row(date(2024, 5, 2))] == 0.10
    assert np.isnan(marks.price[-1])


def test_it_delivers_the_bond_at_its_last_mark():
    market = market_of(date(2024, 4, 29), date(2024, 5, 2), R2030=0.10, R2030_MAY24=0.1001)
    outcome = market.instrument("R2030-MAY24").outcome(market, len(market.days) - 1)
    (delivery,) = outcome.deliveries
    assert (delivery.instrument.code, delivery.units, delivery.quote) == ("R2030", 100_000, 0.1001)
    price = Bond.government("R2030").price(0.1001, date(2024, 5, 7)).all_in
    assert outcome.price == pytest.approx(1000 * price, abs=1e-6)


def test_risk_is_the_change_in_price_and_the_parts_add_up():
    yields = [0.10, 0.0999, 0.105]
    market = market_of(date(2024, 3, 4), date(2024, 3, 6), R2030=0.099, R2030_MAY24=yields)
    future = market.instrument("R2030-MAY24")
    change = np.diff(market.marks(future).price)
    rand_per_point = market.risk(future).rand_per_point
    assert rand_per_point[0] == pytest.approx(change[0], abs=0.03)
    assert market.key_rates(future).sum(axis=1) == pytest.approx(rand_per_point)
    assert sum(future.explain(market).values())[1:] == pytest.approx(change)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("R186-MAR23", "the next contract is R186-MAY23"),
        ("R186-FEB26", "cannot deliver R186, which last trades on 2025-12-10"),
        ("R2031-MAY23", "not a known instrument"),
    ],
)
def test_a_contract_that_does_not_exist_is_refused(code, message):
    with pytest.raises(InputError, match=message):
        market_of(date(2023, 1, 3), date(2023, 1, 4), R186=0.09).instrument(code)
