"""The forms in which the data set circulates, built from any windows without har_tidy."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from tests.helpers import NAMES

WORDS = ["WALKING", "WALKING_UPSTAIRS", "WALKING_DOWNSTAIRS", "SITTING", "STANDING", "LAYING"]
SHORT_WORDS = ["walk", "walkup", "walkdown", "sitting", "standing", "laying"]


def numbered(names, mark):
    seen = Counter()
    result = []
    for name in names:
        result.append(f"{name}{mark}{seen[name]}" if seen[name] else name)
        seen[name] += 1
    return result


SPELLINGS = {
    "published": NAMES,
    "pandas": numbered(NAMES, "."),
    "underscore repeats": numbered(NAMES, "_"),
    "R": numbered([re.sub(r"\W", ".", name) for name in NAMES], "."),
    "stripped": numbered([re.sub(r"\W", "", name) for name in NAMES], "."),
    "underscores": numbered([re.sub(r"\W+", "_", name).lower() for name in NAMES], "_"),
    "lines of features.txt": [f"{number} {name}" for number, name in enumerate(NAMES, start=1)],
}


def frame(values, names, before=None, **after):
    """The columns of `values` take the first of the names."""
    features = pd.DataFrame(values, columns=names[: len(values[0])])
    parts = [pd.DataFrame(before), features, pd.DataFrame(after)]
    return pd.concat([part for part in parts if part.shape[1]], axis=1).copy()


def words(codes, labels=WORDS):
    return [labels[code - 1] for code in codes]


# Each takes the values, the subjects and the activity codes.
FORMS = {
    "kaggle": lambda x, s, y: frame(x, NAMES, subject=s, Activity=words(y)),
    "merged": lambda x, s, y: frame(x, SPELLINGS["pandas"], subject=s, Activity=words(y)),
    "merged with ids": lambda x, s, y: frame(
        x, SPELLINGS["underscore repeats"], activity_id=y, subject=s, activity=words(y)
    ),
    "tutorial": lambda x, s, y: frame(
        x, [re.sub("[-(),]", "", n) for n in NAMES], subject=s, Activity=y, ActivityName=words(y)
    ),
    "samsung": lambda x, s, y: frame(
        x, SPELLINGS["R"], {"": range(1, len(s) + 1)}, subject=s, activity=words(y, SHORT_WORDS)
    ),
}


def tiny_frame(tiny, form="kaggle", splits=("train", "test")):
    subjects, codes, values = zip(*(row for s in splits for row in tiny.rows[s]), strict=True)
    return FORMS[form](np.array(values), subjects, codes)


def doubts(caplog):
    """The warnings, but for the one that a small table always gets for the activities it lacks."""
    return [text for text in caplog.messages if not text.startswith("There are no windows")]
