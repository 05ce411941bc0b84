import pytest

from har_tidy.phones.proposal import activity_in, subject_in


@pytest.mark.parametrize(
    ("path", "subject", "activity"),
    [
        ("WALKING/Subject_1.csv", 1, "WALKING"),
        ("WALKING_UPSTAIRS/Subject_12.csv", 12, "WALKING_UPSTAIRS"),
        ("Participant 07/walking down stairs.zip", 7, "WALKING_DOWNSTAIRS"),
        ("2024/sub-03_sitting_run-2.csv", 3, "SITTING"),
        ("Subject4WalkingUpstairs.csv", 4, "WALKING_UPSTAIRS"),
        ("user_id=5/lying/Accelerometer.csv", 5, "LAYING"),
        ("Laying/subject 6 (2).csv", 6, "LAYING"),
        ("Running/person8_2024-01-31.csv", 8, "running"),
        ("to mark/subject9walking.csv", 9, "WALKING"),
        ("Ada_standing_2.csv", None, "STANDING"),
        ("walking/3.csv", None, "WALKING"),
        ("downstairs/S3.csv", None, "WALKING_DOWNSTAIRS"),
        ("Subject_1/subject_2_walk.csv", None, "WALKING"),
        ("subject_1a/subject 1.5/user_2024-01-31/browser1.csv", None, None),
        ("SITTING/Subject_1_standing.csv", 1, None),
        ("old/Subject_1.csv", 1, None),
        ("1/2.csv", None, None),
        ("WALKING/up/a.csv", None, None),
        ("sit_to_stand.csv", None, None),
        ("sit-ups.csv", None, None),
        ("walk_fast.csv", None, None),
        ("not walking.csv", None, None),
        ("screen up.csv", None, None),
        ("Subject_1_walking_take2_2024-01-31.zip/Raw Data.csv", 1, "WALKING"),
        ("Zoë subject 2/sit.csv", 2, "SITTING"),
        ("subject3sit.csv", 3, "SITTING"),
        ("student_123456/walking_p01.csv", 123456, "WALKING"),
        ("student_20240131/user_2024_01_31/student 31-1-2024/person 10:30.csv", None, None),
        ("person 70kg/user 100Hz/sub_2nd_try/user 12345678901.csv", None, None),
        ("walking_dwn/Subject_1.csv", 1, None),
        ("Subject_1/walking_upstiars.csv", 1, None),
        ("Walking study/Subject_1/squats.csv", 1, None),
        ("Ada_walking_descending.csv", None, None),
        ("Ada/fall_from_standing.csv", None, None),
        ("sidewalk/understanding.csv", None, None),
    ],
)
def test_a_label_is_given_only_where_the_names_state_it(path, subject, activity):
    names = path.split("/")
    assert (subject_in(names), activity_in(names)) == (subject, activity)
