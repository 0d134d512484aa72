"""A report as one HTML file that needs nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from reports.page.blocks import Block, Figure

if TYPE_CHECKING:
    from jinja2 import Environment


class Section:
    """A heading and its blocks. None is left out, and so is a section with nothing else."""

    def __init__(self, title: str, *blocks: Block | None) -> None:
        self.title, self.blocks = title, [block for block in blocks if block]


@dataclass(frozen=True)
class Page:
    title: str
    kind: str = ""
    """What sort of report it is, above the title: Backtest, Stress test."""
    subtitle: str = ""
    notices: Sequence[str] = ()
    """What a reader must know before any figure, such as that the data is synthetic."""
    lead: Sequence[str] = ()
    """The answer, in a few plain sentences."""
    figures: Sequence[Figure] = ()
    sections: Sequence[Section | None] = ()

    def html(self) -> str:
        return self._render("page.html")

    def fragment(self) -> str:
        """For a notebook: no script, and styles that stay inside it."""
        return self._render("fragment.html")

    def write(self, path: Path) -> None:
        path.write_bytes(self.html().encode())

    def _render(self, template: str) -> str:
        sections = [section for section in self.sections if section and section.blocks]
        return _templates().get_template(template).render(page=self, sections=sections)


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    return Environment(
        loader=PackageLoader("reports.page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
