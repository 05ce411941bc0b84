import logging

import pandas as pd
import pytest

import har_tidy as har
from har_tidy.catalog import CATALOG
from har_tidy.reading.uci_files import unidentified_among
from har_tidy.standard import ALREADY_WARNED
from tests.helpers import small_table

WARNING = (
    "Could not identify 1 column as one of the 561 features. Such a column does not get a "
    "feature's name. Give each feature the name that it has in features.txt, which "
    "har.variables(features=\"all\") lists: 'tBodyAcc-min()'."
)


def with_an_unclear_name():
    return small_table().drop(columns="split").assign(**{"tBodyAcc-min()": 0.5})


@pytest.mark.parametrize(
    ("change", "warnings"),
    [
        (pd.DataFrame.copy, [WARNING]),
        (lambda table: table.melt(["subject", "activity"]), [WARNING]),
        (lambda table: table.set_index("tBodyAcc-min()"), []),
    ],
)
def test_an_unidentified_column_or_variable_is_named(change, warnings, caplog):
    har.rename(change(with_an_unclear_name()))
    assert caplog.messages == warnings


def test_it_is_not_named_again_within_a_run(caplog):
    table = with_an_unclear_name()
    table.attrs[ALREADY_WARNED] = ["tBodyAcc-min()"]
    har.rename(table)
    assert not caplog.messages


def test_a_column_that_is_added_after_a_run_is_named(caplog):
    table = har.windows(small_table().assign(pulse=70), features="all", split="test")
    caplog.clear()
    har.rename(table.assign(**{"tBodyAcc-min()": 0.5}))
    assert caplog.messages == [WARNING]


def test_only_unknown_names_that_look_like_features_are_unidentified():
    features = [CATALOG[0], har.Feature("tBodyAcc-min()"), har.Feature("pulse")]
    assert unidentified_among(features) == ["tBodyAcc-min()"]


def test_two_columns_of_a_key_that_disagree_are_both_named():
    message = "activity and activity_id could both be the activity, but they disagree"
    with pytest.raises(har.HarTidyError, match=message):
        har.rename(small_table().assign(activity_id=[1, 6] * 5))


def test_two_words_for_different_activities_disagree():
    table = small_table()
    table["activity_name"] = table["activity"].replace("LAYING", "SITTING")
    with pytest.raises(har.HarTidyError, match="they disagree"):
        har.rename(table)


def test_a_doubt_about_a_key_is_a_warning(caplog):
    har.rename(small_table().rename(columns={"activity": "doing"}))
    (warning,) = caplog.messages
    assert warning.startswith("No column is headed activity, so 'doing' was taken for it")


def test_running_numbers_taken_for_the_features_are_logged(caplog):
    caplog.set_level(logging.INFO)
    har.rename(pd.DataFrame([[0.5] * 561]))
    assert "561 columns have running numbers for names" in caplog.text
