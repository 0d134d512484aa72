import hashlib
import html
import re
from datetime import date

import numpy as np
import pytest

from market_replay import Series
from strategies import Dv01Hedge, Hold, TargetWeights
from zarsim import Funding, Margin, Strategy, Transfer, backtest, open_run, save


@pytest.fixture
def report(tmp_path):
    def write(result):
        save(result, tmp_path / "run")
        return (tmp_path / "run" / "report.html").read_text(encoding="utf-8")

    return write


def words(page):
    page = re.sub(r"<(style|script)>.*?</\1>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def headings(page):
    return [html.unescape(title) for title in re.findall("<h2>(.*?)</h2>", page)]


def test_the_report_opens_with_the_labels_and_the_answer(saved):
    page = (saved / "report.html").read_text(encoding="utf-8")
    top, result = words(page).partition("Final value")[0], open_run(saved)
    profit = result.final_nav - 51_000_000
    assert re.search("Synthetic data: .*Modelled marks: .*ALSI futures.*The portfolio", top)
    assert f"R{abs(profit) / 1e6:.2f}m (apart from a net R1.00m paid in)" in top
    assert "the benchmark (TOP40) returned" in top
    assert headings(page) == [
        *("Return", "Hedge effectiveness", "Where the profit came from", "Risk"),
        *("Cash and margin", "Positions", "Trades and costs", "How far to trust this"),
    ]


def test_the_section_on_trust_gives_the_assumptions_and_the_hashes(saved):
    trust = words((saved / "report.html").read_text(encoding="utf-8")).split("trust this")[-1]
    assert hashlib.sha256((saved.parent / "market.csv").read_bytes()).hexdigest() in trust
    for said in ("cash_rate = REPO", "carry_rate = the cash rate", "fill = next_close"):
        assert said in trust
    assert "close_out_cost = 0.5%" in trust


def test_sections_with_nothing_to_say_are_left_out(history, report):
    page = report(backtest(history(R186=[0.09] * 30), Strategy(), capital=1e6))
    assert headings(page) == ["Return", "Cash", "How far to trust this"]
    assert "Sharpe ratio not defined" in words(page)


def test_stale_marks_suspect_prints_and_refusals_are_counted(history, report):
    class TooMuch(Hold):
        def on_close(self, desk):
            if desk.day == 0:
                desk.order("R2030", 1e9)

    yields = 0.09 + np.random.default_rng(1).normal(0, 0.0002, 50).cumsum()
    yields[20] += 0.03
    yields[30:35] = np.nan
    unused = np.where(np.arange(50) == 9, 1.0, 50_000 + 100 * np.sin(np.arange(50)))
    market = history(R2030=yields, TOP40=unused)
    result = backtest(market, TooMuch(positions={"R2030": 1e6}), capital=1e5)
    text = words(report(result))
    assert result.suspects[["series", "kind"]].to_numpy().tolist() == [["R2030", "spike"]]
    for said in (
        "Quoted marks 90.0%",
        "Stale marks: 10.0%",
        "Suspect prints 1",
        "30 Jan 2024 R2030",
    ):
        assert said in text
    assert "1 order was refused or cut" in text


def test_a_proxy_is_named_at_the_top_only_if_the_run_used_it(history, report):
    market = history(R2030=[0.09] * 5, R2040=[0.1] * 5)
    market = market.updated({n: Series(s.days, s.values, label="proxy") for n, s in market.items()})
    text = words(report(backtest(market, Hold(positions={"R2030": 1e6}), capital=0)))
    assert "Proxy data: R2030 is standing in" in text


def test_ruin_is_the_second_thing_said(history, report):
    market = history(TOP40=[50_000] * 3 + [40_000] * 5)
    settings = [Margin(imr={"ALSI": 30_000})]
    result = backtest(market, Hold(positions={"ALSI-MAR24": 10}), capital=5e5, settings=settings)
    text = words(report(result))
    assert re.search(r"days\. The account was ruined on 5 Jan 2024.* 1 margin call", text)
    assert "Volatility not defined" in text


def test_on_zero_capital_the_report_speaks_in_rand(history, report):
    market, hold = history(TOP40=50_000 + 100 * np.arange(45)), Hold(positions={"ALSI-MAR24": 1})
    text = words(report(backtest(market, hold, capital=0, settings=[Funding(credit_line=1e6)])))
    assert "made R44,000. With no capital behind it, its return is not defined." in text
    assert "Monthly profit" in text


def test_what_a_strategy_records_is_charted(history, report):
    class Recorder(Strategy):
        def on_close(self, desk):
            desk.record("funding_ratio", 1 + desk.day / 100)
            desk.record("spread_bp", desk.day - 2)
            desk.record("unknown", float("nan"))

    page = report(backtest(history(R186=[0.09] * 6), Recorder(), capital=1))
    assert re.search("Spread, in basis points .* lowest -2, highest 3, last 3", words(page))
    assert "The funding ratio went from 100.00% to 105.00%" in words(page)
    assert "of the surplus over the liabilities" in words(page)
    assert headings(page)[0] == "The strategies' own measures"


@pytest.mark.parametrize("days", [1, 2, 3, 23, 43, 252])
@pytest.mark.parametrize("capital", [0, 1e7])
def test_no_run_is_too_short_or_too_poor_for_a_report(history, report, days, capital):
    yields = 0.09 + np.random.default_rng(days).normal(0, 0.0005, (2, days)).cumsum(axis=1)
    result = backtest(
        history(R2030=yields[0], R2040=yields[1]),
        TargetWeights(weights={"R2030": 0.5}),
        Dv01Hedge(instrument="R2040", every=21),
        capital=capital,
        settings=[Transfer(date(2024, 1, 4), -1_000)] if days > 3 else [],
    )
    page = report(result)
    assert "Final value" in page
    assert not re.search(r"\b(nan|inf|None)\b(?! were)", page.partition("<body>")[2])


def test_a_result_shows_itself_in_a_notebook(saved):
    shown = open_run(saved)._repr_html_()
    assert all(said in shown for said in ("Synthetic data", "Sharpe ratio", "<svg"))
    assert not re.search(r"<script|<html|\bbody\s*{", shown)


def test_the_terminal_gets_a_short_summary(write_scenario, cli, tmp_path):
    status, said = cli("run", write_scenario(tmp_path), "--out", tmp_path / "a", "--no-report")
    assert status == 0
    assert f"R{open_run(tmp_path / 'a').final_nav:,.2f}" in said
    assert "Synthetic data" in said
    assert len(said.splitlines()) < 20
