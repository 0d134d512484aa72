"""``zarsim calibrate hjm``."""

from zarsim.terminal.modelling.calibrate import calibration_command

command = calibration_command("hjm", "Gaussian Heath-Jarrow-Morton, on principal components.")
