"""What is flagged, what is not, and how ``zarsim data`` shows it."""

from datetime import date

import numpy as np
import pytest

from instruments.conventions import Calendar
from market_replay import History, Series
from market_replay.quality import suspect_prints
from market_replay.quality.coverage import Stretch, coverage
from zarsim.cli import main

DAYS = Calendar().business_days(date(2024, 1, 2), date(2024, 6, 28))


def walk(start=0.09, step=0.0004, digits=5, seed=1):
    return np.round(start + np.random.default_rng(seed).normal(0, step, len(DAYS)).cumsum(), digits)


def flagged(**values):
    history = History({n.replace("_", ":"): Series(DAYS, v) for n, v in values.items()})
    rows = {day: row for row, day in enumerate(DAYS.tolist())}
    return [(s.series, rows[s.day], s.kind) for s in suspect_prints(history)]


@pytest.mark.parametrize("seed", range(5))
def test_an_ordinary_market_has_no_suspects(seed):
    assert not flagged(R186=walk(seed=seed), TOP40=walk(70_000, 700, 2, seed))


def test_a_print_that_goes_out_and_comes_back_is_a_spike():
    bad = walk()
    bad[[30, 60, 61]] -= 0.01
    assert flagged(R186=bad, R209=walk()) == [("R186", row, "spike") for row in (30, 60, 61)]


def test_a_spike_that_the_whole_market_shares_is_believed():
    moved = walk()
    moved[30] += 0.01
    assert not flagged(R186=moved, R209=moved + 0.01, R214=moved + 0.02)


def test_a_sell_off_with_a_partial_recovery_is_believed():
    yields = walk()
    yields[30:] += np.concatenate([[0.01, 0.015, 0.011, 0.007], np.full(len(DAYS) - 34, 0.005)])
    assert not flagged(R186=yields)


def test_cents_mixed_with_rand_and_a_typo_on_the_last_day_are_jumps():
    price, yields = walk(300, 3, 2), walk()
    price[50:] *= 100
    yields[-1] += 0.1
    assert flagged(NPN=price, R186=yields) == [("NPN", 50, "jump"), ("R186", len(DAYS) - 1, "jump")]


def test_a_repeated_close_is_suspect_only_where_chance_would_not_give_it():
    index, yields = walk(70_000, 700, 2), walk()
    index[40], yields[40] = index[39], yields[39]
    assert flagged(TOP40=index, R186=yields) == [("TOP40", 40, "repeat")]


def test_a_gap_filled_by_a_straight_line():
    rates = walk()
    rates[20:28] = np.linspace(rates[20], rates[27], 8)
    assert flagged(SWAP5Y=rates) == [("SWAP5Y", 21, "straight line")]


def test_a_zero_index_and_a_crossed_quote():
    index, bid = walk(70_000, 700, 2), walk() + 0.0002
    index[10] = 0
    bid[20] -= 0.0004
    assert flagged(TOP40=index, R186_bid=bid, R186_offer=walk()) == [
        ("TOP40", 10, "not positive"),
        ("R186:bid", 20, "crossed"),
    ]


def test_gaps_holiday_rows_and_stale_runs():
    days = [day for day in DAYS.tolist() if not date(2024, 3, 19) <= day <= date(2024, 3, 25)]
    days = sorted([*days, date(2024, 5, 1)])
    values = walk()[: len(days)]
    values[3:8] = values[3]
    found = coverage(Series(days, values))
    assert found.gaps == (Stretch(date(2024, 3, 19), date(2024, 3, 25), 4),)  # the 21st is shut
    assert found.holiday_rows == (date(2024, 5, 1),)
    assert found.stale_runs == (Stretch(date(2024, 1, 5), date(2024, 1, 11), 5),)
    assert not coverage(Series(DAYS, np.full(len(DAYS), 0.0825))).stale_runs


def test_a_monthly_or_weekly_series_misses_months_or_weeks():
    months = [date(2024, month, 1) for month in (1, 2, 3, 6)]
    assert coverage(Series(months, [1, 2, 3, 4])).gaps == (
        Stretch(date(2024, 4, 1), date(2024, 5, 1), 2),
    )
    fridays = [date(2024, 3, day) for day in (1, 8, 15, 29)]
    assert coverage(Series(fridays, [1, 2, 3, 4])).gaps == (
        Stretch(date(2024, 3, 22), date(2024, 3, 22), 1),
    )


def test_the_command_flags_and_plots_but_does_not_alter(save, capsys, tmp_path):
    yields = 100 * walk()
    yields[30] = 19.5
    name = save(
        "date,R186\n" + "".join(f"{d},{y:.3f}\n" for d, y in zip(DAYS, yields, strict=True))
    )
    with pytest.raises(SystemExit, match="0"):
        main(["data", name, "--plot", "data.png"])
    shown = capsys.readouterr().out
    assert "2024-02-13 R186 is 19.5 (" in shown
    assert "data.csv, line 32" in shown
    assert (tmp_path / "data.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(SystemExit, match="0"):
        main(["data", name, "--csv"])
    assert "2024-02-13,R186,19.5\n" in capsys.readouterr().out


def test_the_flags_that_an_error_shows_mend_it(save, capsys):
    name = save("When;Close\n03/06/2024;8,25\n")
    words = ["data", name, "--csv"]
    for flags in ("--series CODE", "--date-order day-first"):
        with pytest.raises(SystemExit, match="2"):
            main(words)
        assert flags in capsys.readouterr().err
        words += flags.replace("CODE", "REPO").split()
    with pytest.raises(SystemExit, match="0"):
        main(words)
    assert capsys.readouterr().out == "date,series,value\n2024-06-03,REPO,8.25\n"


def test_a_name_like_a_formula_stays_text(save, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["data", save("date,series,value\n2024-06-03,=A1+B1,1\n"), "--csv"])
    assert "2024-06-03,'=A1+B1,1\n" in capsys.readouterr().out
