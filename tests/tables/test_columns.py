import pytest

from har_tidy.tables.columns import find_columns, role_of
from har_tidy.tables.feature_names import identify
from har_tidy.tables.labels import activity_code
from tests.copies import SPELLINGS, numbered

ROLES = {
    "subject": ["Subject", "subject_id", "Subject ID", "subjectNumber", "id_person", "Volunteer"],
    "activity": ["Activity", "ACTIVITY", "activity_id", "ActivityName", "activity.label"],
    "split": ["split", "Split"],
    "row number": ["", "Unnamed: 0", "rn", "index", "level_0", "X", "...1", "__index_level_0__"],
    "feature": ["tBodyAcc-mean()-X", "age", "activity_level", "subject_height", "V1"],
}


@pytest.mark.parametrize("role", ROLES)
def test_a_heading_gives_its_role(role):
    assert {role_of(heading) for heading in ROLES[role]} == {role}


def columns_of(**table):
    cells = [text.split() for text in table.values()]
    return find_columns(list(table), lambda place: cells[place])


def test_the_plainest_heading_is_the_key_and_the_others_are_copies():
    found = columns_of(activity_id="1 2", ActivityName="walk sit", subject="1 2", Activity="1 2")
    assert found.keys == {"subject": 2, "activity": 3} and not found.features
    assert found.copies == {0: "activity", 1: "activity"}


def test_values_settle_what_a_heading_leaves_open():
    assert columns_of(V2="walk lying", source="train Test").keys == {"activity": 0, "split": 1}
    assert columns_of(y="0 5").keys == {"activity": 0}
    found = columns_of(activity="1 2", y="1 2", x="0.5 1", source="lab", predicted="walk")
    assert found.keys == {"activity": 0} and list(found.features) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("cell", "code"),
    [("walkup", 2), ("Walking Downstairs", 3), ("lying", 6), ("4.0", 4), ("jog", None), ("", None)],
)
def test_a_word_or_a_number_gives_the_activity(cell, code):
    assert activity_code(cell) == code


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_spelling_gives_all_561_features(spelling):
    assert [feature.number for feature in identify(SPELLINGS[spelling])] == list(range(1, 562))


@pytest.mark.parametrize("order", [sorted, lambda names: names[::-1]])
def test_numbered_repeats_keep_their_axis_when_the_columns_move(order):
    numbers = {name: number for number, name in enumerate(SPELLINGS["pandas"], start=1)}
    names = order(list(numbers))
    assert [feature.number for feature in identify(names)] == [numbers[name] for name in names]


def test_repeats_that_were_numbered_in_a_shuffled_table_get_no_axis():
    found = identify(numbered(SPELLINGS["published"][::-1], "."))
    assert sum(feature.number is None for feature in found) == 126
    assert identify([feature.original for feature in found]) == found


def test_one_band_alone_has_an_axis_only_if_its_name_gives_it():
    assert identify(["fBodyAcc-bandsEnergy()-1,8-Z"])[0].number == 331
    assert identify(["fBodyAcc-bandsEnergy()-1,8.2"])[0].number is None
    assert identify(["fBodyAcc-bandsEnergy()-1,8"])[0].number is None
    assert identify(["fBodyAcc-bandsEnergy()-1,8_2"])[0].number is None
