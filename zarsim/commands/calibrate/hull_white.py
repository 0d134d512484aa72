"""``zarsim calibrate hull-white``."""

from zarsim.terminal.modelling.calibrate import calibration_command

command = calibration_command("hull_white", "Hull-White, which fits today's curve exactly.")
