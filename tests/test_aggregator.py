from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import har_tidy as har
from tests.helpers import as_lists, small_table


def test_the_long_shape_holds_the_same_values(tiny):
    long = har.averages(tiny.root, shape="long")
    assert long.columns.tolist() == ["subject", "activity", "variable", "average"]
    wide = long.pivot(index=["subject", "activity"], columns="variable", values="average")
    tiny.assert_right(wide[har.variables()["name"]].reset_index())


@pytest.fixture(scope="module")
def windows(demo):
    return har.windows(demo)


@settings(max_examples=25)
@given(st.integers(0, 2**32 - 1))
def test_shuffling_the_windows_changes_the_averages_by_rounding_at_most(windows, seed):
    shuffled = har.aggregate(windows.sample(frac=1, random_state=seed))
    pd.testing.assert_frame_equal(shuffled, har.aggregate(windows), rtol=0, atol=1e-15)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.drop(columns="subject"), "no column subject"),
        (lambda t: t.assign(**{"tBodyAcc-std()-X": "text"}), "Cannot average tBodyAcc-std"),
        (lambda t: t.assign(gap=np.nan), "missing values in gap"),
        (lambda t: t.assign(subject=t["subject"].where(t.index > 0)), "missing values in subject"),
        (lambda t: t.drop(columns="activity"), "no column activity.*another heading, rename"),
        (lambda t: t.assign(gap=[np.nan] + [1] * 9), "missing values in gap"),
        (lambda t: t.assign(activity_id=[1, 6] * 5), "activity_id"),
    ],
)
def test_aggregate_skips_nothing_silently(change, message):
    with pytest.raises(har.HarTidyError, match=message):
        har.aggregate(change(small_table()))


AVERAGES = [
    ["subject", "activity", "tBodyAcc-std()-X", "tBodyAcc-max()-X", "tBodyAcc-mean()-X"],
    [2, "LAYING", -0.5, 0.125, 0.25],
    [10, "WALKING", 0.5, 0.5, -0.5],
    [10, "LAYING", 0.25, -0.25, -0.75],
]
LONG = [
    [*row[:2], name, value]
    for row in AVERAGES[1:]
    for name, value in zip(AVERAGES[0][2:], row[2:], strict=True)
]


def long_table():
    return pd.DataFrame(LONG, columns=["subject", "activity", "variable", "average"])


def with_categories(table):
    """The pair of subject 2 and WALKING has categories but no windows."""
    return table.astype({"subject": "category", "activity": "category"})


@pytest.mark.parametrize("change", [pd.DataFrame.copy, with_categories])
def test_each_pair_gets_its_mean_and_they_come_in_code_order(change):
    averages = har.aggregate(change(small_table()))
    assert as_lists(averages) == AVERAGES and averages.index.tolist() == [0, 1, 2]


def test_the_long_shape_has_a_row_for_each_pair_and_feature():
    pd.testing.assert_frame_equal(har.aggregate(small_table(), "long"), long_table())


@pytest.mark.parametrize("change", [pd.DataFrame.copy, with_categories])
def test_long_averages_are_made_wide_again_with_the_features_in_their_order(change):
    wide = har.aggregate(change(long_table()))
    assert as_lists(wide) == AVERAGES and wide.columns.name is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: pd.concat([t, t.head(1)]), "a variable more than once"),
        (lambda t: t.iloc[:-1], "missing values in tBodyAcc-mean"),
        (lambda t: t.assign(average=t["average"].shift()), "missing values in average"),
    ],
)
def test_long_averages_with_a_repeat_or_a_gap_are_refused(change, message):
    with pytest.raises(har.HarTidyError, match=message):
        har.aggregate(change(long_table()))


def test_two_spellings_of_an_activity_are_averaged_together():
    table = small_table()
    table.loc[2, "activity"] = "walk"
    assert as_lists(har.aggregate(table)) == AVERAGES


def test_whole_numbers_are_averaged_too():
    table = small_table().assign(steps=range(10), falls=np.uint8(3))
    assert har.aggregate(table).iloc[0, -2:].tolist() == [5, 3]


def test_the_averages_keep_the_tables_attrs():
    table = small_table()
    table.attrs["units"] = "physical"
    assert har.aggregate(table).attrs == {"units": "physical"}


def test_an_unknown_shape_is_refused():
    with pytest.raises(har.HarTidyError, match="Did you mean 'long'"):
        har.aggregate(small_table(), "lng")


@pytest.mark.parametrize("kind", [float, str, Decimal])
def test_numbers_in_a_column_of_objects_are_averaged(kind):
    table = small_table()
    table["tBodyAcc-std()-X"] = pd.Series(map(kind, table["tBodyAcc-std()-X"]), dtype=object)
    assert as_lists(har.aggregate(table.astype(object))) == AVERAGES
    table.loc[4, "tBodyAcc-std()-X"] = "high"
    with pytest.raises(har.HarTidyError, match=r"Cannot average tBodyAcc-std\(\)-X: expected num"):
        har.aggregate(table)
