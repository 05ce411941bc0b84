"""Which feature is this column? The steps know, or say so."""

import logging
import re

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from tests.copies import doubts, frame, numbered, words
from tests.feature_list import FEATURES
from tests.helpers import MEAN_STD, NAMES, Tiny

PAIR = ["subject", "activity"]
DESCRIPTIVE = [feature.descriptive for feature in FEATURES]
SUBJECTS, CODES = [1, 2, 1, 2, 1, 2], [1, 1, 1, 1, 1, 1]
# Each column holds values of its own, so a column under another's name is seen.
VALUES = np.array([[-0.9], [-0.5], [-0.8], [-0.4], [-0.1], [0.3]]) + np.arange(561) / 1000
MEANS = np.array([[-0.6], [-0.2]]) + np.arange(561) / 1000


def table_with(names):
    return frame(VALUES, names, subject=SUBJECTS, activity=words(CODES))


def replaced(*rules):
    names = NAMES
    for pattern, replacement in rules:
        names = [re.sub(pattern, replacement, name) for name in names]
    return names


def counted_from_1(names):
    totals, seen, result = pd.Series(names).value_counts(), {}, []
    for name in names:
        seen[name] = seen.get(name, 0) + 1
        result.append(f"{name}_{seen[name]}" if totals[name] > 1 else name)
    return result


COURSE = [
    *[("^t", "Time"), ("^f", "Frequency"), ("Acc", "Accelerometer"), ("Gyro", "Gyroscope")],
    *[("Mag", "Magnitude"), ("BodyBody", "Body"), ("std", "StandardDeviation"), ("mean", "Mean")],
    (r"[-()]", ""),
]
HEADINGS = {
    "the course's gsub": replaced(*COURSE),
    "gsub twice": replaced(*COURSE, ("Acc", "Accelerometer"), ("Mag", "Magnitude")),
    "lower case": [name.lower() for name in replaced(*COURSE)],
    "mean of each": [f"MEAN_{name}" for name in replaced(("^t", "Time_"), ("^f", "Frequency_"))],
    "physics": replaced(("GyroJerk", "AngularAcceleration"), ("Gyro", "AngularSpeed")),
    "averaged": [f"Avg({name})" for name in NAMES],
    "with units": [f"{name} (m/s^2)" for name in NAMES],
    "number after": [f"{name}_{number}" for number, name in enumerate(NAMES, start=1)],
    "number after, from 0": [f"{name}_{number}" for number, name in enumerate(NAMES)],
    "number before, from 0": [f"{number}.{name}" for number, name in enumerate(NAMES)],
    "repeats from 1": counted_from_1(NAMES),
    "every name counted": [n if n[-2:-1] == "_" else f"{n}_1" for n in counted_from_1(NAMES)],
    "Polars' repeats": [
        re.sub(r"_(\d)$", lambda mark: f"_duplicated_{int(mark[1]) - 1}", name)
        for name in numbered(NAMES, "_")
    ],
    "padded number before": [f"f{number:03}_{name}" for number, name in enumerate(NAMES, start=1)],
    "repeats from 2": [
        re.sub(r"_(\d)$", lambda mark: f"_{int(mark[1]) + 1}", n) for n in numbered(NAMES, "_")
    ],
    "pandas' numbers": list(range(561)),
    "R's numbers": [f"V{number}" for number in range(1, 562)],
}


def assert_right(result, positions):
    assert list(result.columns) == [*PAIR, *(DESCRIPTIVE[position] for position in positions)]
    np.testing.assert_allclose(result.iloc[:, 2:], MEANS[:, positions], rtol=0, atol=1e-12)


@pytest.mark.parametrize("headings", HEADINGS)
def test_the_steps_and_a_source_understand_each_heading(headings, caplog):
    table = table_with(HEADINGS[headings])
    assert_right(har.aggregate(har.rename(har.select(table))), MEAN_STD)
    assert_right(har.averages(table, features="all"), range(561))
    assert not doubts(caplog)


@pytest.mark.parametrize("headings", ["the course's gsub", "pandas' numbers", "R's numbers"])
def test_a_run_on_a_file_writes_all_66_features(headings):
    table_with(HEADINGS[headings]).to_csv("t.csv")
    har.run("t.csv")
    assert_right(pd.read_csv("data/tidy_averages.csv"), MEAN_STD)


def test_features_txt_may_be_respelled_too(tmp_path):
    tiny = Tiny(tmp_path / "own", HEADINGS["the course's gsub"])
    table = har.averages(tiny.root)
    tiny.assert_right(table)
    assert list(table.columns[2:]) == [DESCRIPTIVE[position] for position in MEAN_STD]


def test_running_numbers_are_logged_and_go_by_their_number(caplog):
    caplog.set_level(logging.INFO)
    table = table_with(HEADINGS["R's numbers"]).sort_index(axis="columns")
    result = har.aggregate(har.rename(table))
    assert_right(result[[*PAIR, *DESCRIPTIVE]], range(561))
    assert "taken for the features of features.txt, in order" in caplog.text


@pytest.mark.parametrize(
    "names",
    [
        [f"PC{number}" for number in range(1, 562)],
        [f"V{number}" for number in [*range(1, 561), 562]],
        ["V1.1", *(f"V{number}" for number in range(2, 562))],
    ],
)
def test_other_numbered_columns_are_not_taken_for_the_features(names, caplog):
    table = table_with(names).assign(**({"V1": SUBJECTS} if "V1.1" in names else {}))
    assert not set(har.rename(table).columns) & set(DESCRIPTIVE)
    assert repr(names[1]) in caplog.text


def test_one_band_keeps_its_axis_when_it_is_selected_alone():
    selected = har.select(table_with(HEADINGS["repeats from 1"]), "fBodyAcc-bandsEnergy()-1,8-Y")
    assert_right(har.aggregate(har.rename(selected)), [316])


@pytest.mark.parametrize("marks", [["_1", "_2"], [".2"], ["", ".1"]])
def test_a_band_that_lacks_one_of_its_three_columns_gets_no_axis(marks, caplog):
    names = [f"fBodyAcc-bandsEnergy()-1,8{mark}" for mark in marks]
    renamed = har.rename(pd.DataFrame(VALUES[:, : len(names)], columns=names))
    assert not set(renamed.columns) & set(DESCRIPTIVE) and repr(names[0]) in caplog.text


def test_a_name_that_is_asked_for_goes_by_the_tables_own_numbering():
    table = table_with([re.sub(r"_(\d)$", r".\1", n) for n in HEADINGS["repeats from 1"]])
    selected = har.select(table, "fBodyAcc-bandsEnergy()-1,8.2")
    assert_right(har.aggregate(har.rename(selected)), [316])
    with pytest.raises(har.HarTidyError, match="Add the axis"):
        har.averages(table, features="fBodyAcc-bandsEnergy()-1,8.2")
    assert_right(har.averages(table_with(NAMES), features="fBodyAcc-bandsEnergy()-1,8.2"), [330])


UNCLEAR = [
    "BodyAccStandardDeviationX",  # time or frequency?
    "tBodyAcc-std()",  # which axis?
    "tBodyAcc-mean()-Y_std",  # a statistic of a feature
    "sd_of_tBodyAcc-mean()-Y",
    "tBodyAcc-mean()-Y_lag",
    "tBodyAcc-std()-Y_std",
    "tBodyAcc-mean()-Y_derivative",
    "tBodyAcc-mean()-Y_range",
    "tBodyAcc-mean()-Y_7",
    "tBodyAccMag-Mean-1",
    "tBodyAcc-median()-X",
    "tBAmY",
]


@pytest.mark.parametrize("name", UNCLEAR)
@pytest.mark.parametrize("step", [har.select, har.rename, har.averages])
def test_a_name_that_is_not_one_features_is_named_in_one_warning(name, step, caplog):
    table = frame(VALUES[:, [3, 1]], [NAMES[3], name], subject=SUBJECTS, activity=words(CODES))
    result = step(table.assign(age=[30, 41] * 3, height=[1.8, 1.65] * 3))
    (warning,) = doubts(caplog)
    assert repr(name) in warning and "features.txt" in warning and "height" not in warning
    if isinstance(result, pd.DataFrame):
        assert set(result.columns) & set(DESCRIPTIVE) <= {DESCRIPTIVE[3]}


def test_the_long_shape_is_understood_and_warned_of_alike(caplog):
    names = ["TimeBodyAccelerometerStandardDeviationX", UNCLEAR[0]]
    long = frame(MEANS[:, [3, 4]], names, subject=[1, 2], activity=1).melt(PAIR)
    assert set(har.rename(har.select(long))["variable"]) == {DESCRIPTIVE[3]}
    assert [repr(UNCLEAR[0]) in message for message in caplog.messages] == [True]


def test_of_two_columns_that_claim_one_feature_only_the_exact_name_gets_it(caplog):
    table = pd.DataFrame({"avg tBodyAcc-std()-X": [-0.5], "tBodyAcc-std()-X": [-0.25]})
    assert har.rename(table)[DESCRIPTIVE[3]].tolist() == [-0.25]
    table.columns = ["avg tBodyAcc-std()-X", "TimeBodyAccSdX"]
    assert DESCRIPTIVE[3] not in har.rename(table) and "TimeBodyAccSdX" in caplog.text


def test_a_word_that_is_misused_for_another_signal_names_no_feature(caplog):
    renamed = har.rename(har.select(table_with(replaced(("Gyro", "AngularAcceleration")))))
    assert not any("angular_velocity" in name for name in renamed.columns)
    assert "'tBodyAngularAcceleration-std()-X'" in caplog.text


def test_to_physical_knows_a_feature_by_its_words():
    respelled = har.to_physical(table_with(HEADINGS["the course's gsub"]))
    assert np.array_equal(respelled.iloc[:, :561], har.to_physical(table_with(NAMES)).iloc[:, :561])
