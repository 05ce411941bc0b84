"""Which features a few headings name, by the numbers that they have in features.txt."""

import pytest

from har_tidy.tables.feature_names import candidates, identify, numbered_in_order
from tests.copies import SPELLINGS, numbered
from tests.helpers import NAMES

MEAN, STD, MAD = "tBodyAcc-mean()-X", "tBodyAcc-std()-X", "tBodyAcc-mad()-X"  # 1, 4 and 7
BAND = "fBodyAcc-bandsEnergy()-1,8"  # 303, 317 and 331


def numbers_of(names):
    return [feature.number for feature in identify(names)]


@pytest.mark.parametrize(
    ("names", "numbers"),
    [
        ([STD, "time_body_acceleration_mean_x", "tBodyAccMadX", "pulse"], [4, 1, 7, None]),
        (["TimeBodyAccelerometerStandardDeviationX", "BodyAcc-std()-X"], [4, None]),
        (["tBodyAcc-ARCoeff-1", "tBodyAccMag-ARCoeff-1"], [None, None]),
        # A number beside a name is the feature's own, or counts the columns, or leaves it unknown.
        ([f"4 {STD}", f"{MAD}_7", f"{MEAN}_2"], [4, 7, None]),
        ([f"{MEAN}_10", f"{STD}_11", f"{MAD}_12"], [1, 4, 7]),
        ([f"{MEAN}_10", f"{STD}_11", MAD], [1, 4, 7]),
        ([f"{MEAN}_10", f"{STD}_11", MAD, "tBodyAccMaxX"], [None, None, 7, 10]),
        ([f"{MEAN}_10", f"{STD}_11"], [None, None]),
        ([f"{MEAN}_2", f"{STD}_2", f"{MAD}_2"], [None, None, None]),
        # Of two columns for one feature, the first with its exact name gets it.
        (["TimeBodyAccelerometerMeanX", MEAN, MEAN], [None, 1, None]),
        (["TimeBodyAccelerometerMeanX", "tBodyAccelerometerMeanX"], [None, None]),
        ([MEAN, "tBodyAccMeanX"], [1, None]),
        # A band gets its axis from the order or the numbers of all three.
        ([MEAN, BAND, STD, BAND, BAND], [1, 303, 4, 317, 331]),
        ([STD, BAND, MEAN, BAND, BAND], [4, None, 1, None, None]),
        ([BAND, BAND], [None, None]),
        ([f"{BAND}.2", BAND, f"{BAND}.1"], [331, 303, 317]),
        ([f"{BAND}.1", BAND, f"{BAND}.0"], [331, 303, 317]),
        ([f"{BAND}_3", f"{BAND}_1", f"{BAND}_2"], [331, 303, 317]),
        ([BAND, BAND, f"{BAND}.1"], [None, None, None]),
        (["fBodyAcc-bandsEnergy()-9,16", BAND, BAND, BAND], [None, 303, 317, 331]),
        ([f"317 {BAND}"], [317]),
        # "Mean" before every name is not part of any.
        (["MeanTimeBodyAccMeanX", "MeanFreqBodyAccMeanX"], [1, 266]),
        ([MEAN, "MeanTimeBodyAccStdX", "MeanFreqBodyAccMeanX"], [1, 4, None]),
        (["MeanFreqBodyAccMeanX"], [None]),
        (["MeanTimeBodyAccMeanX", "pulse"], [1, None]),
    ],
)
def test_a_heading_counts_only_if_it_can_mean_one_feature(names, numbers):
    assert numbers_of(names) == numbers


def test_the_columns_that_are_not_identified_get_distinct_names():
    found = identify(["pulse", MEAN, MEAN, "pulse", f"{BAND}.1"])
    assert [one.original for one in found] == ["pulse", MEAN, f"{MEAN}_2", "pulse_2", BAND]


def test_a_second_column_of_a_feature_does_not_take_the_original_name_from_it():
    found = identify(["tBodyAccMeanX", MEAN])
    assert [one.original for one in found] == [MEAN, f"{MEAN}_2"]


def test_a_band_in_other_words_gets_its_axis_in_the_same_way():
    assert numbers_of(["FFT body accel band energy 1 8"] * 3) == [303, 317, 331]


def test_the_names_of_features_txt_are_the_561_features():
    assert numbers_of(NAMES) == list(range(1, 562))


def test_a_band_without_its_axis_has_three_candidates():
    assert [feature.number for feature in candidates(f"{BAND}.1")] == [303, 317, 331]
    assert [feature.number for feature in candidates(STD)] == [4]
    assert candidates(f"{STD}_2") == []


@pytest.mark.parametrize(("bands", "axes_are_known"), [(9, True), (10, False)])
def test_many_repeats_numbered_among_shuffled_columns_show_no_axis(bands, axes_are_known):
    repeats = numbered(NAMES[302 : 302 + bands] * 3, ".")
    grouped = [repeats[band + bands * axis] for band in range(bands) for axis in range(3)]
    assert all(numbers_of([MAD, STD, MEAN, *grouped])) == axes_are_known
    assert all(numbers_of([MEAN, STD, MAD, *grouped]))


def test_sorting_without_regard_to_case_keeps_the_axes():
    names = sorted(SPELLINGS["pandas"], key=str.lower)
    assert numbers_of(names) == [SPELLINGS["pandas"].index(name) + 1 for name in names]


def test_running_numbers_count_only_if_there_are_561_in_a_row():
    names = [f"V{number}" for number in range(561, 0, -1)]
    found = numbered_in_order(["X7", *names])
    assert (found[1].number, found[561].number, len(found)) == (561, 1, 561)
    for spoilt in (names[1:], ["V563", *names[1:]], [*names, "V562"], [*names, "V1.1"]):
        assert numbered_in_order(spoilt) == {}
