"""What the steps share: the order of labels, and keys and variables wherever they stand."""

from types import SimpleNamespace

import pandas as pd
import pytest

import har_tidy as har
from har_tidy.standard import Door, through_the_door
from har_tidy.tables.door import as_numbers, headings_of, sample_of
from tests.helpers import as_lists, small_table, warnings_given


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


def standard_table():
    activities = pd.CategoricalDtype(["WALKING", "LAYING"], ordered=True)
    return small_table().astype({"activity": activities})


@pytest.mark.parametrize(
    ("change", "is_standard"),
    [
        (lambda table: table, True),
        (lambda table: har.rename(table), True),
        (lambda table: table.drop(columns="split"), True),
        (lambda table: table.assign(pulse=60.0), False),
        (lambda table: table.assign(time_body_acceleration_std_x=0.5), False),
        (lambda table: pd.concat([table, table["split"]], axis="columns"), False),
        (lambda table: table.drop(columns="subject"), False),
        (lambda table: table.drop(columns="activity"), False),
        (lambda table: table.rename_axis("window"), False),
        (lambda table: table.astype({"subject": str}), False),
        (lambda table: table.astype({"activity": str}), False),
        (lambda table: table.astype({"tBodyAcc-max()-X": object}), False),
    ],
)
def test_only_a_table_that_leaves_no_doubt_passes_without_being_recognised(change, is_standard):
    assert (type(through_the_door(change(standard_table()))) is Door) is is_standard


@pytest.mark.parametrize("table", [standard_table, small_table])
def test_the_name_of_the_headings_is_kept(table):
    assert har.select(table().rename_axis(columns="measure")).columns.name == "measure"


def test_what_is_no_table_at_all_is_told_where_to_get_one():
    with pytest.raises(har.HarTidyError, match=r"found list\. Start from har\.load\(\), or"):
        har.select([1, 2])


@pytest.mark.parametrize(
    ("cells", "dtype", "decimal"),
    [
        ([3, None, 5], "Int64", "."),
        ([" 3.0", "x", 5], object, "."),
        (["3,0", True, 5], object, ","),
    ],
)
def test_a_column_of_any_type_becomes_floats_in_its_own_rows(cells, dtype, decimal):
    numbers = as_numbers(pd.Series(cells, [9, 7, 8], dtype), decimal)
    pd.testing.assert_series_equal(numbers, pd.Series([3.0, None, 5.0], [9, 7, 8]))


def test_numbers_held_as_objects_stay_with_their_rows():
    table = small_table().astype({"tBodyAcc-max()-X": object}).set_axis(range(9, -1, -1))
    assert har.aggregate(table)["tBodyAcc-max()-X"].tolist() == [0.125, 0.5, -0.25]


@pytest.mark.parametrize(
    ("index", "warnings"),
    [
        (pd.Index(range(20, 30)), []),
        (pd.Index(range(20, 30), name="index"), []),
        (pd.Index(range(20, 30), name="weight"), ["The index 'weight' was not written"]),
    ],
)
def test_an_index_is_left_out_in_silence_only_if_it_numbers_the_rows(tmp_path, index, warnings):
    with warnings_given() as given:
        har.write(small_table().set_axis(index), tmp_path / "table.csv")
    assert [warning.getMessage().split(". ")[0] for warning in given] == warnings


def test_a_key_in_the_index_is_written_though_another_level_repeats_a_column(tmp_path):
    table = small_table().set_index("subject", drop=False).set_index("activity", append=True)
    har.write(table, tmp_path / "table.csv")
    assert pd.read_csv(tmp_path / "table.csv")["activity"].tolist()[1:3] == ["LAYING", "WALKING"]


def long_table():
    rows = [
        (2, "LAYING", "tBodyAcc-max()-X", 0.1),
        (2, "LAYING", "tBodyAcc-mean()-X", 0.2),
        (1, "WALKING", "tBodyAcc-mean()-X", 0.3),
        (1, "WALKING", "tBodyAcc-max()-X", 0.4),
    ]
    return pd.DataFrame(rows, columns=["Volunteer", "Activity", "variable", "average"])


def test_the_keys_of_a_long_table_are_renamed_by_rename_alone():
    assert list(har.rename(long_table()))[:2] == ["subject", "activity"]
    assert list(har.select(long_table()))[:2] == ["Volunteer", "Activity"]


def test_rows_of_a_long_table_that_lack_a_label_keep_their_own_values():
    long = long_table().assign(Activity=[None, None, "WALKING", "WALKING"])
    long = pd.concat([long, long.assign(average=[0.5, 0.6, 0.7, 0.8])], ignore_index=True)
    assert har.select(long)["average"].tolist() == [0.2, 0.3, 0.6, 0.7]


def test_a_row_of_a_long_table_that_lacks_its_variable_is_not_taken_for_a_feature():
    long = long_table()
    long.loc[4] = (1, "WALKING", None, 0.5)
    assert har.select(long, "tBodyAcc-max()-X")["average"].tolist() == [0.1, 0.4]
    assert har.select(long)["average"].tolist() == [0.2, 0.3]


def test_a_long_table_without_its_subject_is_told_so():
    with pytest.raises(har.HarTidyError, match=r"no column subject.* If it has one under another"):
        har.aggregate(long_table().drop(columns="Volunteer"))


def test_variables_held_as_categories_stay_so_when_some_are_left_out():
    selected = har.select(long_table().astype({"variable": "category"}))["variable"]
    assert selected.dtype == "category" and selected.tolist() == ["tBodyAcc-mean()-X"] * 2


def test_a_comma_is_no_decimal_mark_in_a_frame():
    assert as_numbers(pd.Series(["1,500", "1.500"])).fillna(0).tolist() == [0, 1.5]


@pytest.mark.parametrize(
    ("step", "table", "ending"),
    [
        (
            har.select,
            small_table()[["subject", "activity", "tBodyAcc-max()-X"]],
            "in the data. Pass --features all, or name some.",
        ),
        (
            har.aggregate,
            small_table().assign(pulse=[60.0] * 9 + [None]),
            "in pulse. Fill them in, or drop those rows. If a whole column is empty, drop the "
            "column.",
        ),
        (
            har.aggregate,
            small_table().assign(**{"tBodyAcc-max()-X": "limps"}),
            "-X: expected numbers. Drop that column, or turn it into numbers.",
        ),
        (
            har.aggregate,
            small_table().assign(subject=[[1]] * 10),
            "Each row must have one number or word as its subject.",
        ),
        (
            har.aggregate,
            pd.concat([long_table(), long_table()]),
            "for a subject and activity. Average it while it is wide, and pass shape='long'.",
        ),
    ],
)
def test_a_refusal_ends_with_what_to_do(step, table, ending):
    with pytest.raises(har.HarTidyError) as refusal:
        step(table)
    assert str(refusal.value).endswith(ending)
