"""What each column of a small table is taken for, by its heading and its values."""

import pytest

from har_tidy.tables.columns import find_columns, hints_at

NUMBERED = {f"V{number}": "0.5" for number in range(1, 562)}


def found_in(table):
    cells = [text.split() for text in table.values()]
    return find_columns(list(table), lambda position: cells[position])


def roles(table):
    """A word for each column. One that is left out, as row numbers are, gets a dash."""
    found = found_in(table)
    words = dict.fromkeys(found.features, "other")
    words |= {position: "feature" for position, one in found.features.items() if one.number}
    words |= dict.fromkeys(found.unidentified, "unidentified")
    words |= {position: key for key, position in found.keys.items()}
    words |= {position: f"{key}-copy" for position, key in found.copies.items()}
    words |= {found.variable: "variable", found.value: "value"}
    assert not {*found.keys.values(), *found.copies, found.variable, found.value} & {
        *found.features
    }
    return " ".join(words.get(position, "-") for position in range(len(table)))


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"": "1 2", "Subject": "1 1", "tBodyAcc-std()-X": "1 2"}, "- subject feature"),
        # A heading of a key does not count over nothing, or over measurements.
        ({"activity": "NA NA", "activities": "sit NA"}, "- activity"),
        ({"user": "0.5 2", "subject": "0.5 2", "id": "2.5 3"}, "other subject other"),
        ({"set": "train Testing NA", "group": "train lab", "data": "NA"}, "split other other"),
        ({"fold": "train test"}, "other"),
        # Which column is the activity, if none says so?
        ({"label": "sit stand", "y": "1 2", "guess": "sit sit"}, "activity other other"),
        ({"y": "1 2", "guess": "sit sit"}, "activity-copy activity"),
        ({"activity": "1 2", "class": "sit stand"}, "activity activity-copy"),
        ({"activity": "1 2", "y": "1 2", "guess": "sit sit"}, "activity other other"),
        ({"y": "1 2.5", "count": "1 2"}, "other other"),
        ({"doing": "sit jog"}, "activity"),
        ({"doing": "sit jog swim"}, "other"),
        ({"doing": "sit jog NA"}, "activity"),
        # Of several columns for one key, the plainest is kept.
        ({"Activity": "sit", "activity": "4"}, "activity-copy activity"),
        ({"ActivityName": "sit", "Activity": "4"}, "activity-copy activity"),
        ({"activity_id": "4", "activity_name": "sit"}, "activity-copy activity"),
        ({"volunteer": "Al", "person": "1"}, "subject-copy subject"),
        # The long shape.
        ({"variable": "tBodyAccStdX", "n": "3", "mean": "0.5"}, "variable other value"),
        ({"result": "0.5", "Feature": "tBodyAccStdX"}, "value variable"),
        ({"variable": "tBodyAccStdX", "n": "3", "m": "4"}, "other other other"),
        ({"variable": "7", "value": "3"}, "other other"),
        ({"note": "fine", "value": "3"}, "other other"),
        ({"variable": "a", "value": "3", "tBodyAccStdX": "1"}, "other other feature"),
        # What looks like a feature, by its name or by its values?
        ({"body_mean": "70", "body": "70", "body acc": "fine"}, "unidentified other other"),
        ({"V7": "2.5", "V8": "2"}, "unidentified other"),
        ({"a": "-1 0.5 1 NA", "b": "-0.5 -0.2"}, "unidentified unidentified"),
        ({"a": "0 0.5 NA", "b": "-1.5 0.5", "c": "-0.5 1.5", "d": "-1 1"}, "other " * 3 + "other"),
    ],
)
def test_each_column_gets_its_role(table, expected):
    assert roles(table) == expected


def test_561_running_numbers_are_the_features_and_any_other_column_is_not():
    found = found_in({"tBodyAcc-mean()-X": "1", "subject": "1", **NUMBERED, "age": "30"})
    assert found.are_numbered and found.keys == {"subject": 1}
    assert [feature.number for feature in found.features.values()] == [None, *range(1, 562), None]
    others = [found.features[position].original for position in (0, 563)]
    assert others == ["tBodyAcc-mean()-X_2", "age"]


def test_running_numbers_over_words_are_not_the_features():
    found = found_in(NUMBERED | {"V1": "Al Bo"})
    assert not found.are_numbered and not any(f.number for f in found.features.values())


@pytest.mark.parametrize(
    ("table", "doubts"),
    [
        ({"subject": "1 1", "activity": "1 1", "id": "1 1"}, []),
        ({"subject": "1 1", "label": "sit sit"}, []),
        ({"activity": "1 1", "id": "1 2", "weight": "0.5 0.5", "tBodyAccStdX": "1 1"}, []),
        (
            {"activity": "1 1", "id": "1 1", "who": "Al Al"},
            [
                "No column is certain to be the subject. If it is 'id', 'who', rename that column "
                "to 'subject'."
            ],
        ),
        (
            {"subject": "1 1", "doing": "sit sit"},
            [
                "No column is headed activity, so 'doing' was taken for it, as it holds "
                "activities. If that is right, rename it to 'activity'."
            ],
        ),
    ],
)
def test_a_key_that_is_uncertain_is_put_into_words(table, doubts):
    assert found_in(table).doubts == doubts


def test_a_heading_may_hint_at_a_key():
    assert hints_at("TestSubj", "subject") and not hints_at("TestSubj", "activity")
