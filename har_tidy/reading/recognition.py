"""Is this the published data?"""

import zlib
from collections.abc import Mapping

import numpy as np
import pandas as pd

from har_tidy.catalog import published
from har_tidy.reading.origin import Origin


def detect_origin(windows: pd.DataFrame, activities: Mapping[int, str]) -> Origin:
    """What a data set without a manifest is, going by its labels."""
    if all(has_published_labels(windows, activities, split) for split in windows["split"].unique()):
        return Origin("published")
    return Origin("other")


def has_published_labels(windows: pd.DataFrame, activities: Mapping[int, str], split: str) -> bool:
    """Whether each subject and activity of a split has as many windows as published."""
    codes = np.array(list(activities))[windows["activity"].cat.codes]
    pairs = windows["subject"].to_numpy() * 1000 + codes
    pairs = np.sort(pairs[windows["split"] == split]).astype("<i8")
    return (len(pairs), zlib.crc32(pairs.tobytes())) == published.LABELS[split]
