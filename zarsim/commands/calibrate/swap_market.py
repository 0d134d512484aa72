"""``zarsim calibrate swap-market``."""

from zarsim.terminal.modelling.calibrate import calibration_command

command = calibration_command("swap_market", "The market model of lognormal swap rates.")
