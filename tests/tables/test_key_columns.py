import pandas as pd
import pytest

from har_tidy.tables.labels import first_disagreement, pooled


@pytest.mark.parametrize(
    ("key", "column", "copy", "row"),
    [
        ("subject", [1, 2, 1], ["A", "B", "a"], None),
        ("subject", [1, 2, 1], ["A", "B", "B"], 2),
        ("subject", [1, 1], ["walk", "walking"], 1),
        ("subject", ["sit", "stand"], ["stand", "sit"], None),
        ("subject", [1, None, None], [1, None, 3], 2),
        ("subject", [1, 2, None], [1, None, None], None),
        ("activity", ["WALKING", "SITTING"], [7, 0], None),
        ("activity", ["WALKING", "WALKING"], [1, 2], 1),
        ("activity", ["WALKING", "WALKING", "SITTING"], ["walk", "Walking", "sit"], None),
        ("activity", ["WALKING", "SITTING"], ["walk", "stand"], 1),
        ("activity", ["STAND_TO_SIT"], ["SIT_TO_STAND"], 0),
    ],
)
def test_the_first_row_in_which_two_columns_of_a_key_disagree(key, column, copy, row):
    assert first_disagreement(key, pd.Series(column), pd.Series(copy)) == row


def test_spellings_are_pooled_with_a_warning(caplog):
    assert pooled(pd.Series(["walk", "WALKING"]), "activity").tolist() == ["WALKING"] * 2
    assert "spell one activity: 'WALKING' and 'walk'." in caplog.text


@pytest.mark.parametrize(
    ("labels", "spelling"), [([7, "STAND_TO_SIT"], "STAND_TO_SIT"), (["jog", "Jog"], "Jog")]
)
def test_the_spelling_that_is_kept_does_not_depend_on_the_order_of_the_rows(labels, spelling):
    for order in (labels, labels[::-1]):
        assert pooled(pd.Series(order), "activity").tolist() == [spelling] * 2


def test_labels_that_need_no_pooling_keep_their_type(caplog):
    labels = pd.Series(["walk", "walking"], dtype="category")
    pd.testing.assert_series_equal(pooled(labels, "subject"), labels)
    assert not caplog.messages


@pytest.mark.parametrize(
    "dtype",
    [pd.CategoricalDtype(["walk", "WALKING"]), pd.CategoricalDtype(["WALKING", "walk"], True)],
)
def test_categories_that_someone_chose_stay_apart_with_a_warning(dtype, caplog):
    labels = pd.Series(["walk", "WALKING"], dtype=dtype)
    pd.testing.assert_series_equal(pooled(labels, "activity"), labels)
    assert "'WALKING' and 'walk' are two categories" in caplog.text


def test_alphabetical_categories_are_pooled():
    labels = pd.Series(["walk", "WALKING"], dtype="category")
    assert pooled(labels, "activity").tolist() == ["WALKING"] * 2
