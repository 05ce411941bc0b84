"""Is this the published data? A few stored figures of each feature tell it from any other.

For each split and for both, they are the feature's mean over the windows, that mean weighted by the
activity's code and by the subject's number, the mean and the spread of its averages, and the spread
of its windows. The order of the rows does not matter to them, but the weighted ones change if the
rows and their labels are out of step. tools/compute_fingerprints.py stores them.
"""

import zlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from har_tidy.catalog import BY_NAME, PAIR, Feature
from har_tidy.catalog.published import LABELS, SIZES
from har_tidy.support.arrays import Booleans, Floats, Integers

FINGERPRINTS_FILE = Path(__file__).with_name("fingerprints.csv")
FIGURES = ("mean", "by_activity", "by_subject", "mean_of_averages", "std_of_averages", "std")

_TOLERANCE = 2e-6
_CLOSELY = 0.05  # as a share of the spread
_COARSEST_STEP = 0.1  # values that were rounded to less than one decimal show too little


def is_published(windows: pd.DataFrame, codes: Integers) -> bool:
    """Whether each split has the published windows, in any order and rounded or not."""
    names = [name for name in windows.columns if name in BY_NAME]
    if not names or splits_with_other_labels(windows, codes):
        return False
    values, features = windows[names].to_numpy(), [BY_NAME[name] for name in names]
    for split in windows["split"].unique():
        rows = (windows["split"] == split).to_numpy()
        found = fingerprints(values, windows["subject"].to_numpy(), codes, rows)
        expected = published_fingerprints(features, split)
        if np.abs(found - expected[:3]).max() <= _TOLERANCE:
            continue
        # Rounded values may have those means by chance, so their averages must agree too.
        averages = windows[rows].groupby(PAIR, observed=True)[names].mean().to_numpy()
        found = np.vstack([found, averages.mean(axis=0), averages.std(axis=0)])
        if not _agree(found, expected[:5], values) or not _show_enough(averages, expected[4]):
            return False
    return True


def splits_with_other_labels(windows: pd.DataFrame, codes: Integers) -> list[str]:
    """Those of the table's splits whose subjects and activities are not as published."""
    splits = windows["split"].unique().tolist()
    return [split for split in splits if not _has_published_labels(windows, codes, split)]


def _has_published_labels(windows: pd.DataFrame, codes: Integers, split: str) -> bool:
    """Whether each subject and activity of a split has as many windows as published."""
    rows = (windows["split"] == split).to_numpy()
    count, checksum = LABELS[split]
    if rows.sum() != count or windows["subject"].dtype.kind != "i":
        return False
    pairs = windows["subject"].to_numpy() * 1000 + codes
    return zlib.crc32(np.sort(pairs[rows]).astype("<i8").tobytes()) == checksum


def has_published_values(values: Floats, features: Sequence[Feature]) -> bool:
    """Whether these are the published windows or averages, of one split or both.

    It needs no labels, so it says nothing of whether the rows are in step with theirs.
    """
    for split, (window_count, pair_count) in SIZES.items():
        mean, _, _, mean_of_averages, std_of_averages, std = published_fingerprints(features, split)
        if len(values) == pair_count:
            return _have_mean_and_spread(values, mean_of_averages, std_of_averages)
        if len(values) == window_count:
            return _have_exact_mean(values, mean) or _have_mean_and_spread(values, mean, std)
    return False


def _have_exact_mean(values: Floats, mean: Floats) -> bool:
    """Values in the published range do not have its mean to six decimals by chance."""
    is_in_range = values.min() >= -1 - _TOLERANCE and values.max() <= 1 + _TOLERANCE
    return bool(is_in_range and np.abs(values.mean(axis=0) - mean).max() <= _TOLERANCE)


def _have_mean_and_spread(values: Floats, mean: Floats, std: Floats) -> bool:
    """Rounded values may have the mean by chance, as z-scores have that of any centred feature."""
    found = np.stack([values.mean(axis=0), values.std(axis=0)])
    return _agree(found, np.stack([mean, std]), values) and _show_enough(values, std)


def _show_enough(values: Floats, std: Floats) -> bool:
    """Coarse rounding lets nearly anything agree, so some column's spread must agree closely."""
    return bool((np.abs(values.std(axis=0) - std) <= _CLOSELY * std).any())


def fingerprints(values: Floats, subjects: Integers, codes: Integers, rows: Booleans) -> Floats:
    """The first three means, over `rows`, of each column of `values`."""
    weights = np.stack([rows, codes * rows, subjects * rows]).astype(float)
    weights /= weights.sum(axis=1, keepdims=True)
    return np.asarray(weights @ values)


def published_fingerprints(features: Sequence[Feature], split: str) -> Floats:
    """All six figures for the published data, with a column for each feature."""
    of_split = _stored().reshape(-1, len(SIZES), len(FIGURES))[:, list(SIZES).index(split)]
    return of_split[[(feature.number or 0) - 1 for feature in features]].T


def _agree(found: Floats, expected: Floats, values: Floats) -> bool:
    """Whether each column's figures are as expected, as far as its values were not rounded."""
    errors = np.abs(found - expected).max(axis=0)
    return all(
        error <= _TOLERANCE or error <= _TOLERANCE + _rounding_step(values[:, column]) / 2
        for column, error in enumerate(errors)
    )


def _rounding_step(values: Floats) -> float:
    """How coarsely a column was rounded: 0.01 for two decimals, and next to 0 if it was not.

    Rounding to significant digits is coarser at one end of the values, so both ends are measured.
    """
    steps = np.diff(np.unique(values))
    if len(steps) == 0 or steps.min() > 2 * _COARSEST_STEP:
        return 0
    end = max(1, len(steps) // 8)
    step = float(max(steps[:end].min(), steps[-end:].min()))
    return min(step, _COARSEST_STEP)


@cache
def _stored() -> Floats:
    """A row for each feature, in the order of features.txt."""
    # Two lines of credit and the header come first, and each row begins with its feature's number.
    return np.loadtxt(FINGERPRINTS_FILE, delimiter=",", skiprows=3, encoding="utf-8")[:, 1:]
