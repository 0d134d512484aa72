"""``zarsim calibrate``, and ``zarsim price`` for what is dealt over the counter."""

import json
from pathlib import Path

import numpy as np
import pytest

from instruments.conventions import Calendar
from zarsim.cli import main

MARKET = str(Path(__file__).parents[2] / "examples/hedging-by-model/market.csv")
WEST = "price bond-option R186-2010-11-04-C8.5 --date 2007-05-30 --yield 8.07 --carry-rate 9"
AMERICAN = (
    "price bond-option R2030-2024-11-15-C10.5-AM --date 2024-01-15 --yield 10.4 --carry-rate 8"
)


@pytest.fixture
def zarsim(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("swaps.csv").write_text("date,JIBAR3M,SWAP2Y,SWAP5Y,SWAP10Y\n2024-01-15,8.4,8,8.5,9.6\n")

    def run(line, status=0):
        with pytest.raises(SystemExit) as stop:
            main([*(MARKET if word == "MARKET" else word for word in line.split()), "--json"])
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        return json.loads(printed.out or "{}") | {"stderr": printed.err}

    return run


def write_rates(rates):
    days = Calendar().add_business_days(np.datetime64("2010-01-04"), np.arange(len(rates)))
    rows = (f"{day},{rate:.5f}\n" for day, rate in zip(days, rates, strict=True))
    Path("rates.csv").write_text("date,JIBAR3M\n" + "".join(rows))


def test_series_names_the_quotes_of_a_model_of_whole_curves(zarsim):
    bonds = "R186,R2030,R2048"
    for model, option in (("hjm", "--quotes"), ("filtered", "--liquid")):
        line = f"calibrate {model} MARKET"
        assert zarsim(f"{line} --series {bonds}") == zarsim(f"{line} {option} {bonds}")


def test_one_rate_with_no_curve_asks_for_its_name(zarsim):
    Path("repo.csv").write_text("date,REPO\n2024-01-15,8.25\n")
    assert "--series" in zarsim("calibrate vasicek repo.csv", status=2)["stderr"]


@pytest.mark.parametrize("model", ["vasicek", "cir"])
def test_a_short_rate_fit_that_leaves_long_yields_still_prices_nothing(zarsim, model):
    line = "price bond-option R2030-2024-11-15-C10.5 --date 2024-01-15 --yield 10.4 --carry-rate 8"
    line += " --data bonds.csv"
    # The whole curve moves as one, and its level happens to come back within the year.
    days = Calendar().add_business_days(np.datetime64("2024-01-15"), np.arange(-250, 1))
    levels = 10 + np.convolve(np.random.default_rng(1).normal(0, 0.06, 290), np.ones(40), "valid")
    rows = (f"{day},{level:.3f},{level:.3f}\n" for day, level in zip(days, levels, strict=True))
    Path("bonds.csv").write_text("date,R186,R2035\n" + "".join(rows))
    assert "reversion = 0.1" in zarsim(f"{line} --model {model}", status=2)["stderr"]
    mended = zarsim(f"{line} --model {model} --fix reversion=0.1")
    assert mended["vol"] == pytest.approx(zarsim(f"{line} --model hjm")["vol"], rel=0.4)


def test_wests_tables_from_the_command_line(zarsim):
    all_in = zarsim(f"{WEST} --discount-rate 9.25 --vol 8")
    clean = zarsim(f"{WEST} --discount-rate 9.25 --clean-vol {all_in['clean_vol']}")
    by_yield = zarsim(f"{WEST} --discount-rate 9.25 --yield-vol {all_in['yield_vol']}")

    assert (round(all_in["price"], 4), round(clean["price"], 4)) == (6.7794, 6.7764)
    assert all_in["discount_factor"] == pytest.approx(0.726830743, abs=1e-9)
    assert by_yield["price"] == pytest.approx(all_in["price"])
    assert zarsim(f"{WEST} --discount-rate 9.25 --price 6.7794")["vol"] == pytest.approx(
        8, abs=1e-3
    )


def test_an_american_option_by_given_and_by_fitted_parameters(zarsim):
    fit = zarsim("calibrate hull-white MARKET --start 2023-01-13 --end 2024-01-15")
    given = zarsim(
        f"{AMERICAN} --model hull-white --fix sigma={fit['sigma']} "
        f"--fix reversion={fit['reversion']}"
    )
    fitted = zarsim(f"{AMERICAN} --model hull-white --data MARKET")

    assert fitted["price"] == pytest.approx(given["price"], rel=0.01)
    assert given["price"] > given["european_price"]
    assert zarsim(f"{AMERICAN} --vol {given['vol']}")["price"] == pytest.approx(given["price"])


@pytest.mark.parametrize("option", ["cap FLOOR2Y-2024-04-15@8", "swaption PAYER5Y-2025-01-15@9"])
def test_black_and_normal_volatilities_convert_into_each_other(zarsim, option):
    line = f"price {option} --date 2024-01-15 --data swaps.csv"
    black = zarsim(f"{line} --vol 18")

    assert zarsim(f"{line} --normal-vol {black['normal_vol']}")["vol"] == pytest.approx(18)
    assert zarsim(f"{line} --price {black['price']}")["vol"] == pytest.approx(18)
    assert black["normal_vol"] == pytest.approx(0.18 * black["forward_rate"], rel=0.05)


def test_a_model_fitted_to_a_swaption_reprices_it(zarsim):
    fit = zarsim("calibrate ho-lee swaps.csv --option PAYER5Y-2025-01-15@9=18 --plot fit.svg")
    line = "price swaption PAYER5Y-2025-01-15@9 --date 2024-01-15 --data swaps.csv --model ho-lee"

    assert zarsim(f"{line} --fix sigma={fit['sigma']}")["vol"] == pytest.approx(18)
    assert "<svg" in Path("fit.svg").read_text()


def test_smits_price_is_blacks_at_the_volatility_that_it_reports(zarsim):
    terms = "R186-NOV23-C9.15 --date 2023-06-20 --future 9.4"
    smit = zarsim(f"price smit {terms} --yield-vol 15")
    black = zarsim(f"price option {terms} --vol {smit['vol']}")

    assert smit["contract_value"] == black["contract_value"]


@pytest.mark.parametrize("model", ["vasicek", "hull-white", "ho-lee"])
def test_sigma_is_recovered_from_one_series_in_percent(zarsim, model):
    rates = [8.0]
    for shock in np.random.default_rng(1).standard_normal(3000):
        rates.append(rates[-1] + 2 * (8 - rates[-1]) / 250 + 1.5 * shock / 250**0.5)
    write_rates(rates)

    assert zarsim(f"calibrate {model} rates.csv --series JIBAR3M")["sigma"] == pytest.approx(
        1.5, rel=0.04
    )


def test_a_failed_fit_is_shown_but_gives_no_parameters_and_exit_status_2(zarsim):
    write_rates(5 * 1.002 ** np.arange(300) + np.random.default_rng(1).normal(0, 0.002, 300))
    shown = zarsim("calibrate vasicek rates.csv --series JIBAR3M", status=2)

    assert shown["converged"] is False
    assert "sigma" not in shown
    assert "reversion ended on its lower bound" in shown["stderr"]


@pytest.mark.parametrize("model", ["hjm", "three-factor", "forward-market", "swap-market"])
def test_three_factors_explain_a_market_that_has_three(zarsim, model):
    rows = zarsim(f"calibrate {model} MARKET")["fit"]

    assert [row["model"] for row in rows] == pytest.approx(
        [row["observed"] for row in rows], rel=0.25
    )


def test_the_filtered_model_fits_b_to_a_benchmark_and_checks_its_riccati_equation(zarsim):
    fit = zarsim(
        "calibrate filtered MARKET --liquid R186,R2030,R2048 "
        "--option R2030-2024-12-17-C8.25=7 --carry-rate 6.5"
    )

    assert fit["error"] < 1e-6 < fit["b"]
    assert float(fit["riccati_gap"]) < 1e-4


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        (WEST, "give one of --vol"),
        (f"{WEST} --vol 0.08", "in percent"),
        (f"{WEST} --price 0.5", "no volatility gives --price 0.5"),
        (f"{WEST} --model hull-white", "needs a value for reversion, sigma; give --fix"),
        (f"{WEST} --model ho-lee --fix sigma=-1", "sigma is -1%, outside"),
        (f"{WEST} --model ho-lee --fix sigma=0.012", "sigma is 0.012%, outside 0.05%"),
        ("price smit R186-NOV23-C9 --date 2023-06-20 --future 9 --normal-vol 0.012", "in percent"),
        (f"{WEST} --model ho-lee --fix sigma", "write it like"),
        (
            "price bond-option R186-NOV23-C9 --date 2023-06-20 --yield 9 --carry-rate 8 --vol 5",
            "write it like",
        ),
        ("price cap PAYER5Y-2025-01-15@9 --date 2024-01-15 --vol 18", "is not a code like CAP"),
        ("price cap CAP2Y-2024-04-15@9 --date 2024-01-15 --vol 18", "give quotes with --data"),
        (
            "price cap CAP2Y-2023-11-15@9 --date 2024-01-15 --vol 18 --data swaps.csv",
            "fixing of 2023-11-15",
        ),
        ("calibrate vasicek MARKET --series REPOO", "did you mean REPO"),
        ("calibrate vasicek swaps.csv --series JIBAR3M", "more than 20 days"),
        ("calibrate hjm MARKET --series R186 --quotes R2030", "not both"),
        ("calibrate hjm MARKET --to curve", "history or options"),
        ("calibrate filtered MARKET", "needs --liquid"),
        ("calibrate ho-lee MARKET --option R2030-2024-12-17-C8.25=7", "give --carry-rate"),
        ("calibrate ho-lee MARKET --plot fit.txt", "must end in .png"),
    ],
)
def test_bad_input_gets_exit_status_2_and_its_cause(zarsim, line, fault):
    assert fault in zarsim(line, status=2)["stderr"]
