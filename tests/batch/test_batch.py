import pytest

from instruments import InputError
from zarsim.batch import Batch, check_size


def squares(batch, count):
    return [batch[task].figures.get("square") for task in range(count)]


def test_a_failed_task_is_reported_and_the_rest_are_kept(work, tmp_path):
    steps = []
    batch = Batch(
        work.Squares(bad=2), "", tmp_path / "out", workers=1, progress=lambda *s: steps.append(s)
    )
    with batch:
        batch.run(range(4))
        assert squares(batch, 4) == [0, 1, None, 9]
        assert batch[2].error == "2 is bad"
        assert batch[3].files == {"task.txt": b"3"}
    assert (steps[0], steps[-1]) == ((0, 4), (4, 4))
    assert not list(tmp_path.iterdir())


def test_a_task_that_kills_its_process_fails_alone(work, tmp_path):
    with Batch(work.Squares(fatal=17), "", tmp_path / "out", workers=2) as batch:
        batch.run(range(40))
        assert squares(batch, 40) == [None if n == 17 else n * n for n in range(40)]
        assert "died" in batch[17].error


def interrupt(work, out):
    with (
        pytest.raises(KeyboardInterrupt),
        Batch(work.Squares(interrupt=2), "a", out, workers=1) as one,
    ):
        one.run(range(5))


def test_an_interrupted_batch_goes_on_from_where_it_stopped(work, tmp_path):
    interrupt(work, tmp_path / "out")
    again, told = work.Squares(), []
    with Batch(again, "a", tmp_path / "out", workers=1, tell=told.append) as batch:
        batch.run(range(5))
        assert squares(batch, 5) == [0, 1, 4, 9, 16]
    assert again.done == [2, 3, 4]
    assert "2 of its runs already done" in told[0]


def test_changed_inputs_start_it_again(work, tmp_path):
    interrupt(work, tmp_path / "out")
    again, told = work.Squares(), []
    with Batch(again, "b", tmp_path / "out", workers=1, tell=told.append) as batch:
        batch.run(range(5))
    assert again.done == [0, 1, 2, 3, 4]
    assert "inputs have changed" in told[0]


def test_damaged_progress_is_worked_out_again(work, tmp_path):
    (tmp_path / ".out.unfinished").write_bytes(b"not a database, at all" * 50)
    with Batch(work.Squares(), "", tmp_path / "out", workers=1) as batch:
        batch.run(range(3))
        assert squares(batch, 3) == [0, 1, 4]


def test_two_batches_cannot_share_a_folder(work, tmp_path):
    with Batch(work.Squares(), "", tmp_path / "out"), pytest.raises(InputError, match="another"):
        Batch(work.Squares(), "", tmp_path / "out")


def test_a_batch_too_large_is_refused_with_its_size():
    with pytest.raises(InputError, match="the grid asks for 20,000,000 runs"):
        check_size(20_000_000, "the grid", "use fewer values")


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"workers": 0}, "at least 1"), ({"workers": 2, "scheduler": "unused"}, "not both")],
)
def test_bad_workers_are_refused(work, tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        Batch(work.Squares(), "", tmp_path / "out", **options)
