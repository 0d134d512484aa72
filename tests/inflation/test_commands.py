"""``zarsim breakeven``, ``price inflation`` and ``calibrate jarrow-yildirim``, on the examples."""

from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
SCENARIO = EXAMPLES / "inflation-derivatives" / "scenario.toml"


@pytest.fixture
def files(tmp_path, cpi_file):
    rates = tmp_path / "rates.csv"
    rates.write_text("date,JIBAR3M,SWAP10Y,REALZC10Y\n2023-06-20,9,9,4\n")
    return rates, cpi_file("2023-02,107.9", "2023-03,109.0", "2023-04,109.4")


def test_flat_curves_give_their_difference_as_the_breakeven(answer, files):
    curves = answer("breakeven --date 2023-06-20", *files)
    (node,) = curves["nodes"]
    assert (curves["fixed_until"], curves["fixed_cpi"]) == ("2023-08-01", 109.4)
    assert node["real"] == pytest.approx(200 * np.log(1.02))
    assert node["breakeven"] == pytest.approx(400 * np.log(1.0225) - node["real"], abs=1e-3)
    growth = np.exp(node["breakeven"] / 100 * node["years"])
    assert node["forward_cpi"] == pytest.approx((107.9 + 1.1 * 19 / 30) * growth)


def test_a_swap_is_quoted_from_files(answer, files):
    swap = answer("price inflation ZCIS10Y --date 2023-06-20", *(f"--data={f}" for f in files))
    assert swap["par_rate"] == pytest.approx(200 * (1.0225**2 / 1.02 - 1), abs=1e-3)


def test_a_scenarios_annuity_comes_with_its_standard_error(answer):
    annuity = answer("price inflation ANNUITY --date 2022-06-01 --data", SCENARIO)
    assert 0 < annuity["standard_error"] < annuity["value"] / 1000
    assert 0 < annuity["cpi_delta"] < annuity["value"]
    assert annuity["data"] == "synthetic"


def test_calibration_finds_the_parameters_that_made_the_example(answer):
    found = answer("calibrate jarrow-yildirim", SCENARIO)
    errors = {row["parameter"]: row["error"] for row in found["standard_errors"]}
    made_with = {
        "nominal_sigma": 1.2,
        "real_sigma": 0.8,
        "cpi_sigma": 1.5,
        "rho_nominal_real": 0.45,
    }
    for name, value in made_with.items():
        assert abs(found[name] - value) < 3 * errors[name], name


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("breakeven --date 2023-06-16", "Youth Day"),
        ("breakeven --date 2023-06-20 --tenors 0", "above 0"),
        ("breakeven --date 2023-06-20 --tenors 40", "extrapolate_years"),
        ("price inflation YOYIS5Y --date 2023-06-20", "[jarrow_yildirim]"),
        ("price inflation R186 --date 2023-06-20", "not an inflation swap"),
        ("price inflation ZCIS5Y-2021-06-21@5 --date 2023-06-20", "no CPI for 2021-02"),
        ("calibrate jarrow-yildirim", "needs 12 or more"),
        ("calibrate jarrow-yildirim --series I2038", "I2038 is not a linker or a REALZC swap"),
    ],
)
def test_bad_input_names_its_cause(refusal, files, line, message):
    assert message in refusal(line, *(f"--data={f}" if "price" in line else f for f in files))
