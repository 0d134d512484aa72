from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pytest

import zarsim
from strategies import Hold
from tests.core.support import Script, buy, day, events, flows, held, market, play, scrip
from zarsim import Bond, Funding

EXAMPLES = Path(__file__).parents[2] / "examples"
JUNE = market("2024-05-27", "2024-07-05", R186=0.09)


def test_the_short_r153_makes_its_profit_to_the_cent():
    result = zarsim.run(EXAMPLES / "short-r153" / "scenario.toml")
    assert [(str(row.date.date()), row.amount) for row in result.cashflows.itertuples()] == [
        ("2008-05-26", 1_076_865.40),
        ("2008-05-26", -1_075_042.70),
        ("2008-06-02", 1_076_774.60),
        ("2008-06-02", -1_064_424.80),
        ("2008-06-17", 1_068_055.50),
        ("2008-06-17", -1_062_434.50),
    ]
    assert result.carries.second_yield.tolist() == [0.1074973, 0.1142932]
    assert result.final_nav == result.daily.cash.iloc[-1] == 100_000 + 19_793.50
    assert scrip(result) == {}
    assert result.events.empty


def test_a_purchase_settles_at_t_plus_three_for_the_published_consideration():
    result = play(
        market("2005-08-22", "2005-08-31", R186=0.075), {"2005-08-23": buy("R186", 1_500_000)}
    )
    assert flows(result, "settlement") == {"2005-08-26": -2_003_206.35}
    assert result.daily.nav["2005-08-23"] == 10_000_000
    assert scrip(result) == {"R186": 1_500_000}


@pytest.mark.parametrize("nominal", [50_000, 150_000, 987_654_321_987, -50_000])
def test_a_consideration_is_exact_at_any_size_with_halves_away_from_zero(nominal):
    data = market("2005-08-23", "2005-08-26", R186=0.075)
    result = play(data, {"2005-08-23": lambda desk: desk.book_trade("R186", nominal)})
    exact = (Decimal("1.3354709") * nominal).quantize(Decimal("0.01"), ROUND_HALF_UP)
    assert result.trades.consideration.tolist() == [float(exact)]


@pytest.mark.parametrize(
    ("dealt", "settle", "paid"),
    [
        ("2024-06-05", None, True),  # settles on 10 June, the last cum day
        ("2024-06-06", None, False),
        ("2024-06-07", day("2024-06-10"), True),
        ("2024-05-28", day("2024-06-11"), False),
    ],
)
def test_the_coupon_goes_to_scrip_settled_before_the_books_close(dealt, settle, paid):
    result = play(JUNE, {dealt: buy("R186", 1_000_000, settle=settle)})
    assert flows(result, "settlement").popitem()[1] == (-1_082_556.80 if paid else -1_030_443.30)
    assert flows(result, "coupon") == ({"2024-06-21": 52_500} if paid else {})
    assert result.daily.nav.diff().abs().max() < 2_500  # days of interest, not a coupon


def test_a_seller_after_the_books_close_keeps_the_coupon():
    result = play(
        JUNE, {"2024-05-27": buy("R186", 1_000_000), "2024-06-06": buy("R186", -1_000_000)}
    )
    assert flows(result, "coupon") == {"2024-06-21": 52_500}


def test_a_coupon_due_on_a_saturday_is_paid_on_monday():
    result = play(
        market("2009-02-02", "2009-03-04", R153=0.07), {"2009-02-02": buy("R153", 1_000_000)}
    )
    assert flows(result, "coupon") == {"2009-03-02": 65_000}


def test_two_books_share_one_rounded_coupon():
    other = Script(steps={"2024-05-27": buy("R186", 1_000_010)})
    result = play(JUNE, {"2024-05-27": buy("R186", 1_000_010)}, other)
    assert flows(result, "coupon") == {"2024-06-21": 105_001.05}  # not twice 52,500.53


@pytest.mark.parametrize("nominal", [1_000_000, -1_000_000])
def test_a_bond_redeems_with_no_need_of_further_quotes(nominal):
    data = market(
        "2023-02-01", "2023-03-10", R2023={"2023-02-01": 0.07, "2023-02-23": None}, REPO=0.07
    )
    result = play(data, {"2023-02-01": buy("R2023", nominal)}, stale_days=0)
    assert flows(result, "redemption") == {"2023-02-28": nominal}
    assert result.daily.nav.diff().abs().max() < 1_000
    assert result.final_nav == result.daily.cash.iloc[-1]
    assert scrip(result) == {}


def test_r186_splits_into_thirds_with_its_unsettled_trades():
    data = market("2025-12-01", "2025-12-31", R186=0.07, R010=0.07, R187=0.07, R188=0.07)
    steps = {"2025-12-01": buy("R186", 1_000_000), "2025-12-09": buy("R186", 300_000)}
    result = play(data, steps)
    assert held(result, "2025-12-11") == {"R010": 433_333, "R187": 433_334, "R188": 433_333}
    assert flows(result, "coupon") == {"2025-12-22": 52_500}
    assert flows(result, "redemption") == {"2025-12-22": 433_333}
    assert scrip(result) == {"R187": 433_334, "R188": 433_333}
    assert result.daily.nav.diff().abs().max() < 1_500


@pytest.mark.parametrize(("nominal", "capital"), [(3_000_000, 500_000), (-3_000_000, 5_000_000)])
def test_automatic_carries_go_on_through_the_split(nominal, capital):
    data = market("2025-12-01", "2025-12-12", R186=0.07, R010=0.07, R187=0.07, R188=0.07)
    data.loc[data.index < "2025-12-11", ["R010", "R187", "R188"]] = float("nan")
    steps, funding = {"2025-12-01": buy("R186", nominal)}, Funding(fund_longs=True)
    result = play(data, steps, capital=capital, settings=[funding])
    that_night = result.carries[result.carries.settle == "2025-12-11"]
    assert set(that_night.instrument) == {"R010", "R187", "R188"}
    assert result.daily.cash.min() >= 0


def test_the_buyer_in_a_carry_keeps_the_coupon():  # West 7.3.4
    def carry(desk):
        desk.carry("R201", 1_000_000, day("2007-06-14"), rate=0.0865699)

    funding = Funding(carry_rate=0.0865699)
    result = play(
        market("2007-04-17", "2007-06-29", R201=0.08), {"2007-04-17": carry}, settings=[funding]
    )
    assert flows(result, "carry") == {"2007-04-19": -1_070_807.10, "2007-06-14": 1_041_351.80}
    assert flows(result, "coupon") == {"2007-06-21": 43_750}
    assert result.daily.nav.diff().abs().max() < 1_400  # five days' interest, over a long weekend


def test_a_carry_is_marked_as_west_marks_it():
    bond, rate, first, second = Bond.government("R186"), 0.12, day("2024-05-30"), day("2024-06-28")
    steps = {"2024-05-27": lambda desk: desk.carry("R186", 1_000_000, second, rate=0.08)}
    result = play(JUNE, steps, settings=[Funding(carry_rate=rate)])
    legs = result.carries.iloc[0]

    def forward(to):
        return 10_000 * bond.carry(0.09, "2024-05-31", to, rate).forward

    def discount(to):
        return 1 / (1 + rate * (to - day("2024-05-27")).days / 365)

    west = discount(first) * (forward(first) + legs.first_cash)
    west += discount(second) * (legs.second_cash - forward(second))
    assert west < -3_000
    # Simple interest does not chain, so the two routes differ by a few rand in a million.
    assert result.daily.nav.iloc[0] - 10_000_000 == pytest.approx(west, abs=15)


def test_a_short_is_covered_nightly_and_its_proceeds_earn_the_carry_rate():
    steps = {"2024-05-27": buy("R186", -1_000_000), "2024-06-24": buy("R186", 1_000_000)}
    idle = play(JUNE, steps)
    earning = play(JUNE, steps, settings=[Funding(carry_rate=0.073)])
    assert events(earning, "automatic_carry") == [
        ("2024-05-31", "1,000,000 R186 carried in nightly to cover a short")
    ]
    assert scrip(earning) == {}
    lent = -earning.carries.first_cash * (earning.carries.until - earning.carries.settle).dt.days
    assert earning.final_nav - idle.final_nav == pytest.approx(lent.sum() * 0.073 / 365, rel=0.03)
    # With free carries the short loses the bond's own return: the coupon less the fall in price.
    sold, bought = -idle.trades.consideration
    assert idle.final_nav - 10_000_000 == pytest.approx(sold + bought - 52_500, abs=2)


def test_one_books_scrip_covers_anothers_short():
    result = play(JUNE, {"2024-05-27": buy("R186", -400_000)}, Hold(positions={"R186": 1_000_000}))
    assert result.carries.empty
    coupons = result.cashflows[result.cashflows.kind == "coupon"]
    assert dict(zip(coupons.strategy, coupons.amount, strict=True)) == {
        "script": -21_000,
        "hold": 52_500,
    }


def test_longs_are_funded_by_carries_only_by_choice():
    steps = {"2024-05-27": buy("R186", 5_000_000)}
    refused = play(JUNE, steps, capital=1_000_000)
    funding = Funding(carry_rate=0.08, fund_longs=True, haircut=0.05)
    funded = play(JUNE, steps, capital=1_000_000, settings=[funding])
    assert refused.trades.empty
    assert held(funded, "2024-07-05") == {"R186": 5_000_000}
    assert funded.daily.cash.min() >= 0
    assert set(funded.carries.reason) == {"fund"}


def test_cash_raised_by_a_carry_can_be_spent():
    def gear(desk):
        desk.carry("R186", -1_000_000, day("2024-06-28"))
        desk.order("R186", 900_000)

    result = play(JUNE, {"2024-05-27": gear}, Hold(positions={"R186": 1_000_000}), capital=0)
    assert result.trades.quantity.tolist() == [900_000]


def test_a_position_held_from_the_start_is_capital_and_moves_no_cash():
    result = zarsim.backtest(
        JUNE, Hold(positions={"R186": 1_000_000}), capital=0, start="2024-06-06"
    )
    assert result.summary["opening_nav"] == result.daily.nav.iloc[0] == 1_030_443.30 + 52_500
    assert result.cashflows.amount.tolist() == [52_500]
    assert result.trades.empty


def test_what_is_still_to_settle_is_listed():
    result = play(JUNE, {"2024-06-05": buy("R186", 1_000_000)}, end="2024-06-07")
    assert [
        (str(row.date.date()), row.kind, row.amount) for row in result.pending.itertuples()
    ] == [
        ("2024-06-10", "settlement", -1_082_556.80),
        ("2024-06-21", "coupon", 52_500),
    ]


def test_a_short_for_delivery_today_is_covered_that_night():
    steps = {"2024-05-28": lambda desk: desk.book_trade("R186", -1_000_000, settle=desk.today)}
    result = play(JUNE, steps, end="2024-05-28")
    assert [when for when, _ in events(result, "automatic_carry")] == ["2024-05-28"]
    assert scrip(result) == {}


def test_cash_is_the_same_however_a_short_is_shared_among_books():
    def dealt(*nominals):
        books = (Hold(positions={"R186": -nominal}) for nominal in nominals)
        return zarsim.backtest(JUNE, *books, capital=10**7, settings=[Funding(carry_rate=0.08)])

    assert flows(dealt(1_234_567, 765_987), "carry") == flows(dealt(2_000_554), "carry")
