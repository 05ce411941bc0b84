import pytest

import har_tidy as har
from tests.helpers import as_lists, small_table


def test_a_function_can_name_the_features_but_not_two_alike(tiny):
    assert har.averages(tiny.root, names=lambda feature: f"v{feature.number}").columns[8] == "v41"
    with pytest.raises(har.HarTidyError, match="gave 'mean' for"):
        har.averages(tiny.root, names=lambda feature: feature.statistic)


DESCRIPTIVE = [f"time_body_acceleration_{statistic}_x" for statistic in ("std", "max", "mean")]


def test_rename_changes_the_headings_and_nothing_else():
    table = small_table().rename(columns={"subject": "Subject ID", "activity": "Activity"})
    before = as_lists(table)
    renamed = har.rename(table)
    assert as_lists(renamed) == [["subject", "activity", "split", *DESCRIPTIVE], *before[1:]]
    assert as_lists(table) == before


def test_keys_in_the_index_are_renamed_there():
    table = small_table().rename(columns={"subject": "Subject"}).set_index(["Subject", "activity"])
    renamed = har.rename(table, "camel")
    assert renamed.index.names == ["subject", "activity"]
    assert list(renamed) == ["split", "tBodyAccStdX", "tBodyAccMaxX", "tBodyAccMeanX"]


@pytest.mark.parametrize("index", [[], ["subject", "variable"]])
def test_in_the_long_shape_the_variables_are_renamed_where_they_stand(index):
    long = har.aggregate(small_table(), "long")
    renamed = har.rename(long.set_index(index) if index else long).reset_index()
    assert renamed["variable"].tolist() == DESCRIPTIVE * 3
    assert renamed["average"].tolist() == long["average"].tolist()
    assert long["variable"][0] == "tBodyAcc-std()-X"


def test_an_empty_column_gives_up_the_keys_heading():
    table = small_table().rename(columns={"activity": "activities"}).assign(activity=None)
    renamed = har.rename(table)
    assert renamed.columns.is_unique and renamed["activity"][0] == "LAYING"
    assert renamed["activity_2"].isna().all()


def test_a_column_that_only_looks_like_a_feature_keeps_its_words_and_is_named(caplog):
    renamed = har.rename(small_table().assign(**{"tBodyAcc-min()": 0.5}))
    assert renamed.columns[-1] == "t_body_acc_min"
    assert "'tBodyAcc-min()'" in caplog.text and "does not get a feature's name" in caplog.text


def test_rename_refuses_an_unknown_style_and_keys_that_disagree():
    with pytest.raises(har.HarTidyError, match="Did you mean 'camel'"):
        har.rename(small_table(), "caml")
    with pytest.raises(har.HarTidyError, match="activity_id"):
        har.rename(small_table().assign(activity_id=[1, 6] * 5))
