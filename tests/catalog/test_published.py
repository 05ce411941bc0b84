"""The facts about the published data set, as its README and files give them."""

import numpy as np

import har_tidy as har
from har_tidy.catalog import published
from tests.copies import FORMS, WORDS
from tests.helpers import NAMES

TEST_SUBJECTS = {2, 4, 9, 10, 12, 13, 18, 20, 24}
TRANSITIONS = [
    *("STAND_TO_SIT", "SIT_TO_STAND", "SIT_TO_LIE"),
    *("LIE_TO_SIT", "STAND_TO_LIE", "LIE_TO_STAND"),
]


def saved_copy(subjects, codes):
    values = np.random.default_rng(0).uniform(-1, 1, (len(subjects), len(NAMES))).round(3)
    table = FORMS["kaggle"](values, subjects, [1] * len(subjects))
    table.assign(Activity=codes).to_csv("copy.csv", index=False)
    return "copy.csv"


def test_a_copy_without_a_split_is_parted_by_the_published_test_subjects():
    table = har.load(saved_copy([*range(30, 0, -1)] * 3, 1))
    assert set(table.query("split == 'test'")["subject"]) == TEST_SUBJECTS
    assert len(table.query("split == 'train'")) == 21 * 3


def test_each_activity_code_has_its_published_label():
    table = har.load(saved_copy([1] * 18, [*range(1, 7)] * 3), split="train")
    assert table["activity"].tolist() == WORDS * 3


def test_the_changes_of_posture_follow_the_six_activities_in_code_order():
    table = har.load(saved_copy([1] * 36, sorted(WORDS + TRANSITIONS) * 3), split="train")
    assert har.aggregate(table)["activity"].tolist() == WORDS + TRANSITIONS


def test_the_twelve_activities_have_the_codes_of_data_set_341():
    assert dict(enumerate(WORDS + TRANSITIONS, start=1)) == published.ACTIVITIES_AND_TRANSITIONS
