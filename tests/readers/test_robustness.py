"""Limits, fuzzing, and the agreement of the quick reader with the general one."""

import io
import random
import zipfile
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from instruments.errors import InputError
from market_replay.quality import suspect_prints
from market_replay.readers import limits, read_blotter, read_history, tidy

SAMPLES = [
    b"date,R186,TOP40\n2024-06-03,9.125,70123.5\n2024-06-04,,70500\n2024-06-21,8.85,71000\n",
    b"date,series,value\n2024-06-03,R186,9.1\n2024-06-03,CPI,110\n2024-06-21,R186,8.85\n",
    b'Title\n\nDatum;Bond Code;Bid;Ask\n21/06/2024;"R 186";9,1;9,0\nSource: us\n',
    b"date,instrument,quantity,quote,until,rate\n2024-06-03,R186,100,9.1,2024-06-10,8\n",
    b"CPI\nYear,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n2024,1,2,3,4,5,6,7,8,9,10,11,12\n",
    b"Trade date,2024-06-21\nBond Code,MTM,Yield / Price Indicator\nR186,9,Rate\n",
    b"DAILY SUMMARY FOR: 21/06/2024\nContract Details,,,,Strike,Call/Put,MTM Yield,Mark Price,"
    b"Volatility\nR186,On,2024-08-01,Bond Future,9,Call,800,0.8,5\n",
    b'[{"Period": "2024-06-21T00:00:00", "Value": 8.25}]',
]
PIECES = [
    *(bytes([byte]) for byte in b',;\t\n\r"\0\xff%-.:/ 019eE#(R'),
    *(b"1e999", b"1e308", b"nan", b"inf", b"True", b"#N/A", b"date", b"sep=", b"9" * 30),
    *(b"\xef\xbb\xbf", b"\xff\xfe", "²٣".encode(), b"0000", b"\n\n", b",,", b"T25:61+99"),
]


def mutated(content, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(content) + 1)
        start = rng.randrange(len(content) + 1)
        piece = rng.choice([b"", content[start : start + 12], *rng.sample(PIECES, 3)])
        content = content[:at] + piece + content[at + rng.choice([0, 0, 1, 1, 3, 10]) :]
    return content


def outcome(name):
    try:
        history = read_history(name)
    except InputError as error:
        return error.faults
    assert all(np.isfinite(series.values).all() for series in history.values())
    suspect_prints(history)
    return {n: (s.days.tolist(), s.values.tolist(), s.lines.tolist()) for n, s in history.items()}


@pytest.mark.parametrize("sample", range(len(SAMPLES)))
def test_a_mangled_file_gives_data_or_a_fault_that_names_it(save, sample):
    rng = random.Random(sample)
    for _ in range(100):
        name = save(mutated(SAMPLES[sample], rng), "REPO.csv")
        result = outcome(name)
        assert isinstance(result, dict) or all(name in fault for fault in result)
        with suppress(InputError):
            read_blotter(name)


@pytest.mark.parametrize("sample", [0, 1])
def test_the_quick_reader_agrees_with_the_general_one(save, monkeypatch, sample):
    rng = random.Random(sample)
    for _ in range(150):
        name = save(mutated(SAMPLES[sample], rng))
        general = outcome(name)
        with monkeypatch.context() as patch:
            patch.setattr(tidy, "SMALLEST", 0)
            assert outcome(name) == general


def test_a_large_tidy_file_keeps_its_values_and_lines(save):
    days = [date(1990, 1, 1) + timedelta(n) for n in range(12_000)]
    rows = [f"{day},{8 + n % 7 / 8},{n}\n" for n, day in enumerate(days)]
    series = read_history(save("date,R186,TOP40\n" + "".join(rows)))["R186"]
    assert (series.values[9], series.where(9)) == (0.0825, "data.csv, line 11")
    rows[9] = f"{days[9]},0.0825,9\n"
    assert outcome(save("date,R186,TOP40\n" + "".join(rows))) == (
        "data.csv, line 11: R186 is 0.0825; yields are in percent, so write 8.25",
    )


def repacked(name, change):
    packed = io.BytesIO()
    with zipfile.ZipFile(name) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if "sheet1" in part else old.read(part))
    return packed.getvalue()


def test_a_mangled_workbook_gives_data_or_a_fault_that_names_it(save, workbook):
    book = workbook(Sheet=[["date", "R186"], [date(2024, 6, 21), 9]])
    rng = random.Random(0)
    for _ in range(10):
        for content in (
            mutated(Path(book).read_bytes(), rng),
            repacked(book, lambda xml: mutated(xml, rng)),
        ):
            result = outcome(save(content, "bad.xlsx"))
            assert isinstance(result, dict) or result[0].startswith("bad.xlsx")


def test_a_stray_cell_in_the_far_corner_is_refused(workbook, save):
    book = workbook(Sheet=[["date", "R186"], [date(2024, 6, 21), 9]])
    far = repacked(book, lambda xml: xml.replace(b'r="B2"', b'r="XFD1048576"'))
    assert "too large" in outcome(save(far, "far.xlsx"))[0]


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [("FILE_BYTES", 50, "larger than the limit"), ("CELLS", 8, "cells"), ("COLUMNS", 2, "columns")],
)
def test_a_text_file_beyond_a_limit_is_refused(refusal, monkeypatch, limit, value, cause):
    monkeypatch.setattr(limits, limit, value)
    assert cause in refusal(SAMPLES[0])[0]


def test_a_first_row_of_endless_commas_is_refused_at_once(refusal):
    assert "columns" in refusal("date,R186\n2024-06-03,9" + "," * 1_000_000 + "\n")[0]


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused(workbook, save, monkeypatch):
    padded = repacked(workbook(Sheet=[["date"]]), lambda xml: xml + b" " * 3_000_000)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2_000_000)
    assert "unpacks to 3 MB, and the limit is 2 MB" in outcome(save(padded, "big.xlsx"))[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        ("date,R186\n", "no values under the headings"),
        ('date,R186\n2024-06-03,"9\n2024-06-04,9\n', "line 2: a quotation mark"),
        (b"%PDF-1.7\n\0\x01\x02 and so on", "binary data"),
        ("date,series,value\n2024-06-03,Облигация,9".encode("cp1251"), "unknown code page"),
        ("<html><table>", "a web page"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "not a workbook that can be read"),
    ],
)
def test_a_file_that_is_no_table_says_what_it_is(refusal, content, cause):
    assert cause in refusal(content)[0]
