"""Faults, units, repeats, overrides, folders and DataFrames."""

import hashlib
from datetime import date

import pandas as pd
import pytest

from instruments.errors import InputError
from market_replay.readers import DataFile, read_history


def column(name, *values):
    return f"date,{name}\n" + "".join(f"2024-07-{i:02},{v}\n" for i, v in enumerate(values, 1))


def test_all_the_faults_of_all_the_files_are_shown_together(save):
    save(
        "date,R186,R2030\n2024-06-03,9.1,9.8\n2024-06-04,9.1x,9.8\n2024-06-31,9.1,9.8\n"
        "2024-06-06,9.1,0.0985\n,9.1,\nFriday,9.1,9.8\n",
        "yields.csv",
    )
    with pytest.raises(InputError) as error:
        read_history("yields.csv", "yeilds.csv")
    assert error.value.faults == (
        "yields.csv, line 3: R186 is '9.1x', not a number",
        "yields.csv, line 4: '2024-06-31' is not a date; write it as 2024-06-21",
        "yields.csv, line 5: R2030 is 0.0985; yields are in percent, so write 9.85",
        "yields.csv, line 6: a value with no date",
        "yields.csv, line 7: 'Friday' is not a date; write it as 2024-06-21",
        "yeilds.csv: no such file; did you mean yields.csv?",
    )


def test_a_flood_of_faults_is_counted(refusal):
    faults = refusal("date,R186\n" + "2024-06-03,9\n" + "2024-06-04,x\n" * 100)
    assert (len(faults), faults[-1]) == (41, "data.csv: and 60 more faults")


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("R186", [0, 0, 0]),
        ("R186", [-0.5, -0.1, 0.1]),
        ("REPO", [3.5, 1.0, 0.25, 0.1, 0.1, 0.25]),
        ("I2025", [0.05, 0.1, 0.085]),
        ("R202", [1.2, 0.2, 0.05, -0.1]),
        ("REPO", ["0.1%"]),
    ],
)
def test_true_low_rates_load(read, name, values):
    expected = [float(str(value).rstrip("%")) / 100 for value in values]
    assert list(read(column(name, *values))[name].values()) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "values", "start"),
    [
        ("R186", [0.0985, 0.099], "line 2: R186 is 0.0985; yields are in percent, so write 9.85"),
        ("REPO", [8.25, 0.0825, 0.0825], "line 3: REPO is 0.0825; rates are in percent"),
        ("I2038", [0.04885, 0.049], "line 2: I2038 is 0.04885; yields are in percent"),
        ("I2025", [1.5, 0.015, 1.5], "line 3: I2025 is 0.015; yields are in percent"),
        ("ALSI-MAR20:vol", [0.45], "line 2: ALSI-MAR20:vol is 0.45; volatilities are in percent"),
        ("R186", [103.9], "line 2: R186 is 103.9, which is no yield"),
        ("CPI", ["5.2%"], "line 2: CPI is 5.2%, but it is a level"),
    ],
)
def test_values_in_the_wrong_unit_are_refused(refusal, name, values, start):
    (fault,) = refusal(column(name, *values))
    assert fault.startswith(f"data.csv, {start}")


def test_stated_units_are_believed(read):
    text = "date,REPO,TOP40\n2024-07-01,0.1,70000\n"
    level = {"TOP40": {"2024-07-01": 70000}}
    assert read(text, units="fraction") == {"REPO": {"2024-07-01": 0.1}, **level}
    assert read(text, units="percent") == {"REPO": {"2024-07-01": 0.001}, **level}


def test_a_series_keeps_its_origin_lines_and_label_and_a_file_its_hash(save):
    text = "Title\n\ndate,R202,CALL\n2024-07-02,4.8,7\n2024-07-01,4.7,7\n"
    history = read_history(DataFile(save(text), label="proxy"))
    assert (history["R202"].where(0), history["R202"].label) == ("data.csv, line 5", "proxy")
    assert history.inputs == {"data.csv": hashlib.sha256(text.encode()).hexdigest()}
    assert history["CALL"].as_typed
    assert not history["R202"].as_typed


def test_repeats_that_disagree_name_both_rows_unless_there_is_a_rule(read, refusal):
    text = "date,R186\n2024-07-01,9\n2024-07-02,9.1\n2024-07-02,9.10\n2024-07-01,9.2\n"
    (fault,) = refusal(text)
    assert fault.startswith(
        "data.csv, line 5: R186 is 9.2 on 2024-07-01, but 9 at data.csv, line 2"
    )
    assert read(text, repeats="first")["R186"] == {"2024-07-01": 0.09, "2024-07-02": 0.091}
    assert read(text, repeats="last")["R186"] == {"2024-07-01": 0.092, "2024-07-02": 0.091}


def test_files_that_disagree_need_a_winner(save, loaded):
    ours, theirs = save(column("R186", 9, 9.1), "a.csv"), save(column("R186", 9, 9.2, 9.3), "b.csv")
    with pytest.raises(InputError, match=r"b.csv, line 3: .* at a.csv, line 3; .*wins = true"):
        loaded(DataFile(ours, repeats="last"), theirs)
    with pytest.raises(InputError, match="both files are marked wins"):
        loaded(DataFile(ours, wins=True), DataFile(theirs, wins=True))
    series = read_history(theirs, DataFile(ours, wins=True))["R186"]
    assert series.values.tolist() == [0.09, 0.091, 0.093]
    assert [series.where(1), series.where(2)] == ["a.csv, line 3", "b.csv, line 4"]


def test_an_override_replaces_or_drops_one_value(read, refusal):
    text = column("R186", 9, 0.091, 19.2)
    fixes = {"r186": {date(2024, 7, 2): 9.1, date(2024, 7, 3): "skip"}}
    assert read(text, overrides=fixes) == {"R186": {"2024-07-01": 0.09, "2024-07-02": 0.091}}
    assert refusal(column("R186", 9), overrides={"R186": {date(2024, 7, 9): 9}}) == [
        "data.csv: R186 has no value on 2024-07-09 to override"
    ]


def test_a_folder_or_pattern_is_read_without_its_clutter(save, loaded):
    save(column("R186", 9), "rates [old]/a.csv")
    save(column("REPO", 8).replace(",", "\t"), "rates [old]/b.TSV")
    save("locked", "rates [old]/~$a.xlsx")
    save("read me", "rates [old]/notes.md")
    assert list(loaded("rates [old]")) == ["R186", "REPO"]
    assert list(loaded("rates [old]/*.csv")) == ["R186"]


def test_wide_and_long_dataframes_are_in_fractions(loaded):
    days = pd.to_datetime(["2024-07-02", "2024-07-01"])
    wide = pd.DataFrame({"R186": [0.091, 0.09], "TOP40": [None, 70000]}, index=days)
    long = wide.rename_axis("date").reset_index().melt("date", var_name="series")
    expected = {"R186": {"2024-07-01": 0.09, "2024-07-02": 0.091}, "TOP40": {"2024-07-01": 70000}}
    assert loaded(wide) == loaded(long) == expected
    assert loaded(long.set_index(["date", "series"])) == expected
    assert loaded(wide.tz_localize("Africa/Johannesburg")) == expected
    assert loaded(wide.set_axis(["2024-07-02", "2024-07-01"])) == expected


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (
            {"date": ["2024-07-01"], "R186": [9.85]},
            "rates in Python are fractions, so write 0.0985",
        ),
        ({"date": ["2024-07-01"], "R186": ["high"]}, "R186 is 'high' in row 0, not a number"),
        ({"date": ["01/07/2024"], "R186": [0.09]}, "not a date beyond doubt"),
        ({"R186": [0.09]}, "put dates in the index"),
    ],
)
def test_a_dataframe_is_refused_with_its_cause(frame, message):
    with pytest.raises(InputError, match=message):
        read_history(pd.DataFrame(frame))
