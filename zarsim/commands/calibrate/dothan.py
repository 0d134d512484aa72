"""``zarsim calibrate dothan``."""

from zarsim.terminal.modelling.calibrate import calibration_command

command = calibration_command("dothan", "Dothan's lognormal short rate.")
