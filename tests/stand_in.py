"""A stand-in for the published data set, for tests that must run without it.

It has the published number of windows for each subject and activity. Its windows are made up, but
their 66 mean() and std() features average to the committed data/tidy_averages.csv. So har_tidy
takes it for the published data with nothing patched, and writes the same code book for it. The
other 495 features are zero.
"""

import random

import pandas as pd

from tests.copies import WORDS
from tests.helpers import MEAN_STD, NAMES, ROOT, published_field, unpacked

TEST_SUBJECTS = (2, 4, 9, 10, 12, 13, 18, 20, 24)
# For each subject, the windows of the activities 1 to 6.
PUBLISHED_COUNTS = {
    1: (95, 53, 49, 47, 53, 50),
    2: (59, 48, 47, 46, 54, 48),
    3: (58, 59, 49, 52, 61, 62),
    4: (60, 52, 45, 50, 56, 54),
    5: (56, 47, 47, 44, 56, 52),
    6: (57, 51, 48, 55, 57, 57),
    7: (57, 51, 47, 48, 53, 52),
    8: (48, 41, 38, 46, 54, 54),
    9: (52, 49, 42, 50, 45, 50),
    10: (53, 47, 38, 54, 44, 58),
    11: (59, 54, 46, 53, 47, 57),
    12: (50, 52, 46, 51, 61, 60),
    13: (57, 55, 47, 49, 57, 62),
    14: (59, 54, 45, 54, 60, 51),
    15: (54, 48, 42, 59, 53, 72),
    16: (51, 51, 47, 69, 78, 70),
    17: (61, 48, 46, 64, 78, 71),
    18: (56, 58, 55, 57, 73, 65),
    19: (52, 40, 39, 73, 73, 83),
    20: (51, 51, 45, 66, 73, 68),
    21: (52, 47, 45, 85, 89, 90),
    22: (46, 42, 36, 62, 63, 72),
    23: (59, 51, 54, 68, 68, 72),
    24: (58, 59, 55, 68, 69, 72),
    25: (74, 65, 58, 65, 74, 73),
    26: (59, 55, 50, 78, 74, 76),
    27: (57, 51, 44, 70, 80, 74),
    28: (54, 51, 46, 72, 79, 80),
    29: (53, 49, 48, 60, 65, 69),
    30: (65, 65, 62, 62, 59, 70),
}
_SKEW = 2e-4  # how far a pair's median is below its mean


def committed_averages():
    return pd.read_csv(ROOT / "data/tidy_averages.csv")


def _line(values):
    fields = [published_field(0)] * len(NAMES)
    for position, value in zip(MEAN_STD, values, strict=True):
        fields[position] = published_field(value)
    return "".join(fields).encode() + b"\r\n"


def write_stand_in(folder):
    windows = {"train": [], "test": []}
    for subject, activity, *means in committed_averages().to_numpy().tolist():
        code = WORDS.index(activity) + 1
        others = PUBLISHED_COUNTS[subject][code - 1] - 1
        low = _line([mean - _SKEW for mean in means])
        high = _line([mean + _SKEW * others for mean in means])
        split = "test" if subject in TEST_SUBJECTS else "train"
        windows[split] += [(subject, code, low)] * others + [(subject, code, high)]

    files = {
        "features.txt": "".join(f"{n} {name}\n" for n, name in enumerate(NAMES, 1)).encode(),
        "activity_labels.txt": "".join(f"{n} {w}\n" for n, w in enumerate(WORDS, 1)).encode(),
    }
    for split, rows in windows.items():
        random.Random(1).shuffle(rows)
        subjects, codes, lines = zip(*rows, strict=True)
        files[f"{split}/subject_{split}.txt"] = "".join(f"{n}\n" for n in subjects).encode()
        files[f"{split}/y_{split}.txt"] = "".join(f"{n}\n" for n in codes).encode()
        files[f"{split}/X_{split}.txt"] = b"".join(lines)
    return unpacked(folder, files)
