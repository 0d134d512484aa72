from datetime import date

import numpy as np
import pytest

from instruments import InputError
from instruments.curves import CurveSettings, named_curve
from instruments.marks import Source
from instruments.rates import Debt, Jibar, Liability, Note, Prime
from instruments.rates.prime import fit_prime
from market_replay import History, Series
from market_replay.replay import Replay

START = date(2024, 1, 15)


def test_an_ncd_is_marked_as_in_wests_example():
    day, simple = date(2007, 10, 3), np.expm1(0.0622 * 92 / 365) * 365 / 92
    market = Replay(History({"JIBAR3M": Series([day], [simple])}), day, day)
    ncd = market.instrument("NCD3M-2007-08-15@7")
    assert 1e6 * market.marks(ncd).price[0] == pytest.approx(1_010_214.13, abs=0.005)
    (flow,) = ncd.flows(market)
    assert (flow.pay, flow.amount) == (date(2007, 11, 15), pytest.approx(1 + 0.07 * 92 / 365))


def test_a_bill_is_bought_at_a_discount_and_marked_from_the_bills_own_quotes(make):
    market = make.market(START, START, make.swaps | {"TB91D": 0.083, "TB182D": 0.085})
    new = market.instrument("TB91D")
    bill = new.strike(market, 0, 0.083)
    assert bill.code == "TB-2024-04-15"
    assert market.marks(new).price[0] == pytest.approx(1 - 0.083 * 91 / 365)
    assert market.marks(bill).price[0] == pytest.approx(1 - 0.083 * 91 / 365)
    assert market.marks(bill).quote[0] == pytest.approx(0.083)


def test_a_fra_has_wests_rate_and_dates():
    day, six_months = date(2008, 2, 4), np.expm1(0.11429 * 183 / 365) * 365 / 183
    quotes = {"JIBAR3M": 0.11175, "NCD183D": six_months}
    history = History({code: Series([day], [rate]) for code, rate in quotes.items()})
    market = Replay(history, day, day, [CurveSettings("swap", tuple(quotes))])
    fra = market.instrument("FRA3X6")
    assert market.marks(fra).quote[0] == pytest.approx(0.12010, abs=5e-6)
    assert fra.strike(market, 0, 0.12).code == "FRA-2008-05-05@12"


def test_a_fra_is_settled_in_advance_at_the_fixing(make):
    market = make.market(START, date(2024, 4, 16), make.swaps)
    fra = market.instrument("FRA-2024-04-15@7")
    (flow,) = fra.flows(market)
    assert (flow.pay, flow.final) == (date(2024, 4, 15), True)
    assert flow.amount == pytest.approx(0.007 * 91 / 365 / (1 + 0.077 * 91 / 365))
    near, far = named_curve(market, "swap").curve.discount_to([flow.pay, date(2024, 7, 15)])[0]
    assert market.marks(fra).price[0] == pytest.approx(near - far * (1 + 0.07 * 91 / 365))


def test_a_jibar_future_moves_by_its_tick_and_closes_at_the_fixing(make):
    quotes = {"JIBAR3M": 0.08358, "JIBAR-JAN24": np.array([0.0840, 0.0839, 0.0837])}
    market = make.market(START, date(2024, 1, 17), quotes)
    future = market.instrument("JIBAR-JAN24")
    assert future.close_out == date(2024, 1, 17)
    assert np.diff(market.marks(future).price) == pytest.approx([2.5, 3.2 * 2.5])
    assert market.key_rates(future).sum(axis=1) == pytest.approx(2.5)
    larger = make.market(
        START, START, quotes | {"JIBAR-JAN24": 0.08}, Jibar(future_rand_per_point=25)
    )
    assert larger.marks(larger.instrument("JIBAR-JAN24")).price[0] == 230_000


def test_an_unquoted_jibar_future_is_the_forward_rate_but_needs_its_fixing(make):
    start, close_out = date(2024, 1, 17), date(2024, 4, 17)
    market = make.market(start, close_out, make.swaps, without=[("JIBAR3M", close_out)])
    marks = market.marks(market.instrument("JIBAR-APR24"))
    assert (marks.quote[0], marks.source[0]) == (make.swaps["FRA3X6"], Source.MODELLED)
    assert np.isnan(marks.price[-1])
    assert "JIBAR3M fixing of 2024-04-17" in marks.why(len(market.days) - 1)


@pytest.mark.parametrize("index", ["JIBAR3M", "ZARONIA"])
def test_a_note_at_its_own_margin_is_worth_par_at_each_reset(make, index):
    note = Note("FRN", START, date(2027, 1, 15), index, margin=0.012)
    market = make.market(START, date(2024, 7, 15), make.swaps, wander=4e-4)
    resets = [0, market.row(date(2024, 4, 15)), -1]
    assert market.marks(note).price[resets] == pytest.approx(1, abs=1e-10)


def test_a_note_pays_the_fixing_and_its_margin_and_follows_its_quoted_spread(make):
    note = Note("FRN", START, date(2024, 7, 15), margin=0.012)
    market = make.market(START, date(2024, 7, 15), make.swaps | {"FRN": 0.022})
    quarter = (0.077 + 0.012) * 91 / 365
    assert [flow.amount for flow in note.flows(market)] == pytest.approx([-1, quarter, quarter, 1])
    assert market.marks(note).price[0] == pytest.approx(1 - 0.01 * 0.5, abs=2e-4)


def with_prime(make, end, changes, *settings):
    history = make.history(START, end, make.swaps)
    prime = Series(list(changes), list(changes.values()))
    return Replay(history.updated({"PRIME": prime}), START, end, settings)


def test_a_prime_loan_accrues_each_days_rate_to_the_months_end(make):
    loan = Note("LOAN", START, date(2026, 1, 15), "PRIME", margin=-0.01)
    changes = {date(2023, 5, 26): 0.1175, date(2024, 3, 22): 0.115}
    market = with_prime(make, date(2024, 4, 5), changes)
    paid = {flow.pay: flow.amount for flow in loan.flows(market) if "interest" in flow.kind}
    assert paid == pytest.approx(
        {
            date(2024, 1, 31): 0.1075 * 16 / 365,
            date(2024, 2, 29): 0.1075 * 29 / 365,
            date(2024, 4, 2): (0.1075 * 22 + 0.105 * 9) / 365,  # after Easter
        }
    )
    assert market.marks(loan).price[0] == pytest.approx(1)


def test_prime_is_forecast_on_the_given_line(make):
    def value(intercept):
        loan = Note("LOAN", START, date(2025, 1, 31), "PRIME", spread=0.0)
        market = with_prime(make, START, {START: 0.1175}, Prime(intercept, 1.0))
        return market.marks(loan).price[0]

    assert value(0.045) - value(0.035) == pytest.approx(0.01 * np.exp(-0.076 * 0.58), rel=0.01)


def test_a_prime_loan_needs_the_rate_of_its_first_day(make):
    market = with_prime(make, START, {START: 0.1175})
    marks = market.marks(Note("LOAN", date(2024, 1, 5), date(2025, 1, 5), "PRIME"))
    assert "needs the PRIME fixing of 2024-01-05" in marks.why(0)


def test_the_line_from_jibar_to_prime_is_recovered_from_the_past_alone(make):
    end = date(2028, 1, 14)
    jibar = make.history(START, end, {"JIBAR1M": 0.08}, wander=8e-4)["JIBAR1M"]
    noise = np.random.default_rng(1).normal(0, 3e-4, len(jibar.days))
    prime = np.where(jibar.days > np.datetime64("2027-06-30"), 0.5, 0.03 + 1.05 * jibar.values)
    history = History({"JIBAR1M": jibar, "PRIME": Series(jibar.days, prime + noise)})
    fit = fit_prime(Replay(history, end, end), date(2027, 6, 30))
    assert (fit.intercept, fit.slope) == pytest.approx((0.03, 1.05), abs=5e-3)
    assert fit.r_squared > 0.98
    assert fit.dickey_fuller < -3.34


def test_debt_and_a_matching_swap_offset_each_other(make):
    debt = Debt("LOAN", START, date(2027, 1, 15), margin=0.02)
    market = make.market(START, date(2024, 12, 13), make.swaps, wander=5e-4)
    new = market.instrument("SWAP3Y")
    swap = new.strike(market, 0, float(market.marks(new).quote[0]))
    owed, hedge = market.marks(debt).price, market.marks(swap).price
    assert owed[0] == pytest.approx(1)
    assert np.ptp(hedge) > 0.01
    resets = [market.row(date(2024, month, 15)) for month in (4, 7, 10)]
    assert (owed - hedge)[resets] == pytest.approx(1, abs=1e-10)


def test_a_liability_is_its_payments_discounted(make):
    owed = Liability("FUND", (date(2024, 6, 16), date(2027, 1, 15)), (5e6, 8e6), "swap", 0.01)
    market = make.market(START, START, make.swaps)
    years = np.array([155, 1096]) / 365  # the first is paid after a Sunday and a holiday
    factors = named_curve(market, "swap").curve.discount(years)[0] * np.exp(-0.01 * years)
    assert market.marks(owed).price[0] == pytest.approx(factors @ [5e6, 8e6])


@pytest.mark.parametrize(
    ("dates", "amounts", "message"),
    [
        ([START], [1.0, 2.0], "1 dates and 2 amounts"),
        ([START, START], [1.0, 2.0], "in order, each once"),
        ([START], [-1.0], "positive amounts"),
    ],
)
def test_a_bad_schedule_is_refused(dates, amounts, message):
    with pytest.raises(InputError, match=message):
        Liability("FUND", dates, amounts)
