"""``zarsim price cap``."""

from instruments.otc_options.rate_options import Cap
from zarsim.terminal.modelling.rate_option import pricing_command

command = pricing_command(
    Cap, "CAP3Y-2025-01-15@8.5 or FLOOR3Y-2025-01-15@7", "A cap or floor on three-month JIBAR."
)
