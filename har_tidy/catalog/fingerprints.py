"""Three numbers for each feature and split that tell the published data from any other.

They are the feature's mean over the windows, that mean weighted by the activity's code, and that
mean weighted by the subject's number. The order of the rows does not matter to them, but the last
two change if the rows and their labels are out of step. tools/compute_fingerprints.py stores them.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from har_tidy.catalog import Feature
from har_tidy.catalog.published import SPLITS
from har_tidy.support.arrays import Booleans, Floats, Integers

FINGERPRINTS_FILE = Path(__file__).with_name("fingerprints.csv")
WEIGHTS = ("mean", "by_activity", "by_subject")


def fingerprints(values: Floats, subjects: Integers, codes: Integers, rows: Booleans) -> Floats:
    """The three weighted means, over `rows`, of each column of `values`."""
    weights = np.stack([rows, codes * rows, subjects * rows]).astype(float)
    weights /= weights.sum(axis=1, keepdims=True)
    return np.asarray(weights @ values)


def published_fingerprints(features: Sequence[Feature], split: str) -> Floats:
    """The same numbers for the published data."""
    of_split = _stored().reshape(-1, len(SPLITS), len(WEIGHTS))[:, SPLITS.index(split)]
    return of_split[[(feature.number or 0) - 1 for feature in features]].T


@cache
def _stored() -> Floats:
    """A row for each feature, in the order of features.txt."""
    with FINGERPRINTS_FILE.open(encoding="utf-8") as stream:
        rows = [line.split(",")[1:] for line in stream if line[0].isdigit()]
    return np.array(rows, float)
