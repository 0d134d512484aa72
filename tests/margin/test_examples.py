from pathlib import Path

import zarsim

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_flat_book_is_called_only_because_margin_moves_to_the_skew(tmp_path):
    folder = EXAMPLES / "margin-on-the-skew"
    result = zarsim.run(folder / "scenario.toml")
    first = result.events.groupby("kind").date.min().dt.strftime("%m-%d")
    assert first[["margin_call", "close_out", "ruin"]].tolist() == ["04-03", "04-04", "04-04"]
    margin = result.daily.initial_margin
    assert margin["2001-04-02"] > 4 * margin["2001-03-30"]

    text = (folder / "scenario.toml").read_text(encoding="utf-8")
    text = text.replace("skew = { ALSI = 4 }", "")
    text = text.replace('"market.csv"', f"'{folder / 'market.csv'}'")
    (tmp_path / "flat.toml").write_text(text, encoding="utf-8")
    assert "margin_call" not in set(zarsim.run(tmp_path / "flat.toml").events.kind)
