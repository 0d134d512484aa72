"""``zarsim calibrate forward-market``."""

from zarsim.terminal.modelling.calibrate import calibration_command

command = calibration_command("forward_market", "The market model of lognormal forward rates.")
