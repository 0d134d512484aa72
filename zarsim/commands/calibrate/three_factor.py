"""``zarsim calibrate three-factor``."""

from zarsim.terminal.modelling.calibrate import calibration_command

command = calibration_command("three_factor", "The Gaussian model that underlies the filter.")
