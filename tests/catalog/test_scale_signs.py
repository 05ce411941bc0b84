"""Each sign of a table's scale, on the smallest table that shows it.

In the published data, MEAN spans -0.26 to 0.15 g, STD reaches 0.65 g and JERK about 15 g/s.
"""

import numpy as np
import pandas as pd
import pytest

from har_tidy.catalog.scale import detect_scale
from tests.helpers import NAMES

MEAN, STD, JERK = "tBodyAcc-mean()-X", "tBodyAcc-std()-X", "tBodyAccJerk-std()-X"
GRAVITY, GRAVITY_STD, ENERGY = "tGravityAcc-mean()-X", "tGravityAcc-std()-X", "tBodyAcc-energy()-X"
GYRO_STD = "tBodyGyro-std()-X"
MEANS = [f"tBody{signal}-mean()-{axis}" for signal in ("Acc", "Gyro") for axis in "XYZ"]
SPREADS = [f"tBodyAcc-{statistic}()-{axis}" for statistic in ("std", "mad") for axis in "XYZ"]
EITHER = None


def scale_of(columns, units=None):
    table = pd.DataFrame(columns)
    table.attrs = {"units": units} if units else {}
    return detect_scale(table)


@pytest.mark.parametrize(
    ("columns", "scale"),
    [
        ({"pulse": [-0.9, 0.5]}, EITHER),
        ({"pulse": [70, 80], STD: [-0.9, 0.5]}, "normalized"),
        # The extremes of a whole column.
        ({GRAVITY: [-1, 0.3, 1]}, "normalized"),
        ({GRAVITY: [-1, 1]}, EITHER),
        ({GRAVITY: [-0.999, 0.3, 1]}, EITHER),
        ({MEAN: [-0.263283757445, 0, 0.148877720208]}, "physical"),
        ({GRAVITY: [0, 0.3, 1]}, "other"),
        # A spread is never negative in physical units, but for rounding.
        ({STD: [-0.002, 0.5]}, "normalized"),
        ({STD: [-0.0005, 0.5]}, EITHER),
        ({STD: [-1.05, 0.5]}, "normalized"),
        ({STD: [-1.2, 0.5]}, "other"),
        # A recording may be four times as vigorous as the published ones.
        ({JERK: [0.5, 50]}, "physical"),
        ({JERK: [0.5, 70]}, "other"),
        ({STD: [-0.9, 6.5]}, "normalized"),
        ({STD: [-0.9, 7.5]}, "other"),
        ({ENERGY: [-0.9, 30]}, "normalized"),
        ({ENERGY: [-0.9, 32]}, "other"),
        ({MEAN: [-1, 0.1]}, EITHER),
        ({MEAN: [-1.1, 0.1]}, "normalized"),
        ({MEAN: [-4.7, 0.1]}, "normalized"),
        ({MEAN: [-5, 0.1]}, "other"),
        # But even then, gravity is steady.
        ({STD: [-0.9, 3], GRAVITY_STD: [-0.7, -0.5]}, "normalized"),
        ({STD: [-0.9, 3] * 12, GRAVITY_STD: -0.6}, "other"),
        ({STD: [-0.9, 3], GRAVITY_STD: -0.6, "activity": ["SITTING", "WALKING"]}, "other"),
        ({STD: [-0.9, 3] * 11, GRAVITY_STD: -0.6}, EITHER),  # unless the phone is swung, briefly
        ({STD: [-0.9, 1], GRAVITY_STD: [-0.6, -0.5]}, "normalized"),
        ({MEAN: [-1, 1], GRAVITY_STD: [-0.6, -0.5]}, "normalized"),
        ({MEAN: [-1.5, 1] * 12, GRAVITY_STD: -0.6}, "other"),
        (dict.fromkeys(SPREADS[:3], (-0.9, 0)) | {MEAN: (0, 3), GRAVITY_STD: -0.6}, "normalized"),
        (dict.fromkeys(SPREADS[:2], (-0.9, 0)) | {MEAN: (0, 3), GRAVITY_STD: -0.6}, EITHER),
        # One value in fifty may stray, and one column in five.
        ({STD: [-0.5] * 49 + [99]}, "normalized"),
        ({STD: [-0.5] * 48 + [99]}, "other"),
        ({STD: [-0.5] * 48 + [-99]}, "other"),
        (dict.fromkeys(SPREADS[1:5], (-0.5, 0.2)) | {STD: [99, 99]}, "normalized"),
        (dict.fromkeys(SPREADS[1:4], (-0.5, 0.2)) | {STD: [99, 99]}, "other"),
        (dict.fromkeys(SPREADS[:3], (-0.5, 0.2)) | dict.fromkeys(SPREADS[3:], (99, 9)), "other"),
        # Normalised values of little movement would be negative, and not only a stray one.
        ({GRAVITY_STD: [0.5] * 49 + [-0.01]}, "other"),
        ({GRAVITY_STD: [0.5] * 48 + [-0.01]}, "normalized"),
        ({STD: [0.01, 0.02, 0.03], "activity": ["SITTING", "STANDING", "LAYING"]}, "physical"),
        ({STD: [0.01, 0.02, 0.03], "activity": ["SITTING", "STANDING", "WALKING"]}, EITHER),
        ({STD: [0.01, 0.02, np.nan], "activity": ["SITTING", "STANDING", "LAYING"]}, EITHER),
        ({GRAVITY_STD: [0.01, 0.02, 0.03]}, "physical"),
        ({GRAVITY_STD: [0.01, 0.02]}, EITHER),
        ({GRAVITY_STD: [0.01, 0.02], "activity": ["SITTING", "WALKING"]}, "physical"),
        ({"tGravityAcc-energy()-X": [0.1, 0.2, 0.3], "tGravityAcc-sma()": [0.9] * 3}, EITHER),
        ({"tBodyAcc-entropy()-X": [0.1, 0.2, 0.3], "activity": ["SITTING"] * 3}, EITHER),
        # In physical units, a jerk is many times its signal. STD reaches 0.65 and JERK 15.1.
        ({STD: [0.1, 0.9], JERK: [0.2, 0.8], GRAVITY_STD: [0.1, 0.2], "activity": 4}, "other"),
        ({STD: [0.1, 0.9], JERK: [0.2, 1.3], GRAVITY_STD: [0.1, 0.2], "activity": 4}, "other"),
        ({STD: [0.1, 0.9], JERK: [0.2, 1.5], GRAVITY_STD: [0.1, 0.2], "activity": 4}, "physical"),
        ({STD: [0.1, 0.5], JERK: [0.2, 0.8], GRAVITY_STD: [0.1, 0.2], "activity": 4}, "physical"),
        ({STD: [0, 1], JERK: [0.2, 0.8], GRAVITY_STD: [0.1, 0.2], "activity": 4}, "other"),
        ({ENERGY: [0.1, 0.4], JERK: [0.2, 0.9], GRAVITY_STD: [0.1, 0.2], "activity": 4}, "other"),
        ({ENERGY: [0, 0.1], JERK: [0.2, 0.6], GRAVITY_STD: [0.1, 0.2], "activity": 4}, "physical"),
        # A still accelerometer's jerk says nothing about the gyroscope.
        ({GYRO_STD: [0.1, 1.5], JERK: [0, 0.1], GRAVITY_STD: [0, 0.1], "activity": 4}, "physical"),
        # Values that keep to [0, 1], and leave their physical bounds, were scaled to it.
        ({STD: [0.1, 0.9], GRAVITY_STD: [0.1, 0.2], "activity": 4}, "physical"),
        ({STD: [0.1, 0.9], GRAVITY_STD: [0.1, 0.4], "activity": 4}, "other"),
        ({STD: [0.1, 1.1], GRAVITY_STD: [0.1, 0.4], "activity": 4}, "physical"),
        # Gravity is 1 g.
        ({JERK: [0.5, 50], GRAVITY: [-1.9, -1.9]}, "physical"),
        ({JERK: [0.5, 50], GRAVITY: [-2.1, -2.1]}, "other"),
        # The means would not all be large and positive.
        ({STD: [0.1, 0.9] * 6, GRAVITY: [0.5] * 12}, EITHER),
        ({MEAN: [0.2, 0.3] * 6}, "normalized"),
        ({MEAN: [0.2, 0.3] * 5}, EITHER),
        ({MEAN: [-0.2, 0.3] * 6}, EITHER),
        # z-scores, with either kind of standard deviation.
        ({MEAN: [-1.224745, 0, 1.224745]}, "other"),
        ({MEAN: [-0.57735, -0.57735, 1.1547]}, "other"),
        ({MEAN: [-1.124745, 0.1, 1.324745]}, "normalized"),
        ({MEAN: [-1.5, 0, 1.5]}, "normalized"),
        ({MEAN: [-0.8, -0.2, -0.1, 1.1]}, "normalized"),
        ({MEAN: [-1.1, 0.55, 0.55]}, "normalized"),
        (dict.fromkeys(MEANS, (-1.5, 1.9)), "other"),
        (dict.fromkeys(MEANS, (-1.5, 1.9)) | {STD: (0, 0.2)}, "normalized"),
        (dict.fromkeys(MEANS, (-1.5, 2.1)), "normalized"),
        (dict.fromkeys(MEANS[:5], (-1.5, 1.9)), "normalized"),
    ],
)
def test_the_values_show_the_scale(columns, scale):
    assert scale_of(columns) == scale


@pytest.mark.parametrize(("value", "scale"), [(7, EITHER), (40, "physical"), (50, "other")])
def test_a_frequency_may_be_four_times_the_highest_published_one(value, scale):
    assert scale_of({"fBodyAcc-meanFreq()-X": [value]}) == scale


@pytest.mark.parametrize(
    ("name", "can_be_negative"),
    [
        *((f"tBodyAcc-{statistic}()-X", True) for statistic in ("mean", "min", "max")),
        ("tBodyAcc-arCoeff()-X,1", True),
        ("tBodyAcc-correlation()-X,Y", True),
        ("fBodyAcc-skewness()-X", True),
        ("fBodyAcc-mean()-X", False),
        ("tBodyAccMag-mean()", False),
        ("angle(X,gravityMean)", False),
    ],
)
def test_a_negative_value_rules_out_physical_units_only_for_some(name, can_be_negative):
    assert scale_of({name: [-0.05, 0.05]}) == (EITHER if can_be_negative else "normalized")


@pytest.mark.parametrize(("count", "scale"), [(5, EITHER), (6, "physical")])
def test_several_features_within_their_narrow_physical_range_are_physical(count, scale):
    narrow = [name for name in NAMES if name.startswith("fBodyAcc-bandsEnergy")][:count]
    assert scale_of({f"{name}-X": [1e-5] for name in narrow}) == scale


def test_features_with_a_wide_physical_range_show_nothing_by_being_small():
    assert scale_of(dict.fromkeys(SPREADS, (0.01,))) == EITHER


@pytest.mark.parametrize("units", ["normalized", "physical", "other"])
def test_attrs_decide_only_where_the_values_fit_both_scales(units):
    assert scale_of({STD: [0.1, 0.5]}, units) == units
    assert scale_of({STD: [-0.9, 0.5]}, units) == "normalized"


def test_har_tidys_own_features_are_normalised_however_vigorous():
    assert scale_of({STD: [-0.9, 30], GRAVITY_STD: [-0.6, -0.5]}, "normalized") == "normalized"


@pytest.mark.parametrize(
    ("activities", "scale"), [((4, 5, 6, 1, 1, 1), "physical"), ((1, 1, 1, 4, 5, 6), EITHER)]
)
def test_in_the_long_shape_each_value_goes_with_its_feature_and_activity(activities, scale):
    values = [0.01, 0.02, 0.03, -0.1, 0, 0.1]
    long = {"activity": activities, "variable": [STD] * 3 + [MEAN] * 3, "average": values}
    assert scale_of(long) == scale


def test_text_and_gaps_are_passed_over():
    assert scale_of({MEAN: [np.nan] * 3, STD: ["oops", np.inf, -0.5]}) == "normalized"


@pytest.mark.parametrize(("origin", "scale"), [("extracted", "normalized"), ("published", "other")])
def test_the_published_data_is_never_vigorous(origin, scale):
    table = pd.DataFrame({STD: [-0.2, 3], GRAVITY_STD: [-0.6, -0.5]})
    table.attrs = {"units": "normalized", "origin": origin}
    assert detect_scale(table) == scale


def test_physical_values_of_our_own_may_keep_to_0_and_1():
    columns = {STD: [0.1, 0.9], GRAVITY_STD: [0.1, 0.4], "activity": 4}
    assert scale_of(columns, "physical") == "physical"
