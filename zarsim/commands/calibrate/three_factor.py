"""``zarsim calibrate three-factor``."""

from zarsim.modelling.calibrate import calibration_command

command = calibration_command("three_factor", "The Gaussian model that underlies the filter.")
