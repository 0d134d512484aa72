"""The tests that a print can fail. Each gives the row, the kind of fault and the reason."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TypeAlias

import numpy as np

from instruments.arrays import BASIS_POINT, Floats
from instruments.equity.jumps import is_hundredfold, likely_cause
from market_replay.quality.coverage import runs
from market_replay.quality.track import Track
from market_replay.readers.names import is_level

Findings: TypeAlias = Iterator[tuple[int, str, str]]
Tracks: TypeAlias = Mapping[str, Track]

_SMALLEST_SPIKE = {"rate": 15 * BASIS_POINT, "level": 0.04, "vol": 0.4}
_SMALLEST_JUMP = {"rate": 200 * BASIS_POINT, "level": 0.25, "vol": 1.0}
"""About twice the worst true days: 10 December 2015 for bonds, and March 2020 for shares."""
_TIMES_USUAL = 6
_TICKS_IN_A_MOVE = 2000
_WITNESSES = 50
"""Other series that are enough to say what the market did."""


def not_positive(track: Track, tracks: Tracks) -> Findings:
    if track.family == "vol" or is_level(track.name):
        for row in np.flatnonzero(track.values <= 0).tolist():
            yield row, "not positive", f"is {track.quote(row)}, which it cannot be"


def crossed(track: Track, tracks: Tracks) -> Findings:
    """A bid on the other side of its offer from most days. Which side is usual depends on
    whether the series is quoted on yield or on price."""
    offer = tracks.get(track.name.removesuffix(":bid") + ":offer")
    if offer is None or not track.name.endswith(":bid"):
        return
    _, bids, offers = np.intersect1d(track.days, offer.days, return_indices=True)
    side = np.sign(track.values[bids] - offer.values[offers])
    for i in np.flatnonzero(side * side.sum() < 0).tolist():
        quotes = f"{track.quote(bids[i])} against an offer of {offer.quote(offers[i])}"
        yield int(bids[i]), "crossed", f"is {quotes}, the other way round from most days"


def spikes_and_jumps(track: Track, tracks: Tracks) -> Findings:
    """A spike leaves a calm series for a day or two and comes back; a jump is huge and stays.

    A true sell-off is neither, since it has large moves around it and other series go with it.
    """
    heights = track.heights
    moves = np.diff(heights)
    done = 0
    for row in (np.flatnonzero(np.abs(moves) >= _SMALLEST_SPIKE[track.family]) + 1).tolist():
        out = float(moves[row - 1])
        if row < done or abs(out) < _TIMES_USUAL * track.usual_move(row):
            continue
        back = next((end for end in (row + 1, row + 2) if _returns(track, row, end)), None)
        near = track.days[row] - track.days[row - 1] <= np.timedelta64(31, "D")
        huge = abs(out) >= _SMALLEST_JUMP[track.family] and near
        ratio = float(track.values[row] / track.values[row - 1]) if track.family == "level" else 1
        # A whole file can change from rand to cents on one day, so no other series excuses that.
        if not is_hundredfold(ratio) and (
            (back is None and not huge) or _borne_out(track, row, out, tracks)
        ):
            continue
        before = track.quote(row - 1)
        if back is None:
            move = f"moves {track.size(out)}, from {before} to {track.quote(row)}"
            yield row, "jump", move + likely_cause(ratio)
            continue
        done = back + 1
        for each in range(row, back):
            size = track.size(heights[each] - heights[row - 1])
            between = f"between {before} and {track.quote(back)}"
            cause = likely_cause(ratio) if is_hundredfold(ratio) else ""
            yield each, "spike", f"is {track.quote(each)} ({size}) {between}{cause}"


def _returns(track: Track, row: int, end: int) -> bool:
    """Whether the series is back at ``end`` to about where it was, with calm on both sides."""
    if end >= len(track.heights):
        return False
    heights = track.heights
    out = abs(heights[row] - heights[row - 1])
    beside = [abs(heights[i] - heights[i - 1]) for i in (row - 1, end + 1) if 0 < i < len(heights)]
    beside.append(abs(heights[end - 1] - heights[row]))  # a true shock fades; a bad print sticks
    return bool(abs(heights[end] - heights[row - 1]) < out / 3 and max(beside) < out / 3)


def _borne_out(track: Track, row: int, move: float, tracks: Tracks) -> bool:
    """Whether half of the other series of its family went the same way, by a like amount."""
    code = track.name.partition(":")[0]
    others = (
        other.move_between(track.days[row - 1], track.days[row])
        for other in tracks.values()
        if other.family == track.family and other.name.partition(":")[0] != code
    )
    shares = [each / move for each in islice((m for m in others if m == m), _WITNESSES)]
    return bool(shares) and 2 * sum(0.4 < share < 2.5 for share in shares) >= len(shares)


def repeats(track: Track, tracks: Tracks) -> Findings:
    """The same close twice, in a series quoted so finely that chance all but rules it out."""
    values = track.values
    still = values[1:] == values[:-1]
    if not still.any() or still.mean() > 0.1:
        return
    for row in (np.flatnonzero(still) + 1).tolist():
        usual = track.usual_move(row) * (1 if track.family == "rate" else abs(values[row]))
        # Yields are quoted to a tenth of a basis point at best, whatever their decimals.
        finest = 0 if track.family == "level" else BASIS_POINT / 10
        if usual > _TICKS_IN_A_MOVE * max(_tick(values[max(row - 20, 0) : row + 20]), finest):
            yield row, "repeat", f"repeats the close of the day before, {track.quote(row)}"


def _tick(values: Floats) -> float:
    """The last decimal place that the values use."""
    whole = (
        np.allclose(np.remainder(values + 10.0**-n / 2, 10.0**-n), 10.0**-n / 2, 1e-4, 0)
        for n in range(8)
    )
    return 10.0 ** -next((n for n, fits in enumerate(whole) if fits), 8)


def straight_lines(track: Track, tracks: Tracks) -> Findings:
    """Equal steps through values that are finer than the series' quotes: a gap, filled in."""
    values = track.values * (1 if track.family == "level" else 100)
    if len(values) < 5 or np.abs(values).max() > 1e12:
        return
    fine = np.abs(values - values.round(4)) > 1e-9
    if not 0 < fine.mean() < 0.5:
        return
    moves = np.diff(values)
    even = np.zeros(len(moves) - 1, bool)
    # The line may have been drawn over business days, the file's rows or calendar days.
    for slopes in (moves, moves / np.diff(track.rows), moves / np.diff(track.days).astype(int)):
        even |= np.isclose(slopes[1:], slopes[:-1], 1e-6, 0)
    for start, end in runs(even & (np.abs(moves[1:]) > 1e-9), 2):
        if fine[start + 1 : end + 1].any():
            days = f"{end - start} days to {track.days[end]}"
            yield start + 1, "straight line", f"lies on a straight line for the {days}"


CHECKS = (not_positive, crossed, spikes_and_jumps, repeats, straight_lines)
"""A print that fails several is reported for the first."""
