"""Gathers a batch's answers into what ``sweep.json`` holds and the report shows."""

import itertools
import warnings
from typing import Any

import numpy as np

from instruments.arrays import Floats
from zarsim.batch import Batch
from zarsim.sweep.grid import Grid
from zarsim.sweep.plan import Plan
from zarsim.sweep.ranking import Ranking

FORMAT = 1
_LISTED, _DRAWN = 50, 3
_MAPS, _MAP_ROWS, _MAP_COLUMNS = 3, 24, 12


def shown(whole: Ranking) -> list[int]:
    """The runs to draw: the best few and the worst. If none has a rank, the first that ran."""
    runs = whole.order or np.flatnonzero(~np.isnan(whole.values))[:1].tolist()
    return list(dict.fromkeys([*runs[:_DRAWN], *runs[-1:]]))


def gather(plan: Plan, batch: Batch, whole: Ranking, rank_by: str) -> dict[str, Any]:
    grid = plan.grid

    def about(run: int) -> dict[str, Any]:
        return {"run": run + 1, "rank": whole.rank(run), "values": grid.labels(run)}

    unranked = np.flatnonzero(~np.isnan(whole.values) & (whole.ranks == 0)).tolist()
    drawn = {run: dict(batch[plan.drawn(run)].figures) for run in shown(whole)}
    drawn = {run: figures for run, figures in drawn.items() if figures}
    return {
        "format": FORMAT,
        "title": grid.base.get("title", ""),
        "rank_by": rank_by,
        "keys": {axis.key: axis.size for axis in grid.axes},
        "runs": grid.size,
        "ranked": len(whole.order),
        "unranked": len(unranked),
        "counts": dict(whole.counts),
        "errors": dict(whole.errors),
        "median": whole.median,
        "worst": whole.score(whole.order[-1]) if whole.order else None,
        "ranking": [
            {**about(run), **batch[run].figures} for run in [*whole.order, *unranked][:_LISTED]
        ],
        "idle_keys": _idle(grid, whole),
        "maps": _maps(grid, whole),
        "lines": [
            {**about(run), "date": one["date"], "growth": one["growth"]}
            for run, one in drawn.items()
        ],
        "notices": next((one["notices"] for one in drawn.values()), []),
        "inputs": plan.parcel.inputs,
    }


def _idle(grid: Grid, whole: Ranking) -> list[str]:
    """Keys whose values all gave the same, as does a cost for a code that is never dealt."""
    both = np.nan_to_num([whole.values, whole.scores], nan=np.inf).reshape(2, *grid.shape)
    return [
        axis.key
        for n, axis in enumerate(grid.axes, start=1)
        if axis.size > 1 and (both == both.take([0], axis=n)).all()
    ]


def _maps(grid: Grid, whole: Ranking) -> list[dict[str, Any]]:
    """The score by pairs of the keys that matter most, as the median over any other keys."""
    if not whole.order:
        return []
    scores = whole.scores.reshape(grid.shape)

    def by(*kept: int) -> Floats:
        others = tuple(n for n in range(scores.ndim) if n not in kept)
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # an empty cell
            return np.nanmedian(scores, axis=others) if others else scores

    def effect(n: int) -> float:
        medians = by(n)
        return float(np.nanmax(medians) - np.nanmin(medians))

    varied = [n for n, size in enumerate(grid.shape) if size > 1] or [0]
    telling = sorted(varied, key=effect, reverse=True)[:_MAPS]
    maps = []
    for keys in itertools.combinations(telling, min(len(telling), 2)):
        # The key with more values runs down the page, where there is room for them.
        down, *across = sorted(keys, key=lambda n: (-grid.shape[n], n))
        cells = by(*keys).reshape(-1, 1) if not across else by(*keys)
        cells = cells.T if across and across[0] < down else cells
        rows = _thinned(cells.shape[0], _MAP_ROWS)
        columns = _thinned(cells.shape[1], _MAP_COLUMNS)
        side = grid.axes[across[0]] if across else None
        picked = cells[np.ix_(rows, columns)]
        maps.append(
            {
                "down": grid.axes[down].key,
                "across": side.key if side else None,
                "rows": [grid.axes[down].label(row) for row in rows],
                "columns": [side.label(column) for column in columns] if side else [],
                "cells": [[None if np.isnan(v) else v for v in row] for row in picked.tolist()],
                "median": len(varied) > 2,
                "thinned": picked.size < cells.size,
            }
        )
    return maps


def _thinned(size: int, most: int) -> list[int]:
    return [round(index) for index in np.linspace(0, size - 1, min(size, most)).tolist()]
