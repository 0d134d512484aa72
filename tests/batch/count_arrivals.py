"""Preloaded by a Dask worker: notes each time that the data or the strategy comes over the wire."""

import os
import struct
from pathlib import Path

from distributed.comm import tcp
from distributed.comm.utils import from_frames

MARKS = {"data": struct.pack("d", 50_123.25), "strategy": b"class Position(Strategy)"}


async def counting(frames, *arguments, **options):
    message = b"".join(frames)
    with Path(os.environ["ARRIVALS"]).open("a") as log:
        log.writelines(f"{name}\n" for name, mark in MARKS.items() if mark in message)
    return await from_frames(frames, *arguments, **options)


tcp.from_frames = counting
