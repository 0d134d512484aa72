"""What looks wrong in a History. These functions flag, and never alter a value."""

from market_replay.quality.coverage import Coverage, Stretch, coverage
from market_replay.quality.suspects import Suspect, suspect_prints

__all__ = ["Coverage", "Stretch", "Suspect", "coverage", "suspect_prints"]
