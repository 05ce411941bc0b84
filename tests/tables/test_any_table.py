"""However a table is respelled, reordered, added to or retyped, a step is right or says so."""

import random
import re
from collections import Counter

import numpy as np
import pandas as pd
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import har_tidy as har
from tests.copies import WORDS
from tests.feature_list import FEATURES
from tests.helpers import MEAN_STD, warnings_given

PAIR = ["subject", "activity"]
# A few means and standard deviations, and beside them some features that must not be selected.
POSITIONS = [*MEAN_STD[::7], 6, 293, 525, 554, 558]
WANTED = [FEATURES[position].descriptive for position in POSITIONS if position in MEAN_STD]
GROUPS = {(1, 1): 3, (1, 4): 5, (2, 1): 4, (2, 4): 3}
KEYS = [(subject, WORDS[code - 1]) for (subject, code), n in GROUPS.items() for _ in range(n)]
VALUES = np.random.default_rng(1).integers(-64, 20, (len(KEYS), len(POSITIONS))) / 64

REWRITES = [
    *[("^t", "Time"), ("^t", "time domain "), ("^f", "Freq"), ("^f", "FFT."), ("^[tf]", "")],
    *[("Acc", "Accelerometer"), ("Gyro", "AngularVelocity"), ("Mag", "Magnitude"), ("Mag", "")],
    *[("std", "StandardDeviation"), ("std", "spread"), ("mean", "Average"), ("t", "time")],
    *[(r"\(\)", ""), ("-", "_"), (r"\W", ""), ("^", "mean of "), ("$", ".avg"), ("$", "_sd")],
    *[("BodyBody", "Body"), ("-([XYZ])$", r" along \1 axis")],
]
OTHER_COLUMNS = {
    "Unnamed: 0": range(len(KEYS)),
    "age": [20 + subject for subject, _ in KEYS],
    "note": ["ok"] * len(KEYS),
    "Predicted": [activity for _, activity in KEYS[::-1]],
    "activity_id": [WORDS.index(activity) + 1 for _, activity in KEYS],
    "subject_test": [np.nan] * len(KEYS),
}


def by_the_steps(table):
    return har.aggregate(har.rename(har.select(table)))


@st.composite
def tables(draw):
    names = [FEATURES[position].published for position in POSITIONS]
    for pattern, replacement in draw(st.lists(st.sampled_from(REWRITES), max_size=4, unique=True)):
        names = [re.sub(pattern, replacement, name) for name in names]
    dtype = draw(st.sampled_from(["float64", "float32", "Float64", "double[pyarrow]", object]))
    table = pd.DataFrame(VALUES, columns=names).astype(dtype)
    subject = draw(st.sampled_from(["subject", "Subject.ID", "subject_train", "id"]))
    activity = draw(st.sampled_from(["activity", "Activity Name", "label", "Actual"]))
    table[subject] = pd.Series([key[0] for key in KEYS]).astype(
        draw(st.sampled_from(["int64", "Int64", "float64", "category", "int64[pyarrow]"]))
    )
    table[activity] = pd.Series([key[1] for key in KEYS]).astype(
        draw(st.sampled_from([object, "string", "category", "string[pyarrow]"]))
    )
    for name in draw(st.lists(st.sampled_from(list(OTHER_COLUMNS)), unique=True)):
        table[name] = OTHER_COLUMNS[name]
    dice = random.Random(draw(st.integers(0, 2**32)))
    rows, columns = (dice.sample(range(size), size) for size in table.shape)
    return table.iloc[rows, columns]


def test_a_step_gives_the_clean_tables_numbers_or_tells_the_user():
    outcomes = Counter()

    @settings(max_examples=50, phases=[Phase.generate])
    @given(table=tables(), average=st.sampled_from([by_the_steps, har.averages]))
    def try_a_table(table, average):
        with warnings_given() as warnings:
            try:
                result = average(table)
            except har.HarTidyError:
                # To refuse is not a way to be right: only these headings leave a key in doubt.
                assert "id" in table or "Actual" in table
                return
        outcomes["warned of" if len(warnings) > 1 else "taken"] += 1
        assert_right_or_warned_of(result, warnings)

    try_a_table()
    assert outcomes["taken"] >= 5


def assert_right_or_warned_of(result, warnings):
    warnings = [w.getMessage() for w in warnings if "There are no windows" not in w.getMessage()]
    # A warning excuses a missing column, but never a wrong number under a feature's name.
    assert warnings or sorted(result.columns) == sorted([*PAIR, *WANTED])
    if any("'Predicted' was taken" in warning for warning in warnings):
        return
    labels = [WORDS[label - 1] if label in (1, 4) else label for label in result["activity"]]
    assert list(zip(result["subject"], labels, strict=True)) == [*dict.fromkeys(KEYS)]
    known = {FEATURES[position].descriptive: index for index, position in enumerate(POSITIONS)}
    for name in set(result.columns) & {feature.descriptive for feature in FEATURES}:
        column = pd.Series(VALUES[:, known[name]])
        expected = column.groupby(pd.Series(KEYS), sort=False).mean()
        np.testing.assert_allclose(result[name].to_numpy(float), expected, rtol=0, atol=1e-6)


SUBJECTS = ["A1", "B1", "A2", "1a", "1b", "S1_1", "S11", "Ann", "A+", "A-", "1", "2", "12"]
ACTIVITIES = ["WALKING", "walk 1", "walk 2", "STANDING", "standing up", "jog", "lying down"]


@settings(max_examples=60)
@given(
    keys=st.lists(st.tuples(st.sampled_from(SUBJECTS), st.sampled_from(ACTIVITIES)), min_size=1),
    average=st.sampled_from([by_the_steps, har.averages]),
)
def test_every_row_is_counted_and_distinct_keys_stay_distinct(keys, average):
    keys = keys * 2
    table = pd.DataFrame(keys, columns=PAIR)
    table["split"] = ["train", "test"] * (len(keys) // 2)
    # Each row has a value of its own, so a row that is lost or moved changes some mean.
    table["tBodyAcc-std()-X"] = -np.sqrt(np.arange(1, len(keys) + 1) / len(keys))
    try:
        result = average(table)
    except har.HarTidyError as error:
        assert average is har.averages and "expected a whole subject number" in str(error)
        return
    expected = table.groupby(PAIR)["tBodyAcc-std()-X"].mean()
    np.testing.assert_allclose(sorted(result.iloc[:, 2]), sorted(expected))
