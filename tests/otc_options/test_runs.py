"""Over-the-counter options through the simulator: premium, exercise and settlement."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from instruments.bonds import Bond
from instruments.conventions import Calendar
from instruments.errors import InputError
from instruments.models import ModelSettings
from market_replay import History, Series, synthetic_market
from market_replay.replay import Replay
from strategies.relative_value import ModelHedge
from zarsim import Execution, Funding, Strategy, backtest

R2030 = Bond.government("R2030")
FUNDING = Funding(carry_rate=0.08)
BLACK = ModelSettings("black", volatility=0.06)
PUT = "R2030-2024-03-15-P8.5"


class Deal(Strategy):
    code: str
    quantity: int = 1_000_000
    quote: float | None = None
    exercise_on: date | None = None

    def on_close(self, desk):
        if desk.day == 0:
            desk.book_trade(self.code, self.quantity, quote=self.quote)
        if desk.today == self.exercise_on:
            desk.exercise(self.code, self.quantity)


def straight(end, **ends):
    """Each series runs in a straight line between its two figures, from 2024-01-15."""
    days = Calendar().business_days(date(2024, 1, 15), end)
    return History(
        {
            code.replace("_", ":"): Series(days, np.linspace(*pair, len(days)).round(5))
            for code, pair in ends.items()
        }
    )


def run(history, *strategies, settings=(BLACK,), **more):
    return backtest(history, *strategies, capital=50e6, settings=[FUNDING, *settings], **more)


def cash(result):
    flows = result.cashflows
    return [
        (str(day)[:10], amount) for day, amount in zip(flows["date"], flows["amount"], strict=True)
    ]


def test_a_call_pays_its_premium_at_t_plus_3_and_buys_the_bond_at_the_strike_yield():
    history = straight(date(2024, 3, 28), R2030=(0.1, 0.09))
    result = run(history, Deal(code="R2030-2024-03-15-C10", quote=1.23456))
    strike = R2030.price(0.1, date(2024, 3, 20)).all_in

    assert cash(result) == [("2024-01-18", -12_345.60), ("2024-03-20", round(-strike * 10_000, 2))]
    assert result.trades["instrument"].iloc[-1] == "R2030"
    before, at_expiry = np.diff(result.daily["nav"].iloc[42:45])  # 13 to 15 March
    assert at_expiry == pytest.approx(before, rel=0.02)


def test_out_of_the_money_the_writer_keeps_the_premium():
    history = straight(date(2024, 3, 28), R2030=(0.1, 0.09))
    result = run(history, Deal(code="R2030-2024-03-15-P10", quantity=-1_000_000, quote=1.5))

    assert cash(result) == [("2024-01-18", 15_000.0)]
    assert result.daily["nav"].iloc[-1] == 50e6 + 15_000


def test_early_exercise_is_at_that_days_own_strike_price_and_only_if_american():
    history, day = straight(date(2024, 2, 28), R2030=(0.1, 0.098)), date(2024, 2, 6)
    result = run(history, Deal(code="R2030-2024-06-14-C10-AM", quote=1.0, exercise_on=day))

    assert cash(result)[1] == ("2024-02-09", round(-R2030.price(0.1, "2024-02-09").all_in * 1e4, 2))
    with pytest.raises(InputError, match="cannot be exercised on 2024-02-06"):
        run(history, Deal(code="R2030-2024-06-14-C10", exercise_on=day))


def test_the_writer_of_an_american_call_is_exercised_against_once_waiting_is_worth_nothing():
    history = straight(date(2024, 4, 30), R2030=(0.1, 0.07))
    result = run(history, Deal(code="R2030-2024-06-14-C10.5-AM", quantity=-1_000_000))
    events = result.events

    assert "delivering -1,000,000 R2030" in events[events["kind"] == "exercise"]["detail"].item()


SWAPS = {"JIBAR3M": (0.08, 0.1), "SWAP1Y": (0.082, 0.1), "SWAP3Y": (0.085, 0.102)}


def test_a_caps_strike_typed_as_a_fraction_is_refused():
    with pytest.raises(InputError, match=r"so write 8\.5"):
        run(straight(date(2024, 1, 31), **SWAPS), Deal(code="CAP9M-2024-01-15@0.085"))


def test_a_cap_pays_each_fixings_excess_in_arrears_and_with_a_short_floor_is_a_swap():
    history, black = straight(date(2024, 10, 31), **SWAPS), ModelSettings("black", volatility=0.2)
    cap = Deal(code="CAP9M-2024-01-15@8.5", quote=0.4)
    result, jibar = run(history, cap, settings=[black]), history["JIBAR3M"]
    april, july = (
        jibar.values[jibar.days == np.datetime64(d)].item() for d in ("2024-04-15", "2024-07-15")
    )

    assert [flow for flow in cash(result) if flow[1]] == [
        ("2024-01-15", -4_000.0),
        ("2024-07-15", round(1e6 * (april - 0.085) * 91 / 365, 2)),
        ("2024-10-15", round(1e6 * (july - 0.085) * 92 / 365, 2)),
    ]
    market = Replay(history, history.first_day, history.last_day, [black])
    cap, floor, swap = (
        market.marks(market.instrument(f"{head}9M-2024-01-15@8.5")).price
        for head in ("CAP", "FLOOR", "SWAP")
    )
    assert cap - floor == pytest.approx(swap, abs=2e-7)


def test_a_swaption_in_the_money_becomes_the_swap_at_no_cost():
    history = straight(date(2024, 7, 31), **SWAPS)
    result = run(
        history,
        Deal(code="PAYER2Y-2024-04-15@8.5", quote=0.5),
        settings=[ModelSettings("normal", volatility=0.01)],
    )
    fixing = history["JIBAR3M"].until(date(2024, 4, 15)).values[-1]

    assert result.trades["instrument"].iloc[-1] == "SWAP2Y-2024-04-15@8.5"
    assert [flow for flow in cash(result) if flow[1]] == [
        ("2024-01-15", -5_000.0),
        ("2024-07-15", round(1e6 * (fixing - 0.085) * 91 / 365, 2)),
    ]
    assert np.abs(np.diff(result.daily["nav"])[1:]).max() < 400


@pytest.fixture(scope="module")
def history():
    return synthetic_market(date(2023, 1, 2), date(2024, 3, 15))


def marks(history, code, *settings, end=date(2024, 3, 15)):
    market = Replay(history.until(end), date(2024, 1, 15), end, [FUNDING, *settings])
    return market.marks(market.instrument(code))


EVERY_MODEL = [
    *(
        ModelSettings(use)
        for use in (
            "black",
            "black_clean",
            "hull_white",
            "ho_lee",
            "dothan",
            "hjm",
            "forward_market",
            "swap_market",
            "three_factor",
        )
    ),
    ModelSettings("vasicek", reversion=0.05, mean=0.1, sigma=0.01),
    ModelSettings("cir", reversion=0.05, mean=0.1),
    ModelSettings("filtered", liquid=("R186", "R2030", "R2048")),
]


@pytest.mark.parametrize("model", EVERY_MODEL, ids=lambda model: model.use)
def test_any_model_marks_an_option_from_past_data_alone_and_ends_at_its_payoff(history, model):
    whole, cut = marks(history, PUT, model), marks(history, PUT, model, end=date(2024, 2, 20))
    prices = R2030.price([0.085, history["R2030"].values[-1]], date(2024, 3, 20)).all_in

    assert (whole.quote[: len(cut.quote)] == cut.quote).all()
    assert whole.quote[0] > 0.01
    assert (whole.source[:-1] == 2).all()
    assert whole.quote[-1] == pytest.approx(max(prices[0] - prices[1], 0), abs=1e-9)


def test_quotes_come_first_and_a_premiums_volatility_is_carried_forward():
    history = straight(date(2024, 3, 15), R2030=(0.085, 0.09))
    at_eight = marks(history, PUT, replace(BLACK, volatility=0.08)).quote
    quoted = marks(history.updated({PUT: Series(["2024-01-15"], at_eight[:1])}), PUT, BLACK)

    assert quoted.source[:7].tolist() == [0, 1, 1, 1, 1, 1, 2]
    assert quoted.quote[:6] == pytest.approx(at_eight[:6], abs=2e-5)
    assert quoted.quote[6] == marks(history, PUT, BLACK).quote[6]
    by_vol = marks(straight(date(2024, 3, 15), R2030=(0.085, 0.09), R2030_vol=(0.08, 0.08)), PUT)
    assert (by_vol.quote == at_eight).all()
    assert (by_vol.source == 0).all()


def test_a_benchmarks_volatility_is_converted_by_duration():
    history = straight(
        date(2024, 3, 15), R2030=(0.085, 0.085), R186=(0.085, 0.085), R186_vol=(0.03, 0.03)
    )
    ratio = R2030.sensitivities(0.085, "2024-03-20").modified_duration
    ratio /= Bond.government("R186").sensitivities(0.085, "2024-03-20").modified_duration
    converted = marks(history, PUT, ModelSettings("black", benchmark="R186")).quote[0]

    assert converted == pytest.approx(
        marks(history, PUT, replace(BLACK, volatility=0.03 * ratio)).quote[0], rel=0.01
    )


@pytest.mark.parametrize(
    "model",
    [BLACK, replace(BLACK, use="black_clean"), ModelSettings("ho_lee", sigma=0.012)],
    ids=lambda m: m.use,
)
def test_a_stress_of_volatility_moves_the_mark_by_its_vega(model):
    history = straight(date(2024, 3, 15), R2030=(0.085, 0.085))
    market = Replay(history, history.first_day, history.last_day, [FUNDING, model])
    shocked = marks(history.updated({"ALL:vol_shift": Series(["2024-01-15"], [0.01])}), PUT, model)
    vega = market.risk(market.instrument(PUT)).vega

    assert shocked.price - marks(history, PUT, model).price == pytest.approx(
        vega, rel=0.01, abs=2e-7
    )


@pytest.mark.parametrize(
    ("code", "use"), [(PUT, "black"), (PUT + "-AM", "hull_white"), ("CAP9M-2024-01-15@8", "normal")]
)
def test_profit_is_explained_and_key_rates_add_up(history, code, use):
    short = history["R186"]
    history = history.updated(
        {"JIBAR3M": short, "SWAP2Y": replace(short, values=short.values + 0.002)}
    )
    market = Replay(history, date(2024, 1, 15), date(2024, 3, 15), [FUNDING, ModelSettings(use)])
    option = market.instrument(code)
    parts, risk = option.explain(market), market.risk(option).rand_per_point

    assert sum(parts.values())[1:] == pytest.approx(np.diff(market.marks(option).price), abs=2e-7)
    assert market.key_rates(option).sum(axis=1) == pytest.approx(risk, rel=1e-3, abs=1e-9)
    assert np.abs(parts["delta"]).sum() > np.abs(parts["gamma"]).sum() > 0


def test_a_delta_hedge_by_a_model_removes_most_of_an_options_variance(history):
    def daily_profit(*hedges):
        settings = [
            ModelSettings("black"),
            ModelSettings("hull_white"),
            Execution(fill="same_close"),
        ]
        result = run(
            history,
            Deal(code="R2030-2024-09-16-P8.5", quantity=-(10**7)),
            *hedges,
            settings=settings,
            start="2024-01-15",
        )
        return np.diff(result.daily["nav"])[:-1]

    assert (
        daily_profit(ModelHedge(instrument="R2030", model="hull_white")).var()
        < daily_profit().var() / 10
    )


def test_a_failed_calibration_stops_the_run_or_is_reported_and_never_used(history):
    benchmark = "R2030-2024-06-14-P8.5"
    history = history.updated({benchmark: Series(["2024-01-15", "2024-02-13"], [1.0, 95.0])})
    model = ModelSettings("ho_lee", calibrate="options", options=(benchmark,))
    with pytest.raises(InputError, match=r"on 2024-02-13: .* sigma ended on its upper bound"):
        run(history, Deal(code=PUT), settings=[model], start="2024-01-15")

    settings = [FUNDING, replace(model, on_failure="keep")]
    market = Replay(history, date(2024, 1, 15), date(2024, 3, 15), settings)
    assert np.isfinite(market.marks(market.instrument(PUT)).price).all()
    assert any("calibration of 2024-01-15 is kept" in note for note in market.notes)


def test_smits_model_marks_options_on_bond_futures(history):
    code = "R2030-MAY24-C9.5"
    lognormal, normal = (
        marks(history, code, ModelSettings(use)) for use in ("smit", "smit_normal")
    )

    assert (lognormal.source == 2).all()
    assert lognormal.quote == pytest.approx(normal.quote, rel=0.15, abs=0.02)
    assert (
        marks(history, code, ModelSettings("smit", volatility=0.4)).quote > lognormal.quote
    ).all()


@pytest.mark.parametrize(
    ("code", "settings", "fault"),
    [
        (PUT, (), "has no premium or volatility on 2024-01-15"),
        (PUT, [ModelSettings("black")], "too little history"),
        (
            PUT + "-AM",
            [ModelSettings("forward_market", sigma=0.2, decay=0)],
            "for early exercise use",
        ),
        (PUT, [ModelSettings("normal", marks=(PUT,))], "its formula is black or black_clean"),
        (PUT, [ModelSettings("black", marks=("R2031-2024-03-15-P9",))], "model black: R2031"),
        ("R2030-2024-03-21-C10", [BLACK], "expires on a holiday"),
        ("R2030-2024-02-30-C10", [BLACK], "is not a date"),
        ("R2030-2024-03-15-C0.1", [BLACK], "a yield in percent"),
        ("R2030-2024-03-15-C10.50", [BLACK], "as 10.5"),
        ("R2030-2030-02-15-C10", [BLACK], "after R2030 last trades"),
        ("CAP3Y", [BLACK], "needs a date and a strike"),
        ("PAYER5Y-2024-04-15@8.5", [BLACK], "the swap curve cannot be built"),
    ],
)
def test_bad_input_names_its_cause(code, settings, fault):
    with pytest.raises(InputError, match=fault):
        run(straight(date(2024, 1, 31), R2030=(0.1, 0.09)), Deal(code=code), settings=settings)


def test_after_jibar_ends_a_caplet_pays_on_the_fallback_and_stays_open_through_its_quarter():
    days = Calendar().business_days(date(2026, 12, 1), date(2027, 4, 30))
    flat = {code: Series(days, np.full(len(days), 0.07)) for code in ("ZARONIA", "OIS1Y")}
    history = History(flat | {"JIBAR3M": flat["ZARONIA"].until(date(2026, 12, 31))})
    normal = ModelSettings("normal", volatility=0.01)
    result = run(history, Deal(code="CAP3M-2027-01-15@7", quote=0.0), settings=[normal])
    observed = Calendar().business_days(date(2027, 1, 13), date(2027, 4, 13))
    grown = np.prod(1 + 0.07 * np.diff(observed).astype(int) / 365)
    paid = 1e6 * ((grown - 1) * 365 / 90 + 0.001619 - 0.07) * 90 / 365

    assert [flow for flow in cash(result) if flow[1]] == [("2027-04-15", round(paid, 2))]
    market = Replay(history, date(2026, 12, 1), date(2027, 4, 30), [normal])
    floor = market.marks(market.instrument("FLOOR3M-2027-01-15@7.2")).quote
    assert floor[market.row(date(2027, 2, 1))] > 0.01 > floor[market.row(date(2027, 4, 14))] == 0


def test_a_premium_in_rand_is_refused():
    history = straight(date(2024, 1, 17), **{"R2030": (0.1, 0.1), PUT: (21_000, 21_000)})
    with pytest.raises(InputError, match="21,000 on 2024-01-15; give its premium per R100"):
        run(history, Deal(code=PUT))
