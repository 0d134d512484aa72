"""From a file's percent to fractions, refusing what was plainly written the other way."""

import re
from dataclasses import replace

import numpy as np

from instruments.arrays import Bools, Floats
from instruments.codes import is_rate
from market_replay.readers.datafile import DataFile, line_to_add
from market_replay.readers.faults import Faults
from market_replay.readers.names import is_level
from market_replay.readers.numbers import from_percent
from market_replay.readers.observed import Observed

LIKE_A_FRACTION = (0.02, 0.25)
"""Rand rates have kept between 2% and 25%, and have never been a hundredth of that."""
_REAL_YIELD = re.compile(r"(?:I\d{4}|R(?:189|197|198|202|210|211|212))(?::.*)?")
"""The inflation-linked bonds, whose yields can truly be near zero."""


def in_fractions(observed: Observed, source: str, options: DataFile, faults: Faults) -> Observed:
    """Converts a series that is in order of date. One whose code says nothing stays as typed."""
    name, values = observed.name, observed.values
    units = observed.units or options.units
    signed = np.zeros(len(values), bool) if observed.percent is None else observed.percent

    def refuse(rows: Bools, why: str) -> None:
        """One fault for each stretch of wrong values: a whole column is one mistake."""
        edges = np.flatnonzero(np.diff(rows, prepend=False, append=False))
        stretches = edges.reshape(-1, 2).tolist()

        def fault(start: int, end: int) -> tuple[int, str]:
            row = start + int(np.argmin(observed.lines[start:end]))
            line, value = int(observed.lines[row]), values[row]
            message = f"{source}, line {line}: {name} is {value:.10g}"
            message += why.format(percent=f"{100 * value:.10g}")
            if end - start > 1:
                message += f" (likewise on {end - start - 1:,} more of its lines)"
            if (rows | (values == 0)).all() and "{percent}" in why:
                message += (
                    f". If the file is in fractions, {line_to_add(options, units='fraction')}; "
                    'if the rate is truly this low, say units = "percent"'
                )
            return line, message

        faults.add_many(len(stretches), (fault(*stretch) for stretch in stretches))

    if is_level(name):
        refuse(signed, "%, but it is a level, not a rate of change")
        return observed
    if units == "fraction":
        values = np.where(signed, from_percent(values), values)
        if is_rate(name):
            refuse(plainly_percent(name, values), ', but the file is said to be in "fraction"')
        return replace(observed, values=values, units=units)
    if not is_rate(name):
        return observed
    if units is None and len(values):
        if values.min() < 1:
            noun = "volatilities" if name.endswith(":vol") else "rates"
            noun = "yields" if re.match(r"(?:R|I|RI)\d", name) and noun == "rates" else noun
            refuse(
                _plainly_fractions(name, values) & ~signed,
                f"; {noun} are in percent, so write {{percent}}",
            )
        if values.max() > 50 and not name.endswith(":vol"):
            refuse(
                values > np.where(signed, 100, 50),
                ", which is no yield or rate in percent; is it a price, or in basis points?",
            )
    return replace(observed, values=from_percent(values))


def plainly_percent(name: str, fractions: Floats) -> Bools:
    return np.abs(fractions) >= (3 if name.endswith(":vol") else 0.5)


def _plainly_fractions(name: str, values: Floats) -> Bools:
    """Small values that are a hundredth of their neighbours, or that fill a whole series.

    A rate that has drifted down to 0.1% has neighbours of its own size, and so is let through.
    """
    low, high = (0.02, 1.0) if name.endswith(":vol") else LIKE_A_FRACTION
    small = (values > 0.002) & (values < high)
    if small.any() and (small | (values == 0)).all():  # a sheet may write 0 for no value
        if _REAL_YIELD.fullmatch(name):
            # Real yields are quoted to half a basis point, so a fourth decimal gives it away.
            finer = np.abs(values - np.round(values, 3)) > 1e-9
            return small & bool(finer.any() and values.max() < 0.08)
        return small & bool(values[small].min() >= low)
    found = np.zeros(len(values), bool)
    for start, end in np.flatnonzero(np.diff(small, prepend=False, append=False)).reshape(-1, 2):
        pairs = [(start - 1, start), (end, end - 1)]
        ratios = [values[out] / values[at] for out, at in pairs if 0 <= out < len(values)]
        beside = [values[out] for out, _ in pairs if 0 <= out < len(values)]
        found[start:end] = min(beside) >= 1 and all(60 < ratio < 167 for ratio in ratios)
    return found
