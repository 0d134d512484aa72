"""The same rebalancing through zarsim, bt and backtrader, taking turns in one run.

    python benchmarks/peers.py [--quick]

5,000 days of 10 instruments go back to fixed weights every 21 days, and every day. The peers
are handed the bonds' prices. zarsim works them out from yields, settles and journals each
trade, and pays coupons and interest. The targets are bt's speed, and ten times backtrader's.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import backtrader
import bond_book
import bt
import pandas as pd
from measuring import least_times

import zarsim
from market_replay import write_history


def with_bt(prices, weights, every):
    steps = [
        bt.algos.RunEveryNPeriods(every),
        bt.algos.WeighSpecified(**weights),
        bt.algos.Rebalance(),
    ]
    test = bt.Backtest(bt.Strategy("book", steps), prices, initial_capital=bond_book.CAPITAL)
    test.run()  # without bt's statistics, since ours are left out too


def with_backtrader(prices, weights, every):
    class Rebalance(backtrader.Strategy):
        def next(self):
            if (len(self) - 1) % every == 0:
                for feed in self.datas:
                    self.order_target_percent(feed, weights[feed._name])

    engine = backtrader.Cerebro(stdstats=False)
    for code, column in prices.items():
        bars = pd.DataFrame(dict.fromkeys(("open", "high", "low", "close"), column))
        engine.adddata(backtrader.feeds.PandasData(dataname=bars), name=code)
    engine.broker.setcash(bond_book.CAPITAL)
    engine.addstrategy(Rebalance)
    engine.run()


def write_scenario(folder, history, book, every):
    write_history(history, folder / "market.csv")
    weights = ", ".join(f"{code} = {weight}" for code, weight in bond_book.weights(book).items())
    lines = [
        f'capital = {bond_book.CAPITAL}\ndata = ["market.csv"]',
        '[funding]\ncash_rate = "REPO"\n[execution]\nfill = "same_close"',
        f'[[strategy]]\nuse = "target_weights"\nevery = {every}\nweights = {{ {weights} }}',
        *(
            f'[[bond]]\ncode = "{b.code}"\ncoupon = {100 * b.coupon:g}\nmaturity = {b.maturity}'
            for b in book
        ),
    ]
    (folder / "scenario.toml").write_text("\n".join(lines))


def with_files(folder):
    zarsim.save(zarsim.run(folder / "scenario.toml"), folder / "out", report=False)


def main():
    book, quick = bond_book.bonds(10), "--quick" in sys.argv
    history, weights = bond_book.market(book, 5_000), bond_book.weights(book)
    days = history["REPO"].days
    settles = zarsim.Calendar().add_business_days(days, 3)
    prices = pd.DataFrame(
        {bond.code: bond.price(history[bond.code].values, settles).all_in for bond in book},
        pd.DatetimeIndex(days.astype("datetime64[ns]")),
    )
    for title, every in (("monthly", 21), ("daily", 1)):
        with tempfile.TemporaryDirectory() as folder:
            write_scenario(Path(folder), history, book, every)
            jobs = {
                "zarsim": partial(bond_book.simulate, history, book, every),
                "zarsim, with files": partial(with_files, Path(folder)),
                "bt": partial(with_bt, prices, weights, every),
                "backtrader": partial(with_backtrader, prices, weights, every),
            }
            times = least_times(jobs, 2 if quick else 5)
        trades = len(bond_book.simulate(history, book, every).trades)
        print(f"\nRebalanced {title}: {trades:,} trades")
        for name, seconds in times.items():
            ratios = (f"{times[peer] / seconds:5.1f} x {peer}" for peer in ("bt", "backtrader"))
            print(f"  {name:20}{seconds:7.3f} s", *(ratios if "zarsim" in name else ()), sep="   ")


if __name__ == "__main__":
    main()
