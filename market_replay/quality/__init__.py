"""What looks wrong in a History. These functions flag, and never alter a value."""

from market_replay.quality.suspects import Suspect as Suspect
from market_replay.quality.suspects import suspect_prints as suspect_prints
