import pytest

WALK = '"strategy.0.every" = [5]\n[sweep.walk_forward]\n'
MANY = "{ from = 1, to = 1000, step = 1 }"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ('"strategy.0.evry" = [5, 21]', 10, "did you mean every?"),
        ("strategy.0.evry = [5, 21]", 10, "did you mean every?"),
        ('"fundng.cash_rate" = [5]', 10, "did you mean funding?"),
        ('"strategy.1.every" = [5]', 10, "no entry 1; it has 0 (target_weights)"),
        ('"strategy.every" = [5]', 10, "strategy has no entry every"),
        ('"strategy[0].every" = [5]', 10, 'write one like "strategy.0.every"'),
        ('"transfer.0.amount" = [5]', 10, "transfer has no entry 0"),
        ('"data.0.label" = ["x"]', 10, "not a table"),
        ('"stress.frozen" = [true]', 10, "cannot be swept"),
        ('"strategy.0.every" = 5', 10, "needs a list"),
        ('"strategy.0.every" = []', 10, "has no values"),
        ('"strategy.0.every" = [5, 5]', 10, "has 5 twice"),
        ('"strategy.0.every" = [5, "often"]', 10, "every is 'often'"),
        ('"strategy.0.every" = [5, 0]', 10, "every is 0"),
        ('"funding.cash_rate" = [7, 0.075]', 10, "write 7.5"),
        ('"strategy.0.every" = { from = 5, to = 1, step = 1 }', 10, "never gets from 5 to 1"),
        ('"strategy.0.every" = { from = 5, to = inf, step = 1 }', 10, "three numbers"),
        ('"strategy.0.every" = { from = 5, to = 9 }', 10, "three numbers"),
        ('data = ["market.csv", "absent.csv"]', 10, "absent.csv"),
        ('"strategy.0" = [{ use = "blotter", file = "absent.csv" }]', 10, "absent.csv"),
        ('"strategy.0.weights.R2O48" = [0.01, 0.02]', 10, "R2O48 is not a known instrument"),
        ('"strategy.0.weights" = [{ R186 = 1 }, { R168 = 1 }]', 10, "R168 is not a known"),
        ('"strategy.0.weights" = [{ R186 = 1 }, { "R168 futures" = 1 }]', 10, "no futures on R168"),
        ('"strategy.0" = [{ use = "dv01_hedge", instrument = "R168" }]', 10, "R168 is not a known"),
        ('"execution.fee_bp" = [1]\nexecution = [{}]', 11, "set the same thing"),
        ('rank_by = "sharp"', 10, "did you mean sharpe?"),
        ('rankby = "sharpe"', 10, "did you mean rank_by?"),
        ('rank_by = "tracking_error"', 10, "needs a [benchmark]"),
        (f"{WALK}choose_days = 500\nscore_days = 20", 12, "leaves nothing to score"),
        (f"{WALK}choose_days = 20\nscore_days = 0", 13, "at least 3"),
        (f"end = [2023-04-03]\n{WALK}choose_days = 9\nscore_days = 9", 10, "sets the dates"),
        (
            f'"strategy.0.every" = {MANY}\n"strategy.0.lot" = {MANY}\nstale_days = {MANY}',
            8,
            "2 x 1,000 x 1,000 x 1,000 values asks for 2,000,000,000 runs",
        ),
        ("stale_days = { from = 1, to = 1e30, step = 1 }", 8, f"{2 * 10**30:,} runs"),
        (
            f"stale_days = {{ from = 1, to = 1e5, step = 1 }}\n"
            f"{WALK}choose_days = 20\nscore_days = 20",
            12,
            "3 periods asks for 1,400,000 runs",
        ),
    ],
)
def test_a_bad_sweep_is_refused_before_any_run(
    bonds, sweep, tmp_path, monkeypatch, text, line, cause
):
    monkeypatch.setattr("simulator.Backtest.run", lambda *_: pytest.fail("a run began"))
    status, said = sweep(bonds(f"[sweep]\ncapital = [1e7, 2e7]\n{text}"))
    assert status == 2
    assert said.count("error: ") == 1
    assert f"scenario.toml, line {line}: " in said
    assert cause in said
    assert not list(tmp_path.glob("*out*"))


def test_faults_are_shown_together(bonds, sweep):
    status, said = sweep(bonds('[sweep]\n"strategy.0.evry" = [5]\n"execution.fill" = ["now"]'))
    assert (status, "line 9: " in said, "line 10: " in said) == (2, True, True)


def test_a_fault_in_the_scenario_itself_keeps_its_own_line(bonds, sweep):
    status, said = sweep(bonds('lto = 5\n[sweep]\n"strategy.0.every" = [5, 21]'))
    assert (status, said.count("error: ")) == (2, 1)
    assert "line 8: lto is not a key" in said


def test_an_unknown_code_outside_the_grid_is_refused_with_its_own_line(bonds, sweep, monkeypatch):
    monkeypatch.setattr("simulator.Backtest.run", lambda *_: pytest.fail("a run began"))
    hedge = '[[strategy]]\nuse = "dv01_hedge"\ninstrument = "R168"\n'
    status, said = sweep(bonds(f'{hedge}[sweep]\n"strategy.0.every" = [5, 21]'))
    assert (status, said.count("error: ")) == (2, 1)
    assert "line 10: R168 is not a known instrument" in said


def test_a_scenario_without_the_table_is_told_what_to_add(bonds, sweep):
    status, said = sweep(bonds())
    assert (status, "add a [sweep] table" in said) == (2, True)


def test_a_sweep_in_which_every_run_fails_writes_nothing(bonds, sweep, tmp_path):
    status, said = sweep(bonds('[sweep]\n"strategy.0.weights.R2048" = [0.01, 0.02]'))
    assert (status, "R2048" in said) == (2, True)
    assert not (tmp_path / "out").exists()


def test_a_folder_with_the_users_own_sweep_json_is_left_alone(bonds, sweep, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/sweep.json").write_text("[1, 2]")
    status, said = sweep(bonds("[sweep]\ncapital = [1e7]"))
    assert (status, "is not a saved sweep" in said) == (2, True)


def test_only_an_earlier_sweep_is_replaced(bonds, sweep, tmp_path):
    file = bonds("[sweep]\ncapital = [1e7]")
    assert sweep(file)[0] == sweep(file)[0] == 0
    for mine in (tmp_path / "out/notes.txt", tmp_path / "out/best/notes.txt"):
        mine.write_text("mine")
        status, said = sweep(file)
        assert (status, "notes.txt" in said, mine.read_text()) == (2, True, "mine")
        mine.unlink()
