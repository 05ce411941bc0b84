"""Which columns are the keys, and which labels are the same? The steps know, or say so."""

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from tests.copies import doubts

STD_X = "tBodyAcc-std()-X"
ACTUAL = ["WALKING"] * 3 + ["SITTING"] * 3 + ["WALKING"] * 3
PREDICTED = ["WALKING"] * 2 + ["SITTING"] * 4 + ["WALKING"] * 3
SUBJECTS = [1] * 6 + [2] * 3
VALUES = [-0.1, -0.2, -0.6, -0.9, -0.8, -0.4, 0.1, 0.2, -0.9]
RIGHT = [[1, "WALKING", -0.3], [1, "SITTING", -0.7], [2, "WALKING", -0.2]]


def table_of(**keys):
    return pd.DataFrame({**keys, STD_X: VALUES})


def by_the_steps(table):
    return har.aggregate(har.rename(har.select(table)))


def as_a_file(table):
    table.to_csv("t.csv", index=False)
    return har.averages("t.csv")


def rows(table):
    return table.round(12).to_numpy().tolist()


each_way = pytest.mark.parametrize("average", [by_the_steps, har.averages, as_a_file])


@pytest.mark.parametrize("step", [har.select, har.rename, har.aggregate, har.averages, as_a_file])
@pytest.mark.parametrize(
    "keys",
    [
        {"subject": SUBJECTS, "Predicted": PREDICTED, "Actual": ACTUAL},
        {"subject": SUBJECTS, "label": ACTUAL, "target": PREDICTED},
        {"subject": SUBJECTS, "activity": ACTUAL, "activity_name": ACTUAL[3:] + ACTUAL[3:6]},
        {
            "activity": ACTUAL,
            "subject_train": [1] * 6 + [None] * 3,
            "subject_test": [None] * 6 + [2] * 3,
        },
        {"activity": ACTUAL, "subject": SUBJECTS, "user": [1, 2, 3] * 3},
    ],
)
def test_two_columns_that_could_be_a_key_and_disagree_are_refused(step, keys):
    with pytest.raises(har.HarTidyError, match="disagree") as refusal:
        step(table_of(**keys))
    assert all(name in str(refusal.value) for name in list(keys)[1:])


@each_way
def test_a_prediction_beside_the_activity_is_left_alone(average, caplog):
    assert rows(average(table_of(subject=SUBJECTS, Predicted=PREDICTED, activity=ACTUAL))) == RIGHT
    assert not doubts(caplog)


@each_way
def test_an_activity_that_is_known_only_by_its_values_is_mentioned(average, caplog):
    assert rows(average(table_of(subject=SUBJECTS, Actual=ACTUAL))) == RIGHT
    assert "'Actual' was taken for it" in caplog.text


@each_way
def test_a_label_beside_another_column_of_activities_is_mentioned(average, caplog):
    assert rows(average(table_of(subject=SUBJECTS, label=ACTUAL))) == RIGHT
    assert not doubts(caplog)
    assert rows(average(table_of(subject=SUBJECTS, guess=PREDICTED, label=ACTUAL))) == RIGHT
    assert "'label' was taken for it, but 'guess' could be it too" in caplog.text


@each_way
def test_two_numberings_of_the_subjects_are_mentioned_unless_one_is_headed_so(average, caplog):
    reversed_numbers = [3 - number for number in SUBJECTS]
    for other in ({"user": SUBJECTS}, {"user": reversed_numbers, "subject": SUBJECTS}):
        assert rows(average(table_of(person=SUBJECTS, activity=ACTUAL, **other))) == RIGHT
    assert not doubts(caplog)
    average(table_of(person=SUBJECTS, user=reversed_numbers, activity=ACTUAL))
    assert "'person' was taken for it, but 'user' could be it too" in caplog.text


def test_a_key_of_lists_is_refused():
    with pytest.raises(har.HarTidyError, match="subject holds lists"):
        har.aggregate(table_of(subject=[[number] for number in SUBJECTS], activity=ACTUAL))


@each_way
@pytest.mark.parametrize("empty", [np.nan, None, "NA", ""])
def test_an_empty_column_is_never_a_key(average, empty):
    assert rows(average(table_of(subject=SUBJECTS, activity=empty, activities=ACTUAL))) == RIGHT
    with pytest.raises(har.HarTidyError, match="activity"):
        average(table_of(subject=SUBJECTS, activity=empty))


def test_rename_does_not_give_the_key_the_heading_of_an_empty_column():
    renamed = har.rename(table_of(subject=SUBJECTS, activity=np.nan, activities=ACTUAL))
    assert renamed["activity"].tolist() == ACTUAL
    assert rows(har.aggregate(renamed)) == RIGHT


@each_way
@pytest.mark.parametrize("heading", ["subject_train", "TestSubject", "Subject Identifier"])
def test_a_heading_that_says_subject_is_the_subject(average, heading):
    assert rows(average(table_of(**{heading: SUBJECTS}, activity=ACTUAL))) == RIGHT


@pytest.mark.parametrize("heading", ["id", "V1", "Group.1", "who"])
def test_a_column_that_may_be_the_subject_is_named_with_what_would_settle_it(heading, caplog):
    table = table_of(**{heading: SUBJECTS}, activity=ACTUAL)
    advice = f"If it is {heading!r}, rename that column to 'subject'"
    har.select(table)
    assert advice in caplog.text
    for average in (har.aggregate, har.averages, as_a_file):
        with pytest.raises(har.HarTidyError, match=advice):
            average(table)


@each_way
@pytest.mark.parametrize("labels", [("A1", "B1"), ("Ann", "Bob"), ("S01", "S1"), ("1a", "1b")])
def test_subjects_that_differ_are_never_pooled(average, labels):
    table = table_of(subject=[labels[number - 1] for number in SUBJECTS], activity=ACTUAL)
    assert sorted(rows(average(table))) == sorted([labels[s - 1], *rest] for s, *rest in RIGHT)


def test_subjects_of_two_files_are_not_pooled_by_their_numbers():
    table_of(subject="A1", activity=ACTUAL).to_csv("train.csv")
    table_of(subject="B1", activity=ACTUAL).to_csv("test.csv")
    assert har.averages("train.csv")["subject"].tolist() == ["A1", "A1", "B1", "B1"]


def test_subjects_that_differ_only_in_a_number_are_that_number():
    table = table_of(subject=[f"Subject {number:02}" for number in SUBJECTS], activity=ACTUAL)
    assert rows(har.averages(table)) == RIGHT


def test_the_split_of_subjects_without_numbers_is_not_guessed():
    with pytest.raises(har.HarTidyError, match="does not say which windows are of the test"):
        har.averages(table_of(subject=list("aaaaaabbb"), activity=ACTUAL), split="test")


@pytest.mark.parametrize("labels", [("walk 1", "walk 2"), ("STANDING", "standing up")])
def test_activities_that_differ_are_never_pooled(labels):
    table = table_of(subject=SUBJECTS, activity=[labels[name != "WALKING"] for name in ACTUAL])
    own = [[1, labels[0], -0.3], [1, labels[1], -0.7], [2, labels[0], -0.2]]
    assert rows(by_the_steps(table)) == own
    table.insert(2, "split", ["train"] * 6 + ["test"] * 3)
    assert rows(as_a_file(table)) == own
    assert rows(as_a_file(table.drop(columns="split"))) == own


@each_way
def test_two_spellings_of_a_label_are_pooled_and_named(average, caplog):
    table = table_of(subject=SUBJECTS, activity=["walk", " Walking", *ACTUAL[2:]])
    assert rows(average(table)) == RIGHT
    (warning,) = doubts(caplog)
    assert "'walk'" in warning and "'WALKING'" in warning and "Pooled" in warning


def test_a_number_and_its_text_are_one_subject(caplog):
    assert rows(har.aggregate(table_of(subject=["1", *SUBJECTS[1:]], activity=ACTUAL))) == RIGHT
    assert "1 and '1'" in caplog.text


@pytest.mark.parametrize("labels", [("Run", "run", "swim"), ("walk", "WALKING", "swim")])
def test_activities_that_a_data_set_lists_apart_stay_apart(labels, tiny, caplog):
    expected = har.averages(tiny.root)
    tiny.write("activity_labels.txt", "".join(f"{i + 1} {x}\n" for i, x in enumerate(labels)))
    table = har.averages(tiny.root)
    assert table["activity"].tolist() == list(labels) * 3 and "averaged apart" in caplog.text
    assert table.iloc[:, 2:].equals(expected.iloc[:, 2:])
