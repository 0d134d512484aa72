"""``zarsim calibrate ho-lee``."""

from zarsim.terminal.modelling.calibrate import calibration_command

command = calibration_command("ho_lee", "Ho-Lee: Hull-White with no mean reversion.")
