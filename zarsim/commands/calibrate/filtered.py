"""``zarsim calibrate filtered``."""

from zarsim.terminal.modelling.calibrate import calibration_command

command = calibration_command(
    "filtered", "The three-factor model, perturbed to reprice liquid bonds."
)
