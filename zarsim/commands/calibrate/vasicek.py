"""``zarsim calibrate vasicek``."""

from zarsim.terminal.modelling.calibrate import calibration_command

command = calibration_command("vasicek", "Vasicek's normal short rate, which reverts to a mean.")
