"""A run's settings, under the keys that a scenario gives them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

_WHEN_UNSET = {
    "funding.overdraft_rate": "the cash rate",
    "funding.carry_rate": "the cash rate",
    "margin.interest_rate": "the cash rate less 0.25%",
    "margin.imr": "from the data or estimated",
    "margin.csmr": "none",
}


@dataclass(frozen=True)
class Assumption:
    table: str
    field: str
    value: str
    default: bool
    """Whether a scenario left it unsaid."""

    @property
    def key(self) -> str:
        return f"{self.table}: {self.field}"


def assumptions(summary: Mapping[str, Any]) -> list[Assumption]:
    """The strategies' parameters, then the settings that the run consulted."""
    scenario, books = summary["scenario"], summary["strategies"]
    found: list[Assumption] = []

    def add(table: str, values: Any, said: Any) -> None:
        for field, value in values.items() if isinstance(values, dict) else ():
            unsaid = bool(scenario) and isinstance(said, dict) and field not in said
            if text := _text(value) or _WHEN_UNSET.get(f"{table}.{field}"):
                found.append(Assumption(table, field, text, unsaid))

    settings = summary["assumptions"]
    add("run", {"capital": summary["capital"], "stale_days": settings.get("stale_days")}, scenario)
    for book, said in zip(books, _entries(scenario.get("strategy"), len(books)), strict=True):
        add(f"strategy “{book['name']}”", {"use": book["use"], **book["parameters"]}, said)
    for name, table in settings.items():
        if isinstance(table, list):
            given = _entries(scenario.get(name), len(table))
            for place, (one, said) in enumerate(zip(table, given, strict=True), start=1):
                add(f"{name} {place}", one, said)
        elif name != "stale_days":
            add(name, table, scenario.get(name, {}))
    return found


def _entries(given: Any, count: int) -> list[Any]:
    """The scenario's own tables, if they can be matched to the run's one for one."""
    return given if isinstance(given, list) and len(given) == count else [None] * count


def _text(value: Any) -> str:
    """Empty for what is not set."""
    if isinstance(value, dict):
        pairs = [f"{key} = {text}" for key, item in value.items() if (text := _text(item))]
        return f"{{{', '.join(pairs)}}}" if pairs else ""
    if isinstance(value, list):
        items = [text for item in value if (text := _text(item))]
        return f"[{', '.join(items)}]" if len(items) > 1 else "".join(items)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:,.15g}" if abs(value) >= 10_000 else f"{value:.15g}"
    return "" if value is None else str(value)
