"""``zarsim calibrate dothan``."""

from zarsim.modelling.calibrate import calibration_command

command = calibration_command("dothan", "Dothan's lognormal short rate.")
