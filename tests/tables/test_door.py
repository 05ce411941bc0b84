"""What the steps share: the order of labels, and keys and variables wherever they stand."""

from types import SimpleNamespace

import pandas as pd
import pytest

import har_tidy as har
from har_tidy.tables.door import headings_of, sample_of
from tests.helpers import as_lists, small_table


def averaged(subjects, activities):
    table = pd.DataFrame({"subject": subjects, "activity": activities, "tBodyAcc-mean()-X": 0.5})
    return har.aggregate(table)


def test_subjects_with_text_are_sorted_by_their_numbers():
    assert averaged(["S10", "S2", "A30"], "WALKING")["subject"].tolist() == ["A30", "S2", "S10"]


def test_other_activities_follow_the_published_ones_and_the_changes_of_posture():
    ordered = ["WALKING", "LAYING", "STAND_TO_SIT", "SIT_TO_STAND", "cycling", "rowing"]
    assert averaged(1, ordered[::-1])["activity"].tolist() == ordered


def test_categories_that_someone_chose_keep_their_order():
    chosen = pd.Categorical(["WALKING", "SITTING", "LAYING"], ["SITTING", "LAYING", "WALKING"])
    assert averaged(1, chosen)["activity"].tolist() == ["SITTING", "LAYING", "WALKING"]


def test_only_the_variables_level_of_an_index_is_renamed():
    long = pd.DataFrame({"subject": 1, "activity": "pulse rate", "average": [0.5]})
    long["variable"] = "pulse rate"
    renamed = har.rename(long.set_index(["activity", "variable"]))
    assert renamed.index.tolist() == [("pulse rate", "pulse_rate")]


def test_a_variable_that_is_no_feature_keeps_its_name():
    long = pd.DataFrame({"subject": 1, "activity": "WALKING", "average": [0.5, 7]})
    long["variable"] = ["tBodyAcc-mean()-X", "id"]
    assert har.rename(long, "camel")["variable"].tolist() == ["tBodyAccMeanX", "id"]


def test_headings_in_a_multiindex_of_one_level_are_read_as_plain_ones():
    table = pd.DataFrame([[1, "WALKING", 0.5]], columns=[["subject", "activity", "tBodyAccStdX"]])
    assert list(har.rename(table, "original")) == ["subject", "activity", "tBodyAcc-std()-X"]


@pytest.mark.parametrize(
    ("values", "sample"),
    [
        (["a", None, "b"], ["a", "b"]),
        ([None, None], [""]),
        ([], []),
        (range(399), [str(number) for number in range(0, 399, 2)]),
    ],
)
def test_a_sample_of_a_column_spans_it_and_skips_its_gaps(values, sample):
    assert sample_of(pd.Series(values, dtype=object)) == sample


@pytest.mark.parametrize("function", [har.select, har.load])
@pytest.mark.parametrize(
    ("table", "advice"),
    [
        (pd.Series([1]), r"found Series\. Call its to_frame\(\) first\.$"),
        (
            SimpleNamespace(to_pandas=None),
            r"found SimpleNamespace\. Call its to_pandas\(\) first\.$",
        ),
    ],
)
def test_a_table_of_another_type_gets_the_way_to_convert_it(function, table, advice):
    with pytest.raises(har.HarTidyError, match=advice):
        function(table)


def test_keys_in_the_index_stay_with_their_rows_and_other_levels_are_not_averaged():
    table = small_table().assign(weight=range(10)).set_index(["subject", "weight"])
    assert as_lists(har.aggregate(table)) == as_lists(har.aggregate(small_table()))


def test_only_a_multiindex_of_one_level_is_flattened():
    assert headings_of(pd.DataFrame(columns=[["a"]])) == ["a", None]
    assert headings_of(pd.DataFrame(columns=[["a"], ["mean"]])) == [("a", "mean"), None]
