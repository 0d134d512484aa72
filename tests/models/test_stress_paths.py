from datetime import date

import numpy as np
import pytest

from instruments.errors import InputError
from instruments.models import ModelSettings
from market_replay import synthetic_market
from market_replay.replay import Replay
from market_replay.shocks import ModelPaths
from market_replay.shocks.stage import Stage

DAY = date(2024, 1, 15)


@pytest.fixture(scope="module")
def history():
    return synthetic_market(date(2023, 1, 2), date(2024, 6, 28))


def stage(history, *settings):
    return Stage(Replay(history, DAY, DAY, settings), length=26)


def test_yields_spread_as_the_models_volatility_says_and_stay_centred(history):
    on, paths = (
        stage(history, ModelSettings("ho_lee", name="mine", sigma=0.02)),
        ModelPaths(model="mine", days=25),
    )
    today = history["R2030"].until(DAY).values[-1]
    moves = np.array([paths.numbered(on, n)["R2030"].values[-1] for n in range(200)]) - today
    deviation = 0.02 * 0.1**0.5 * (1 + today / 2)  # a half-yearly yield, from a continuous rate

    assert moves.std() == pytest.approx(deviation, rel=0.15)
    assert abs(moves.mean()) < 3.5 * deviation / 200**0.5


def test_every_model_gives_paths_from_the_past_alone(history, model):
    given = {
        "vasicek": {"reversion": 0.1, "mean": 0.1},
        "cir": {"reversion": 0.1, "mean": 0.1},
        "filtered": {"liquid": ("R186", "R2035", "R2048")},
    }
    tables = [ModelSettings(model.name, **given[model.name])] if model.name in given else []
    paths = ModelPaths(model=model.name, days=25)
    whole, cut = (paths.numbered(stage(data, *tables), 0) for data in (history, history.until(DAY)))
    ahead = whole["R2035"].values[-27:]

    assert (whole["R2035"].values == cut["R2035"].values).all()
    assert 0 < np.abs(np.diff(ahead)).max() < 0.005
    assert np.ptp(whole["TOP40"].values[-27:]) == 0


def test_a_formula_or_an_unknown_name_gives_no_paths(history):
    with pytest.raises(InputError, match="black is a formula"):
        ModelPaths(model="black").numbered(stage(history, ModelSettings("black")), 0)
    with pytest.raises(InputError, match="no model named mine"):
        ModelPaths(model="mine").numbered(stage(history), 0)
    with pytest.raises(InputError, match='write use = "jarrow_yildirim"'):
        ModelPaths(model="jarrow-yildirim").numbered(stage(history), 0)


def test_a_failed_fit_gives_no_paths_and_says_where_to_mend_it(history):
    with pytest.raises(InputError, match=r"fix reversion.*in a \[\[model\]\] table"):
        ModelPaths(model="vasicek").numbered(stage(history), 0)
