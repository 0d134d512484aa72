"""Prints that are more likely to be a vendor's or a typist's mistake than the market's doing."""

from dataclasses import dataclass
from datetime import date

from instruments.conventions import Calendar
from market_replay.history import History
from market_replay.quality.checks import CHECKS
from market_replay.quality.track import Track


@dataclass(frozen=True)
class Suspect:
    series: str
    day: date
    value: float
    """As the History has it, so a fraction where it is a rate."""
    kind: str
    """``spike``, ``jump``, ``repeat``, ``straight line``, ``not positive`` or ``crossed``."""
    reason: str
    """In the file's units, to follow the series' name in a sentence."""
    where: str
    """Such as ``yields.csv, line 14``."""


def suspect_prints(history: History, calendar: Calendar | None = None) -> list[Suspect]:
    """Every suspect print, by day and series. Rows on holidays are passed over, as in a run.

    A print is judged by the days after it too, so this is for reports and never for a strategy.
    """
    calendar = calendar or Calendar()
    tracks = {name: Track.of(name, series, calendar) for name, series in history.items()}
    suspects = []
    for name, track in tracks.items():
        series, seen = history[name], set()
        for check in CHECKS:
            for row, kind, reason in check(track, tracks):
                if row not in seen:
                    seen.add(row)
                    index = int(track.rows[row])
                    day, value = series.days[index].item(), float(series.values[index])
                    suspects.append(Suspect(name, day, value, kind, reason, series.where(index)))
    return sorted(suspects, key=lambda suspect: (suspect.day, suspect.series))
