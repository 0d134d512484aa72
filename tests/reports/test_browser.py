import shutil

import pytest

import zarsim

FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
STRESS = """
[stress]
day = 2023-05-31
reverse = false

[[stress.case]]
name = "rally"
shocks = [{ use = "index", by = 15, over = 3 }]
"""


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("there is no chromium on PATH to open the reports in")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def pages(saved, write_scenario, tmp_path_factory):
    from zarsim.cli import main

    home = tmp_path_factory.mktemp("pages")
    scenario = write_scenario(home, fund="<script>alert(1)</script>", hedge="=1+1" + "w" * 60)
    zarsim.save(zarsim.run(scenario), home / "odd")
    scenario.write_text(scenario.read_text(encoding="utf-8") + STRESS, encoding="utf-8")
    for words in (
        ["report", saved, home / "odd", "--out", home / "comparison.html"],
        ["stress", scenario, "--out", home / "stress", "--workers", "1", "--no-report"],
        ["report", home / "stress"],
    ):
        with pytest.raises(SystemExit, match="0"):
            main([str(word) for word in words])
    return {
        "backtest": home / "odd/report.html",
        "comparison": home / "comparison.html",
        "stress": home / "stress/report.html",
    }


@pytest.mark.parametrize("kind", ["backtest", "comparison", "stress"])
def test_a_report_makes_no_request_has_no_error_and_fits_the_screen(browser, pages, kind):
    page, requests, complaints = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: complaints.append(what))
    page.goto(pages[kind].as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.locator("[data-readout]").first.hover()
    assert any(digit in page.locator(".readout").first.text_content() for digit in "0123456789")
    assert (requests, complaints) == ([pages[kind].as_uri()], [])
    page.close()
