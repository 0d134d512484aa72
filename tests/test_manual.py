"""The manual's Python, the tutorials' commands and the example scenarios all run."""

import ast
import importlib
import re
import shlex
import tomllib
from pathlib import Path

import pytest

import zarsim
from zarsim.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = {"instruments", "market_replay", "simulator", "strategies", "reports", "zarsim"}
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
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit) as stop:
        main(["init", "examples", "--examples"])
    assert not stop.value.code


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "python") or "tutorial" in p.name], ids=lambda p: p.name
)
def test_a_page_runs_from_top_to_bottom(page, beside_the_examples):
    """Only a tutorial's commands are run: others need the reader's files, or the network."""
    names, steps = {"__name__": __name__}, 0
    text = page.read_text(encoding="utf-8")
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
            steps += 1
        elif "tutorial" in page.name:
            for line in re.findall(
                r"^zarsim ((?:run|demo|stress|report)\b.*)", block, re.MULTILINE
            ):
                with pytest.raises(SystemExit) as stop:
                    main(shlex.split(line))
                assert not stop.value.code
                steps += 1
    assert steps


def test_the_manual_and_examples_import_only_the_public_interface():
    sources = [(page, block) for page in PAGES for block in blocks(page, "python")]
    sources += [(path, path.read_text(encoding="utf-8")) for path in ROOT.glob("examples/*/*.py")]
    private = [
        f"{path.relative_to(ROOT)}: {node.module}.{alias.name}"
        for path, source in sources
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] in PACKAGES
        for alias in node.names
        if alias.name not in getattr(importlib.import_module(node.module), "__all__", ())
    ]
    assert private == []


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
