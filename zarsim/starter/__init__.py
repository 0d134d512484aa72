"""The scenarios that come with zarsim: the demo, and those that ``init`` writes."""

import shutil
from datetime import date
from pathlib import Path

from market_replay import SellOff, synthetic_market, write_history

_HERE = Path(__file__).parent
MARKET = "synthetic_market.csv"


def write_demo(folder: Path) -> Path:
    """Write the demo's scenario and market into a folder, and give the scenario's path."""
    _write_market(folder)
    return Path(shutil.copyfile(_HERE / "demo.toml", folder / "demo.toml"))


def starter_files() -> list[str]:
    return ["scenario.toml", "trades.csv", "my_strategy.py", MARKET]


def write_starter(folder: Path) -> None:
    _write_market(folder)
    for name in starter_files()[:-1]:
        shutil.copyfile(_HERE / name, folder / name)


def example_files() -> list[str]:
    files = sorted(_examples().glob("*/*.*"))
    return [file.relative_to(_examples()).as_posix() for file in files if file.is_file()]


def write_examples(folder: Path) -> None:
    for name in example_files():
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copyfile(_examples() / name, folder / name)


def _examples() -> Path:
    """A wheel carries them here, and a clone at its top."""
    packed = _HERE / "examples"
    return packed if packed.is_dir() else _HERE.parents[1] / "examples"


def _write_market(folder: Path) -> None:
    # The two years before the scenarios start give margin a history to be estimated from.
    sell_off = SellOff(date(2024, 3, 4))
    market = synthetic_market(date(2021, 1, 4), date(2024, 12, 31), seed=11, sell_off=sell_off)
    write_history(market, folder / MARKET)
