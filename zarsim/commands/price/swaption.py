"""``zarsim price swaption``."""

from instruments.otc_options.rate_options import Swaption
from zarsim.terminal.modelling.rate_option import pricing_command

command = pricing_command(
    Swaption,
    "PAYER5Y-2025-01-15@8.5 or RECEIVER5Y-2025-01-15@8",
    "A European option to enter a JIBAR swap.",
)
