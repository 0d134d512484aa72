"""Columns as rows of bytes, built with NumPy, since formatting cell by cell is the slow part.

Each column becomes a (rows, width) array, padded with a byte that UTF-8 never uses.
"""

from collections.abc import Sequence
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from instruments.arrays import Days, Floats, Ints

Cells: TypeAlias = NDArray[np.uint8]

_PAD = b"\xff"
_GROUP = 10_000


def lines(columns: Sequence[Cells]) -> bytes:
    """The columns with commas between them, and a line to each row."""
    ends = np.cumsum([column.shape[1] + 1 for column in columns])
    grid = np.full((len(columns[0]), ends[-1]), ord(","), dtype=np.uint8)
    for column, end in zip(columns, ends, strict=True):
        grid[:, end - 1 - column.shape[1] : end - 1] = column
    grid[:, -1] = ord("\n")
    return grid.tobytes().translate(None, _PAD)


def texts(distinct: Sequence[str], places: Ints) -> Cells:
    encoded = [text.encode() for text in distinct]
    width = max(map(len, encoded))
    padded = np.frombuffer(b"".join([one.ljust(width, _PAD) for one in encoded]), np.uint8)
    return padded.reshape(len(encoded), width).take(places, axis=0)


def dates(days: Days) -> Cells:
    numbers = days.astype(np.int64)
    first = numbers.min()
    every = np.arange(first, numbers.max() + 1).astype("datetime64[D]").astype("S10")
    cells: Cells = every.view(np.uint8).reshape(-1, 10).take(numbers - first, axis=0)
    return cells


def wholes(numbers: Ints) -> Cells:
    return _signed(numbers < 0, np.abs(numbers))


def money(cents: Ints) -> Cells:
    rand, rest = np.divmod(np.abs(cents), 100)
    return np.hstack([_signed(cents < 0, rand), texts([f".{n:02}" for n in range(100)], rest)])


def decimals(values: Floats) -> Cells:
    """Twelve significant digits, and a blank for NaN."""
    if np.all(np.abs(values) < 1e6):
        millionths = np.rint(np.abs(values) * 1e6)
        if np.allclose(millionths, np.abs(values) * 1e6, rtol=1e-13, atol=0):  # as quotes are
            whole, rest = np.divmod(millionths.astype(np.int64), 10**6)
            fraction = wholes(rest + 10**6)[:, -7:]
            fraction[:, 0] = ord(".")
            trailing = rest[:, None] % 10 ** np.array([6, 6, 5, 4, 3, 2, 1]) == 0
            fraction[trailing] = ord(_PAD)
            return np.hstack([_signed(values < 0, whole), fraction])
    distinct, places = np.unique(values, return_inverse=True)
    return texts([f"{one:.12g}" if one == one else "" for one in distinct.tolist()], places)


def _signed(negative: NDArray[np.bool_], sizes: Ints) -> Cells:
    """A sign, then the digits four at a time."""
    groups = (len(str(sizes.max())) + 3) // 4
    words = np.empty((len(sizes), groups), dtype=np.uint32)
    for place in reversed(range(groups)):
        higher = sizes // _GROUP
        leading = np.where(higher, 0, _GROUP if place == groups - 1 else 2 * _GROUP)
        words[:, place] = _digits().take(sizes - higher * _GROUP + leading)
        sizes = higher
    signs = np.where(negative, ord("-"), ord(_PAD)).astype(np.uint8)
    return np.column_stack([signs, words.view(np.uint8)])


@cache
def _digits() -> NDArray[np.uint32]:
    """0 to 9999, thrice: with leading zeros, without them, and also without a lone zero."""
    numbers, powers = np.arange(_GROUP)[:, None], np.array([1000, 100, 10, 1])
    full = numbers // powers % 10 + ord("0")
    bare = np.where(numbers >= powers, full, ord(_PAD))
    lone = np.where(powers == 1, full, bare)
    return np.vstack([full, lone, bare]).astype(np.uint8).view(np.uint32).ravel()
