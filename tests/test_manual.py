"""The manual's Python blocks and the example scenarios all run."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest

import zarsim

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCENARIOS = [
    path
    for path in sorted((ROOT / "examples").glob("*/*.toml"))
    if "strategy" in tomllib.loads(path.read_text(encoding="utf-8"))
]


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_a_pages_python_runs(page, beside_the_examples):
    names = {"__name__": __name__}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)
    assert len(names) > 2


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere_and_its_toml_is_valid(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert all(tomllib.loads(block) for block in blocks(page, "toml"))


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_an_example_runs_and_its_profit_is_accounted_for(path):
    result = zarsim.run(path)
    profit = result.final_nav - result.summary["opening_nav"] - result.daily.transfers.sum()
    assert not result.positions.empty
    assert result.attribution.amount.sum() == pytest.approx(profit, abs=0.005)
