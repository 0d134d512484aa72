"""Runs the scenario, and prints each model's hedging error in rand."""

from pathlib import Path

import pandas as pd

import zarsim

result = zarsim.run(Path(__file__).with_name("scenario.toml"))
profit = result.attribution.pivot_table("amount", "date", "strategy", "sum", fill_value=0.0)
hedges = [book for book in result.trades["strategy"].unique() if book != "option"]
errors = profit[hedges].add(profit["option"], axis=0).assign(unhedged=profit["option"])

table = pd.DataFrame(
    {
        "daily deviation": errors.std(),
        "worst day": errors.min(),
        "total": errors.sum(),
        "variance removed, %": 100 * (1 - errors.var() / profit["option"].var()),
    }
)
print("The option and its hedge together, on synthetic data")
print(table.rename_axis(None).to_string(float_format="{:,.1f}".format))
