"""Scenario files: one TOML file that describes a backtest."""

from zarsim.scenario.scenario import Scenario as Scenario
