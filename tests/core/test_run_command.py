import json
from pathlib import Path

import pandas as pd
import pytest

import zarsim

SCENARIO = """\
capital = 3_000_000
data = ["yields.csv"]

[[strategy]]
use = "blotter"
file = "trades.csv"
"""
OWN = SCENARIO.replace('"blotter"\nfile = "trades.csv"', '"mine.py:BuyTheSellOff"\njump = 0.002')
RUN = "run scenario.toml --out out --no-report"


@pytest.fixture(autouse=True)
def files(write):
    write(
        "yields.csv", "date,R186\n2005-08-22,7.2\n2005-08-23,7.5\n2005-08-24,7.5\n2005-08-26,7.4\n"
    )
    write("trades.csv", "date,instrument,quantity\n2005-08-23,R186,1500000\n")
    write("scenario.toml", SCENARIO)


def contents(folder):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def test_a_run_is_saved_and_opens_with_the_same_tables(zarsim_command):
    assert zarsim_command("run scenario.toml --out out")[0] == 0
    assert (
        Path("out/cashflows.csv")
        .read_text()
        .splitlines()[1]
        .startswith("2005-08-26,settlement,R186,-2003206.35")
    )
    summary = json.loads(Path("out/summary.json").read_text())
    assert summary["format"] == 1
    assert summary["inputs"].keys() == {"scenario.toml", "yields.csv", "trades.csv"}
    fresh, saved = zarsim.run("scenario.toml"), zarsim.open_run("out")
    for name in ("daily", "cashflows", "trades", "positions", "journal", "risk", "attribution"):
        pd.testing.assert_frame_equal(getattr(saved, name), getattr(fresh, name))


def test_the_assumptions_give_a_rate_in_percent_as_it_was_typed(write):
    write("scenario.toml", SCENARIO + "[funding]\ncash_rate = 7.5\nhaircut = 2\n")
    funding = zarsim.run("scenario.toml").summary["assumptions"]["funding"]
    assert (funding["cash_rate"], funding["haircut"]) == ("7.5%", "2%")


def test_a_stress_or_sweep_is_none_of_a_runs_assumptions(write):
    write("scenario.toml", SCENARIO + "[stress]\nepisodes = true\n[sweep]\ncapital = [1, 2]\n")
    assert not {"stress", "sweep"} & zarsim.run("scenario.toml").summary["assumptions"].keys()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_opens_as_windows_saves_it(encoding):
    text = f'title = "Reën"\n{SCENARIO}'.replace("\n", "\r\n")
    Path("scenario.toml").write_bytes(text.encode(encoding))
    assert zarsim.run("scenario.toml").summary["scenario"]["title"] == "Reën"


def test_paths_are_relative_to_the_scenario(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path.parent)
    assert len(zarsim.run(tmp_path / "scenario.toml").trades) == 1


def test_a_users_bond_holiday_and_rates_are_in_percent(write):
    write("yields.csv", "date,ES26\n2005-08-23,7.5\n2005-08-30,7.5\n")
    write(
        "trades.csv",
        "date,instrument,quantity,quote,settle\n2005-08-23,ES26,1500000,7.5,2005-08-26\n",
    )
    tables = """
[[bond]]
code = "ES26"
coupon = 10.5
maturity = 2026-12-21

[calendar]
add_holidays = [2005-08-24]

[funding]
cash_rate = 7.3
"""
    write("scenario.toml", SCENARIO + tables)
    result = zarsim.run("scenario.toml")
    assert result.trades.consideration.tolist() == [2_003_206.35]
    assert result.daily.index.day.tolist() == [23, 25, 26, 29, 30]
    assert result.daily.owed["2005-08-26"] == 3 * 600


def test_a_users_strategy_runs_from_its_file(write):
    write("scenario.toml", OWN)
    write(
        "mine.py",
        """
        from zarsim import Desk, Strategy

        class BuyTheSellOff(Strategy):
            jump: float = 0.01

            def on_close(self, desk: Desk) -> None:
                before, now = desk.market.history("R186", days=2)
                if now - before > self.jump:
                    desk.order("R186", 1_000_000)
        """,
    )
    trades = zarsim.run("scenario.toml").trades
    assert [(str(t.date.date()), t.strategy) for t in trades.itertuples()] == [
        ("2005-08-24", "buy_the_sell_off")
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (
            "1 / (1 - desk.day)",
            "mine.py, line 12: buy_the_sell_off failed on 2005-08-23: ZeroDivisionError",
        ),
        (
            "desk.order('R168', 1)",
            "mine.py, line 12: buy_the_sell_off failed on 2005-08-22: R168 is not a",
        ),
        ("desk.order('R186', 0.5)", "must be a whole number"),
        ("raise Odd(1, 2)", "mine.py, line 12: buy_the_sell_off failed on 2005-08-22: Odd: odd"),
        ("1 +", "mine.py, line 12: SyntaxError"),
    ],
)
def test_an_error_in_a_users_strategy_shows_its_line_and_the_day(
    write, zarsim_command, line, message
):
    write("scenario.toml", OWN)
    write(
        "mine.py",
        f"""
        from zarsim import Strategy

        class Odd(Exception):
            def __init__(self, one, two):
                super().__init__("odd")

        class BuyTheSellOff(Strategy):
            jump: float

            def on_close(self, desk):
                assert self.jump == 0.002
                {line}
        """,
    )
    status, printed = zarsim_command(RUN)
    assert status == 2
    assert message in printed


def test_all_the_faults_of_a_blotter_are_shown_together(write, zarsim_command):
    write(
        "trades.csv",
        """
        date,instrument,quantity,quote
        2005-08-23,R2O30,100,
        2005-08-23,R186,100,0.075
        2005-08-23,R150,100,
        2005-12-16,R186,100,
        2005-08-19,R186,100,
        2005-08-23,R186,100,133.5
        """,
    )
    status, printed = zarsim_command(RUN)
    assert status == 2
    for fault in (
        "line 2: R2O30 is not a known instrument; did you mean R2030?",
        "line 3: R186 is 0.075; yields are in percent, so write 7.5",
        "line 4: R150 cannot be dealt on 2005-08-23: it has matured",
        "line 5: nothing trades on 2005-12-16, which is a holiday (Day of Reconciliation)",
        "line 6: it is dealt on 2005-08-19, before the run starts",
        "line 7: R186 is 133.5; give the yield or rate, not the price",
    ):
        assert f"trades.csv, {fault}" in printed


def test_all_the_faults_of_a_scenario_are_shown_together(write, zarsim_command):
    write(
        "scenario.toml",
        """
        capital = "lots"
        data = ["yields.csv"]
        stale_dys = 3

        [funding]
        cash_rte = 7

        [execution]
        fill = "open"

        [[strategy]]
        use = "bloter"

        [[strategy]]
        use = "target_weights"
        weights = { R186 = 0.5 }
        every = 0
        """,
    )
    status, printed = zarsim_command(RUN)
    assert status == 2
    expected = [
        "line 1: capital is 'lots', but it must be a valid number",
        "line 3: stale_dys is not a key or table of a scenario; did you mean stale_days?",
        "line 6: cash_rte is not a key of funding; did you mean cash_rate?",
        "line 9: fill is 'open', but it must be 'next_close' or 'same_close'",
        "line 12: bloter is not a ready strategy",
        "line 17: every is 0; it must be at least 1",
    ]
    for line, fault in zip(printed.splitlines(), expected, strict=True):
        assert line.startswith(f"error: scenario.toml, {fault}")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "capital",
            "end = 2005-12-30\ncapital",
            "scenario.toml, line 1: end is 2005-12-30, but the data ends early",
        ),
        ("capital", "start = 2006-01-03\ncapital", "scenario.toml, line 1: start is 2006-01-03"),
        ("3_000_000", "3 000 000", "scenario.toml, line 1: .*write a number like 1_000_000"),
        ("3_000_000", "true", "scenario.toml, line 1: capital is true"),
        ("\n\n", '\nfunding = { cash_rate = "7,5%" }\n', "line 3: .*write 7.5, with no quotes"),
        ("capital = ", "capital =\xa0", "line 1: .*no-break space"),
        ("capital = 3_000_000", "", "the scenario needs capital"),
        ("yields.csv", "yeilds.csv", "line 2: .*yeilds.csv: no such file; did you mean yields.csv"),
        ("\n\n", '\nfunding = { cash_rate = "REPO" }\n', "line 3: the data has no series REPO"),
        (
            "\n\n",
            "\nfunding = { cash_rate = 0.075 }\n",
            "line 3: cash_rate is 0.075; rates are in percent",
        ),
        (
            '"blotter"\nfile = "trades.csv"',
            '"hold"\npositions = { R168 = 1 }',
            "line 6: R168 is not a known",
        ),
    ],
)
def test_a_fault_names_its_line(write, old, new, message):
    write("scenario.toml", SCENARIO.replace(old, new))
    with pytest.raises(zarsim.InputError, match=message):
        zarsim.run("scenario.toml")


def test_a_series_that_ends_early_names_its_last_line(write, zarsim_command):
    write("yields.csv", "date,R186,R2030\n2005-08-23,7.5,8\n2005-08-24,7.5,8\n2005-09-30,,8\n")
    status, printed = zarsim_command(RUN)
    assert status == 2
    assert "yields.csv, line 3: R186 ends on 2005-08-24, but is needed on 2005-09-01" in printed


def test_a_failed_or_interrupted_run_leaves_the_earlier_one(write, zarsim_command, monkeypatch):
    zarsim_command(RUN)
    before, beside = contents("out"), set(Path().iterdir())
    write("trades.csv", "date,instrument,quantity\n2005-08-23,R186,7\n")
    write_bytes = Path.write_bytes

    def interrupt(path, data):
        if path.name == "journal.csv":
            raise KeyboardInterrupt
        return write_bytes(path, data)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", interrupt)
        assert zarsim_command(RUN)[0] != 0
    assert (contents("out"), set(Path().iterdir())) == (before, beside)
    assert zarsim_command(RUN)[0] == 0
    assert contents("out") != before


@pytest.mark.parametrize("earlier_run", [False, True])
def test_out_never_wipes_a_users_files(write, zarsim_command, earlier_run):
    zarsim_command(RUN) if earlier_run else Path("out").mkdir()
    write("out/notes.txt", "mine")
    before = contents("out")
    status, printed = zarsim_command(RUN)
    assert (status, contents("out")) == (2, before)
    assert "left alone" in printed


def test_the_scenario_that_init_writes_runs_and_is_never_overwritten(zarsim_command):
    assert zarsim_command("init fund")[0] == 0
    assert zarsim_command("run fund/scenario.toml --out out --no-report")[0] == 0
    assert len(zarsim.open_run("out").trades) > 2
    status, printed = zarsim_command("init fund")
    assert status == 2
    assert "already exists" in printed


def test_init_writes_every_example_and_never_over_an_edit(zarsim_command):
    assert zarsim_command("init mine --examples")[0] == 0
    ours = Path(__file__).parents[2] / "examples"
    assert all(
        (Path("mine") / file.relative_to(ours)).read_bytes() == file.read_bytes()
        for file in ours.glob("*/*.*")
    )
    Path("mine/collar/scenario.toml").write_text("edited")
    assert zarsim_command("init mine --examples")[0] == 2
    assert Path("mine/collar/scenario.toml").read_text() == "edited"


def test_the_demo_needs_no_files_and_its_hedge_softens_the_sell_off(zarsim_command):
    status, printed = zarsim_command("demo")
    assert status == 0
    assert "synthetic" in printed
    result = zarsim.open_run("zarsim-demo")
    assert set(result.summary["labels"].values()) == {"synthetic"}
    profit = result.attribution.pivot_table("amount", "date", "strategy", "sum", fill_value=0)
    assert profit.sum(axis=1).var() < 0.4 * profit["fund"].var()
    assert not {"order_refused", "margin_call", "credit_line_exceeded"} & set(result.events.kind)


def test_a_trade_far_from_the_market_is_booked_and_flagged(write):
    write("trades.csv", "date,instrument,quantity,quote\n2005-08-23,R186,1000,0\n")
    result = zarsim.run("scenario.toml")
    assert result.trades.quote.tolist() == [0]
    assert result.events.kind.tolist() == ["off_market"]
    assert "0.000% against a mark of 7.500%" in result.summary["notes"][0]


@pytest.mark.parametrize(("premium", "flagged"), [(1.9, False), (21_000, True), (0.016, True)])
def test_so_is_an_options_premium_in_the_wrong_unit(write, premium, flagged):
    call = "R186-2006-02-23-C7.5"
    tables = '[funding]\ncarry_rate = 7.5\n[[model]]\nuse = "black"\nvolatility = 5\n'
    write("scenario.toml", SCENARIO + tables)  # at the money, so worth about 1.9
    write("trades.csv", f"date,instrument,quantity,quote\n2005-08-23,{call},1000,{premium}\n")
    assert zarsim.run("scenario.toml").events.kind.tolist() == ["off_market"] * flagged


def test_a_blotter_can_be_judged_as_a_hedge(write):
    fund = '\n[[strategy]]\nuse = "hold"\npositions = { R186 = -1_500_000 }\n'
    write("scenario.toml", f'{SCENARIO}of = "hold"\n{fund}')
    assert zarsim.run("scenario.toml").summary["strategies"][0]["hedges"] == ["hold"]
    write("scenario.toml", f'{SCENARIO}of = "hodl"\n{fund}')
    with pytest.raises(zarsim.InputError, match="no book named hodl"):
        zarsim.run("scenario.toml")
