"""What a reader must know of a run's data before believing its figures."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from reports.page import listed, percent
from simulator import Result

SOURCES = ("quoted", "stale", "modelled")
_MEANINGS = {
    "synthetic": "made up, and no record of real prices",
    "proxy": "standing in for other quotes",
}
_MANY_STALE = 0.05


def mark_shares(result: Result) -> dict[str, float]:
    """Of the marks, one for each position at each close, the part from each source."""
    sources = result.table("positions")["source"]
    return {name: float(np.mean(sources == name)) for name in SOURCES} if len(sources) else {}


def label_notices(labels: Mapping[str, str]) -> list[str]:
    """A sentence for each label, such as synthetic, given each series' own."""
    by_label: dict[str, list[str]] = {}
    for series, label in labels.items():
        by_label.setdefault(label, []).append(series)
    return [
        f"{label[:1].upper()}{label[1:]} data: {listed(names, most=8)} "
        f"{'is' if len(names) == 1 else 'are'} {_MEANINGS.get(label, 'not quoted by the market')}."
        for label, names in by_label.items()
    ]


def notices(result: Result) -> list[str]:
    """Sentences for the top of a report: labelled data, modelled marks, many stale ones."""
    found, shares = label_notices(result.summary["labels"]), mark_shares(result)
    if shares.get("modelled"):
        found.append(
            f"Modelled marks: {share_text(shares['modelled'])} of the marks come from a model and "
            f"not from a quote ({_whose(result, 'modelled')})."
        )
    if shares.get("stale", 0) >= _MANY_STALE:
        found.append(
            f"Stale marks: {share_text(shares['stale'])} of the marks repeat an earlier day's "
            f"quote ({_whose(result, 'stale')})."
        )
    return found


def share_text(share: float) -> str:
    """A share that rounding never turns into none or all."""
    return percent(min(max(share, 0.001), 0.999), 1) if 0 < share < 1 else percent(share, 0)


def instrument_groups(result: Result) -> dict[str, str]:
    """A name for each instrument, shared by the contracts of a family: ALSI futures."""
    table = result.table("instruments")
    keys = list(zip(table["family"].tolist(), table["kind"].tolist(), strict=True))
    sizes = Counter(keys)
    return {
        code: code if sizes[family, kind] == 1 else _plural(family, kind)
        for code, (family, kind) in zip(table["instrument"].tolist(), keys, strict=True)
    }


def _plural(family: str, kind: str) -> str:
    kinds = {"fra": "FRAs", "liability": "liabilities", "paper": "paper"}.get(kind, f"{kind}s")
    return kinds if family.lower() == kind else f"{family} {kinds}"


def _whose(result: Result, source: str) -> str:
    positions, groups = result.table("positions"), instrument_groups(result)
    codes = dict.fromkeys(positions["instrument"][positions["source"] == source].tolist())
    return listed(dict.fromkeys(groups.get(code, code) for code in codes), most=4)
