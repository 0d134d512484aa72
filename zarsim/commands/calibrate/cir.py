"""``zarsim calibrate cir``."""

from zarsim.terminal.modelling.calibrate import calibration_command

command = calibration_command("cir", "The square-root short rate of Cox, Ingersoll and Ross.")
