import pandas as pd
import pytest

import har_tidy as har
from har_tidy.options import CHOICES
from tests.helpers import NAMES, as_lists, small_table


@pytest.mark.parametrize(
    ("features", "count"), list(zip(CHOICES["features"], (66, 79, 86, 561), strict=True))
)
def test_each_selection_has_its_size(features, count, tiny):
    assert har.windows(tiny.root, features=features).shape == (37, count + 3)
    assert len(har.variables(features=features)) == count


def test_features_may_be_listed_in_any_style(tiny):
    listed = iter(["angle_z_to_gravity", "tBodyAccStdX", "fBodyAcc-bandsEnergy()-1,8-Y"])
    tiny.assert_right(har.averages(tiny.root, features=listed), [3, 316, 560])


def one_row(names):
    """A table in which each feature's value is its position."""
    return pd.DataFrame(
        [[1, "WALKING", *range(len(names))]], columns=["subject", "activity", *names]
    )


def melted(table):
    return table.melt(["subject", "activity"], value_name="average")


@pytest.mark.parametrize(
    ("features", "parts"),
    [
        ("mean-std", ["-mean()", "-std()"]),
        ("mean-freq", ["-mean()", "-std()", "-meanFreq()"]),
        ("any-mean", ["mean", "Mean", "std"]),
    ],
)
def test_each_selection_has_the_features_that_it_is_named_for(features, parts):
    expected = [name for name in NAMES if any(part in name for part in parts)]
    assert har.variables(features=features)["original"].tolist() == expected


def test_select_keeps_the_keys_and_the_wanted_features_in_the_tables_order():
    table = small_table()
    expected = table.drop(columns="tBodyAcc-max()-X")
    pd.testing.assert_frame_equal(har.select(table), expected)
    pd.testing.assert_frame_equal(har.select(table, ["tBodyAccMeanX", "tBodyAccStdX"]), expected)
    pd.testing.assert_frame_equal(har.select(table, "all"), table)
    indexed = har.select(table.set_index("subject"))
    pd.testing.assert_frame_equal(indexed, expected.set_index("subject"))


@pytest.mark.parametrize(
    ("features", "count"), [("mean-std", 3), ("mean-freq", 4), ("any-mean", 5), ("all", 6)]
)
def test_other_columns_are_selected_by_the_words_in_their_names(features, count):
    names = ["pulse-mean()", "pulse STD", "pulseMean", "pulseMeanFreq", "meaning", "pulse"]
    assert list(har.select(one_row(names), features))[2:] == names[:count]


@pytest.mark.parametrize("features", ["heart rate", ["heart rate"], "heart_rate"])
@pytest.mark.parametrize("shape", [pd.DataFrame.copy, melted])
def test_another_column_may_be_asked_for_by_name(features, shape):
    table = one_row(["tBodyAcc-mean()-X", "heart rate"])
    expected = shape(table.drop(columns="tBodyAcc-mean()-X"))
    assert as_lists(har.select(shape(table), features)) == as_lists(expected)


@pytest.mark.parametrize("shape", [pd.DataFrame.copy, melted])
@pytest.mark.parametrize("features", ["V4", ["V4"]])
def test_a_heading_that_means_nothing_alone_gives_way_to_the_original_name(features, shape):
    table = shape(one_row([f"V{number}" for number in range(1, 562)]))
    expected = pd.DataFrame({"subject": [1], "activity": "WALKING", "tBodyAcc-std()-X": 3})
    assert as_lists(har.select(table, features)) == as_lists(shape(expected))


@pytest.mark.parametrize("shape", [pd.DataFrame.copy, melted])
def test_a_heading_that_is_clear_alone_is_kept(shape):
    table = one_row(["tBodyAccMaxX", "tBodyAccStdX"])
    expected = shape(table.drop(columns="tBodyAccMaxX"))
    assert as_lists(har.select(shape(table))) == as_lists(expected)


@pytest.mark.parametrize(("suffix", "axis"), [(".1", "Y"), (".2", "Z"), ("-X", "X")])
def test_a_band_may_be_asked_for_as_pandas_numbers_it(suffix, axis):
    chosen = har.variables(features=f"fBodyAcc-bandsEnergy()-1,8{suffix}")
    assert chosen["original"].tolist() == [f"fBodyAcc-bandsEnergy()-1,8-{axis}"]


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ("mean-sdt", "Did you mean 'mean-std'.*also takes features' names"),
        ("zzz", "mean-freq.*also takes features' names"),
        (["zzz"], "There is no feature 'zzz'"),
        ("tBodyAcc-maen()-X", r"no feature 'tBodyAcc-maen\(\)-X'. Did you mean 'tBodyAcc-mean"),
        ("tBodyGyro-mean()-X", "The data has no feature 'tBodyGyro-mean"),
        ("fBodyAcc-bandsEnergy()-1,8", "names three features.*1,8-X, .*1,8-Y"),
        ("fBodyAcc-bandsEnergy()-1,8.1", "names three features"),
        ([], "selects none|at least one|empty"),
    ],
)
def test_a_feature_that_cannot_be_given_is_refused_with_the_reason(features, message):
    with pytest.raises(har.HarTidyError, match=message):
        har.select(small_table(), features)


def test_a_selection_that_finds_nothing_is_refused():
    with pytest.raises(har.HarTidyError, match="'mean-std' selects none of the 1 features"):
        har.select(one_row(["tBodyAcc-max()-X"]))


@pytest.mark.parametrize("shape", [pd.DataFrame.copy, melted])
def test_a_column_that_only_looks_like_a_feature_is_named(shape, caplog):
    har.select(shape(one_row(["tBodyAcc-mean()-X", "tBodyAcc-std()"])))
    assert "identify 1 column" in caplog.text and "'tBodyAcc-std()'" in caplog.text
    assert "kept only if its name says mean or std" in caplog.text


def test_select_refuses_keys_that_disagree():
    with pytest.raises(har.HarTidyError, match="activity_id"):
        har.select(small_table().assign(activity_id=[1, 6] * 5))


def test_the_last_digit_of_a_bands_bin_is_not_taken_for_its_axis():
    with pytest.raises(har.HarTidyError, match="names three features"):
        har.variables(features="FFT body accel band energy 25 32")


@pytest.mark.parametrize("features", ["gravity", ["gyro"], "energy", "BodyAcc"])
def test_a_signal_or_a_statistic_gets_a_line_that_chooses_features(features, tiny):
    with pytest.raises(har.HarTidyError, match="by signal or statistic") as error:
        har.variables(features=features)
    assert "Did you mean" not in str(error.value)
    names = eval(str(error.value).partition("  features=")[2])
    expected = [position for position, name in enumerate(NAMES) if name.startswith("tGravityAcc-")]
    tiny.assert_right(har.averages(tiny.root, features=names), expected)
