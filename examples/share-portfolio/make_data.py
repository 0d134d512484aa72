"""Writes market.csv and actions.csv: four made-up shares, their index, and its quoted futures."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np

from instruments.equity import Equities, ForwardPrice, ShareIndex
from market_replay import History, SellOff, Series, synthetic_market, write_history
from market_replay.corporate_actions import CorporateActions
from zarsim import Funding, Strategy, backtest

HERE, START, END = Path(__file__).parent, date(2022, 1, 3), date(2023, 12, 29)
SHARES = {"BANK": (150, 1.2), "FOOD": (80, 0.6), "MINE": (600, 1.5), "SHOP": (40, 0.9)}  # R, beta
FLOATS = {"BANK": 4e8, "FOOD": 5e8, "MINE": 1e8, "SHOP": 6e8}
FUTURES = ("ALSI-MAR23", "ALSI-JUN23", "ALSI-SEP23", "ALSI-DEC23")

market = synthetic_market(START, END, bonds=(), seed=4, sell_off=SellOff(date(2023, 8, 1)))
days, moves = market["TOP40"].days, np.diff(np.log(market["TOP40"].values), prepend=np.log(50_000))
random, series = np.random.default_rng(4), {"REPO": market["REPO"]}
rows = ["share,action,last_day_to_trade,pay,amount,new,old,price,closes"]
for week, (code, (first, beta)) in enumerate(SHARES.items()):
    closes = first * np.exp(np.cumsum(beta * moves + random.normal(0, 0.009, len(days))))
    for half in range(4):
        last = date(2022, 3, 8) + timedelta(weeks=26 * half + 3 * week)
        cum = closes[days <= last][-1]
        amount = round(0.018 * cum, 2)
        closes[days > last] *= 1 - amount / cum
        rows.append(f"{code},dividend,{last},{last + timedelta(6)},{amount},,,,")
        if code == "MINE" and half == 2:
            closes[days > date(2023, 6, 6)] /= 4
            rows.append("MINE,split,2023-06-06,,,4,1,,")
        if code == "SHOP" and half == 2:
            cum = closes[days <= date(2023, 7, 4)][-1]
            price = round(0.7 * cum)
            closes[days > date(2023, 7, 4)] *= (5 * cum + price) / (6 * cum)
            rows.append(f"SHOP,rights,2023-07-04,,,1,5,{price},2023-07-14")
    series[code] = Series(days, closes.round(2))
(HERE / "actions.csv").write_text("\n".join(rows) + "\n")


class Quoter(Strategy):
    def on_close(self, desk):
        for code in FUTURES:
            close_out = desk.last_trade(code)
            if 0 <= (left := (close_out - desk.today).days) < 110:
                fair = desk.market.study(ForwardPrice("TOP40", close_out))
                quotes[code][desk.day] = np.round(fair * (1 + astray[desk.day] * min(left / 60, 1)))


# Each future is quoted in its last quarter, a little astray from its fair value.
quotes = {code: np.full(len(days), np.nan) for code in FUTURES}
astray = np.convolve(random.normal(0, 0.003, len(days)), np.ones(5), "same")
rules = [Equities(tuple(SHARES)), CorporateActions(HERE / "actions.csv"), Funding("REPO")]
index = ShareIndex("TOP40", FLOATS, START, 60_000)
backtest(History(series), Quoter(), capital=0, settings=rules, instruments=[index])
series |= {code: Series(days, values) for code, values in quotes.items()}
write_history(History(series), HERE / "market.csv")
