"""The report of one run, as a page and in a notebook."""

from reports.headlines import key_figures, sentences
from reports.page import Page, Section, count
from reports.run import Run
from reports.sections import book, hedges, liquidity, measures, profit, returns, risk, trades, trust
from reports.trust import notices
from simulator import Result
from simulator.results.result import View


def backtest_page(run: Run) -> Page:
    first = (returns, hedges, measures) if run.funding is None else (measures, returns, hedges)
    sections = (*first, profit, risk, liquidity, book, trades, trust)
    return _page(run, [one.section(run) for one in sections])


class NotebookView(View):
    """The top of the report. It leaves out what needs prices again, so that it shows at once."""

    def html(self, result: Result) -> str:
        run = Run(result, analysis=False)
        return _page(run, [Section("", returns.value_chart(run))]).fragment()


def _page(run: Run, sections: list[Section | None]) -> Page:
    return Page(
        title=run.title or "Backtest report",
        kind="Backtest" if run.title else "",
        subtitle=f"{run.period} · {count(len(run.days), 'business day')}",
        notices=notices(run.result),
        lead=sentences(run),
        figures=key_figures(run),
        sections=sections,
    )
