import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from zarsim import InputError
from zarsim.sweep import Sweep, WalkForward, run_sweep

SIDE = "strategy.0.contracts"


def walked(file, sides=(1, -1), rank_by="profit", **options):
    walk = WalkForward(**{"choose_days": 4, "score_days": 3, **options})
    return run_sweep(file, Sweep({SIDE: sides}, rank_by, walk), report=False)


def days(column):
    return column.dt.day.tolist()


def test_each_choice_is_made_on_one_period_and_scored_on_the_next(index):
    # The index moves +400, -450 and -300 while choosing; then -450, -300 and +50.
    result = walked(index())
    periods = result.walk_forward
    assert (days(periods.choose_start), days(periods.choose_end)) == ([3, 6, 11], [6, 11, 14])
    assert (days(periods.score_start), days(periods.score_end)) == ([7, 12, 17], [11, 14, 19])
    assert periods[SIDE].tolist() == [1, -1, -1]
    assert periods.in_sample.tolist() == [4_000, 4_500, 3_000]
    assert periods.out_of_sample.tolist() == [-4_500, 3_000, -500]
    assert periods.rank_out_of_sample.tolist() == [2, 1, 2]
    growth = result.out_of_sample.growth
    assert (len(growth), growth.iloc[0]) == (10, 1)
    assert growth.iloc[-1] == pytest.approx(0.9955 * 1.003 * 0.9995)
    hindsight = result.summary["walk_forward"]["hindsight"]["total_return"]
    assert hindsight == pytest.approx(1.0045 * 1.003 * 0.9995 - 1)
    assert "1 of 3 periods" in (result.folder / "report.html").read_text()


def test_each_new_account_pays_to_put_its_book_on(index):
    file = index()
    file.write_text(file.read_text().replace("[execution]", "[execution]\nfee_per_trade = 100"))
    assert walked(file).out_of_sample.growth.iloc[-1] == pytest.approx(0.9954 * 1.0029 * 0.9994)


def test_an_anchored_choice_looks_back_to_the_start(index):
    periods = walked(index(), anchored=True).walk_forward
    assert days(periods.choose_start) == [3, 3, 3]
    assert periods.in_sample.tolist() == [4_000, 500, 3_500]


def test_a_short_last_period_stands(index):
    assert days(walked(index(), score_days=6).walk_forward.score_end) == [14, 19]


def test_a_short_period_counts_for_less_in_the_average(index):
    # Long while the index falls 750 in 8 days, and then short while it rises 50 in 5.
    result = walked(index(), score_days=6)
    page = (result.folder / "report.html").read_text(encoding="utf-8")
    assert f"and -R{(7_500 * 8 + 500 * 5) / 13:,.0f} out of sample" in page.replace(
        "\N{MINUS SIGN}", "-"
    )
    assert "and 0.00% in cash" in page


def test_a_book_with_dates_runs_on_from_its_start(index, tmp_path):
    (tmp_path / "trades.csv").write_text("date,instrument,quantity\n2020-02-03,ALSI-MAR20,2\n")
    file = index("""
        [[strategy]]
        use = "blotter"
        file = "trades.csv"
        [[transfer]]
        date = 2020-02-13
        amount = 500_000
    """)
    result = walked(file)
    assert result.walk_forward[SIDE].tolist() == [1, -1, -1]
    assert result.walk_forward.profit.tolist() == [-13_500, -3_000, 500]
    first = result.out_of_sample.growth["2020-02-11"]
    assert first == pytest.approx((1_012_000 - 13_500) / 1_012_000)
    with pytest.raises(InputError, match="ties this book to its dates"):
        walked(file, restart=True)


@settings(max_examples=5, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.integers(-3_000, 3_000), min_size=6, max_size=6), st.booleans())
def test_no_choice_depends_on_later_data(index, later, restart):
    known = [0, 100, 250, 400, 300, 100, -50]
    chosen = [
        walked(index(levels=known + rest), restart=restart).walk_forward[[SIDE, "in_sample"]][:2]
        for rest in (later, [0] * 6)
    ]
    assert chosen[0].equals(chosen[1])


def test_later_data_is_not_even_in_the_run(index, tmp_path, monkeypatch):
    from simulator import Backtest

    ends, run = set(), Backtest.run

    def watched(self):
        ends.add((self.end and self.end.day, self.history.last_day.day))
        return run(self)

    monkeypatch.setattr(Backtest, "run", watched)
    walked(index())
    assert ends == {(None, 19), (6, 6), (11, 11), (14, 14), (19, 19)}


def test_a_period_without_a_choice_is_not_left_out_silently(index):
    flat_at_first = [0, 0, 0, 0, 300, 100, -50, -400, -380, -350, -340, -320, -300]
    result = walked(index(levels=flat_at_first), rank_by="sharpe")
    assert result.walk_forward.error.str.startswith("nothing was chosen").tolist() == [1, 0, 0]
    assert "not joined" in (result.folder / "report.html").read_text()
    with pytest.raises(InputError, match="every walk-forward period"):
        _ = result.out_of_sample


def test_nothing_compounds_after_ruin(index):
    result = walked(index("[funding]\ncredit_line = 1e9"), sides=[300, 1])
    assert result.out_of_sample.growth.tolist() == pytest.approx([1, 0.7, 0.1, -0.35])
