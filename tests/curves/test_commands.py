import json

import numpy as np
import pytest

from zarsim.cli import main


@pytest.fixture
def quotes(tmp_path, west):
    def write(*tables):
        rates = west(*tables)
        path = tmp_path / "quotes.csv"
        percent = ",".join(f"{100 * rate:g}" for rate in rates.values())
        path.write_text(f"date,{','.join(rates)}\n2008-06-17,{percent}\n")
        return path

    return write


@pytest.fixture
def zarsim(capsys):
    def run(*words, status=0):
        with pytest.raises(SystemExit) as exit_:
            main([str(word) for word in words])
        out, err = capsys.readouterr()
        assert exit_.value.code == status, err
        return err if status else json.loads(out) if "--json" in words else out

    return run


def zeros(answer):
    return {node["date"]: node["zero"] for node in answer["nodes"]}


def test_swaps_are_preferred_and_the_bonds_are_said_to_be_left_out(zarsim, quotes):
    answer = zarsim("curve", quotes("money", "bonds", "swaps"), "--date", "2008-06-17", "--json")
    assert zeros(answer)["2008-06-18"] == pytest.approx(11.9980, abs=5e-5)
    assert zeros(answer)["2033-06-17"] == pytest.approx(8.43999, abs=5e-6)
    assert list(zeros(answer)) == sorted(zeros(answer))
    assert "R153" in answer["left_out"]


def test_bonds_join_the_money_market(zarsim, quotes):
    file = quotes("money", "bonds")
    answer = zarsim("curve", file, "--date", "2008-06-17", "--method", "linear", "--json")
    assert zeros(answer)["2010-08-31"] == pytest.approx(11.1399, abs=5e-5)


def test_the_table_shows_chosen_quotes_and_that_they_are_stale(zarsim, quotes):
    table = zarsim("curve", quotes("money"), "--date", "2008-06-19", "--quotes", "jibar3m,FRA3X6")
    assert [line.split()[:3] for line in table.splitlines()[-2:]] == [
        ["JIBAR3M", "12.22900", "stale"],
        ["FRA3X6", "12.67000", "stale"],
    ]


def test_a_modelled_curve_says_so(zarsim, quotes):
    file = quotes("money", "swaps")
    answer = zarsim("curve", file, "--date", "2008-06-17", "--curve", "zaronia", "--json")
    assert answer["source"] == "modelled"
    assert "JIBAR quotes less 0.1619%" in answer["notes"]


def test_best_decency_shows_its_misses_and_plots(zarsim, quotes, tmp_path):
    answer = zarsim(
        "curve", quotes("money", "bonds"), "--date", "2008-06-17", "--method", "best-decency",
        "--tolerance", "0.03", "--plot", tmp_path / "curve.svg", "--json",
    )  # fmt: skip
    assert max(abs(node["miss_bp"]) for node in answer["nodes"]) == pytest.approx(3)
    assert "The bond curve on 2008-06-17, best_decency" in (tmp_path / "curve.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--date", "2008-06-16"], "is a holiday (Youth Day)"),
        (["--date", "2008-07-16"], "line 2: SWAP25Y ends on 2008-06-17"),
        (["--method", "monotone"], "did you mean monotone_convex"),
        (["--quotes", "SWAP11Y"], "the data has no series SWAP11Y"),
        (["--curve", "bond"], "the data needs government bond yields"),
        (["--tolerance", "0.02"], "--tolerance needs --method best_decency"),
        (["--plot", "curve.doc"], "must end in .png"),
    ],
)
def test_bad_input_exits_with_its_cause(zarsim, quotes, words, message):
    file = quotes("money", "swaps")
    assert message in zarsim("curve", file, "--date", "2008-06-17", *words, status=2)


def test_pca_finds_a_level_and_its_volatility(zarsim, tmp_path):
    rng = np.random.default_rng(1)
    days = np.busday_offset("2024-01-02", np.arange(500))
    rates = 8 + np.cumsum(rng.normal(0, 0.05, (500, 1)) + rng.normal(0, 0.002, (500, 3)), axis=0)
    rows = [f"{day},{a:.4f},{b:.4f},{c:.4f}" for day, (a, b, c) in zip(days, rates, strict=True)]
    (tmp_path / "swaps.csv").write_text("\n".join(["date,SWAP2Y,SWAP5Y,SWAP10Y", *rows]))
    answer = zarsim("calibrate", "pca", tmp_path / "swaps.csv", "--json")
    assert [row["years"] for row in answer["loadings"]] == [2, 3, 5, 7, 10]
    assert answer["factors"][0]["explained"] > 99
    assert answer["factors"][0]["sigma"] == pytest.approx(0.05 * np.sqrt(250 * 5), rel=0.1)
    assert "never reach 30" in zarsim(
        "calibrate", "pca", tmp_path / "swaps.csv", "--tenors", "2,5,30", status=2
    )


def test_irr_of_a_file(zarsim, tmp_path):
    file = tmp_path / "flows.csv"
    file.write_text("date,amount\n2023-01-01,-100\n2024-01-01,121\n")
    answer = zarsim("irr", file, "--json")
    assert (answer["naca"], answer["nacs"]) == pytest.approx((21, 20))
    file.write_text("date,amount\n2023-01-01,100\n2024-01-01,121\n")
    assert "flows.csv: these flows have no internal rate" in zarsim("irr", file, status=2)


def test_a_scenario_of_curves_alone_needs_no_strategy(quotes, zarsim, tmp_path):
    quotes("money", "swaps")
    file = tmp_path / "curves.toml"
    file.write_text('data = ["quotes.csv"]\n[[curve]]\nname = "short"\nquotes = ["JIBAR3M"]\n')
    answer = zarsim("curve", file, "--date", "2008-06-17", "--json")
    assert [node["code"] for node in answer["nodes"]] == ["JIBAR3M"]
    assert "capital" in zarsim("run", file, "--out", tmp_path / "out", status=2)
