"""Each feature's lowest and highest value in the published data set, in physical units.

published = 2 (value - low) / (high - low) - 1, where low and high are the feature's bounds over
the 10,299 windows. tools/compute_bounds.py recomputes them from the recordings.
"""

import csv
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from har_tidy.catalog import CATALOG, Feature
from har_tidy.support.arrays import Floats

BOUNDS_FILE = Path(__file__).with_name("bounds.csv")


def bounds(features: Sequence[Feature]) -> tuple[Floats, Floats]:
    """The lows and the highs of these features."""
    table = np.array([_bounds_by_name()[feature.original] for feature in features]).reshape(-1, 2)
    return table[:, 0], table[:, 1]


def normalize(values: Floats, features: Sequence[Feature] = CATALOG) -> Floats:
    """From physical units to the published scale, a column per feature. Nothing is clipped."""
    low, high = bounds(features)
    scaled: Floats = values - low
    scaled /= (high - low) / 2
    scaled -= 1
    return scaled


def denormalize(values: Floats, features: Sequence[Feature]) -> Floats:
    """From the published scale to physical units."""
    low, high = bounds(features)
    physical = values + 1
    physical *= (high - low) / 2
    physical += low
    return physical


@cache
def _bounds_by_name() -> dict[str, tuple[float, float]]:
    with BOUNDS_FILE.open(encoding="utf-8", newline="") as stream:
        rows = csv.DictReader(line for line in stream if not line.startswith("#"))
        return {row["feature"]: (float(row["low"]), float(row["high"])) for row in rows}
