import pytest

from har_tidy.tables.labels import SYNONYMS, activity_code, same_labels, subject_numbers
from tests.helpers import ROOT


@pytest.mark.parametrize(
    ("label", "code"),
    [
        *[("Walking Upstairs", 2), ("walking.upstairs", 2), ("walkup", 2), ("WalkDown", 3)],
        *[(" sitting ", 4), ("4 SITTING", 4), ("4.0", 4), (4, 4), ("lying", 6), ("9", 9)],
        *[("walk 1", None), ("standing up", None), ("sitting down", None), ("lying down", None)],
        *[("5 SITTING", None), ("train walking", None), ("up", None), ("4.5", None), ("", None)],
    ],
)
def test_a_label_names_an_activity_only_by_case_spacing_or_a_listed_synonym(label, code):
    assert activity_code(label) == code


def test_a_data_sets_own_labels_come_before_the_synonyms():
    own = {1: "WALKING", 7: "walk", 8: "Walk"}
    assert [activity_code(label, own) for label in ("walking", "walk", "Walk")] == [1, 7, 8]


@pytest.mark.parametrize("key", ["subject", "activity"])
def test_labels_that_differ_stay_apart(key):
    labels = ["A1", "B1", "1", "A+", "A-", "A", "S1_1", "S11", "1.1", "1.10", "-1", "é", "e"]
    labels += ["9007199254740992", "9007199254740993"]
    assert same_labels(labels, key) == [[label] for label in labels]


def test_the_label_that_stands_for_a_group_does_not_depend_on_the_order():
    for labels in (["walk", "WALKING", 1], [1, "WALKING", "walk"]):
        assert same_labels(labels, "activity") == [["WALKING", 1, "walk"]]
    assert same_labels(["1.0", "s 2", 1, "S2"], "subject") == [[1, "1.0"], ["S2", "s 2"]]


@pytest.mark.parametrize(
    ("labels", "numbers"),
    [
        (["7", "12.0"], [7, 12]),
        (["Subject 07", "subject_12"], [7, 12]),
        (["A1", "B1"], None),
        (["A1", "B2"], None),
        (["S1", "S01"], None),
        (["1", "S1"], None),
        (["-1", "-2"], None),
        (["Ann", "Bob"], None),
    ],
)
def test_subjects_have_numbers_only_if_nothing_else_tells_them_apart(labels, numbers):
    found = subject_numbers(labels)
    assert (found and list(found.values())) == numbers


def test_the_docs_list_every_synonym():
    page = (ROOT / "docs/inputs.md").read_text(encoding="utf-8")
    for label, synonyms in SYNONYMS.items():
        assert f"| `{label}` | {synonyms} |" in page
