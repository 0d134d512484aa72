"""A run's settings, one to a line, under the keys that a scenario gives them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

_WHEN_UNSET = {
    "funding.overdraft_rate": "the cash rate",
    "funding.carry_rate": "the cash rate",
    "margin.interest_rate": "the cash rate less 0.25%, at least zero",
    "margin.imr": "from the data, or else estimated",
    "margin.csmr": "none, so no calendar offset",
}


@dataclass(frozen=True)
class Assumption:
    key: str
    value: str
    default: bool
    """Whether a scenario left it unsaid."""


def assumptions(summary: Mapping[str, Any]) -> list[Assumption]:
    """The strategies as the scenario gave them, then the settings that the run consulted."""
    scenario, found = summary["scenario"], []
    given = scenario.get("strategy")
    if not isinstance(given, list) or len(given) != len(summary["strategies"]):
        given = [{"use": one["use"]} for one in summary["strategies"]]
    for book, table in zip(summary["strategies"], given, strict=True):
        for key, value in table.items() if isinstance(table, dict) else ():
            if key != "name":
                found.append(Assumption(f"{book['name']}: {key}", _text(value), False))
    for name, table in summary["assumptions"].items():
        if isinstance(table, list):
            found += [Assumption(f"{name}.{i}", _text(one), False) for i, one in enumerate(table)]
        elif isinstance(table, dict):
            said = scenario.get(name)
            for field, value in table.items():
                key = f"{name}.{field}"
                unsaid = bool(scenario) and not (isinstance(said, dict) and field in said)
                if text := _text(value) or _WHEN_UNSET.get(key):
                    found.append(Assumption(key, text, unsaid))
        else:
            found.append(Assumption(name, _text(table), bool(scenario) and name not in scenario))
    return found


def _text(value: Any, inside: bool = False) -> str:
    """Empty for what is not set."""
    if isinstance(value, dict | list):
        pairs = value.items() if isinstance(value, dict) else ((None, item) for item in value)
        texts = ((key, _text(item, inside=True)) for key, item in pairs)
        text = ", ".join(one if key is None else f"{key} = {one}" for key, one in texts if one)
        return (
            f"({text})" if inside and text and (isinstance(value, dict) or len(value) > 1) else text
        )
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:,.12g}"
    return "" if value is None else str(value)
