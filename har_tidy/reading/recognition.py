"""Is this the published data? Its labels and its values must both say so."""

import zlib
from dataclasses import replace

import numpy as np

from har_tidy.catalog import KEYS, published
from har_tidy.catalog.fingerprints import fingerprints, published_fingerprints
from har_tidy.reading.origin import Origin
from har_tidy.reading.source_data import SourceData
from har_tidy.support.arrays import Floats

_TOLERANCE = 2e-6
_COARSEST_STEP = 0.1  # values that were rounded to less than one decimal show too little


def with_its_origin(data: SourceData) -> SourceData:
    """Record what a data set without a manifest is."""
    return replace(data, origin=Origin("published" if is_published(data) else "other"))


def as_data_set_341(data: SourceData) -> SourceData:
    """That data set has feature names of its own, so none of them is a misspelling of ours."""
    return replace(data, origin=Origin("data set 341"), unidentified=[])


def is_published(data: SourceData) -> bool:
    """Whether each split has the published windows, in any order and rounded or not."""
    known = [position for position, feature in enumerate(data.features) if feature.number]
    splits = data.windows["split"].unique().tolist()
    if not known or not all(has_published_labels(data, split) for split in splits):
        return False

    features = [data.features[position] for position in known]
    values = data.windows.iloc[:, [len(KEYS) + position for position in known]].to_numpy()
    subjects, codes = data.windows["subject"].to_numpy(), data.activity_codes
    for split in splits:
        rows = (data.windows["split"] == split).to_numpy()
        found = fingerprints(values, subjects, codes, rows)
        errors = np.abs(found - published_fingerprints(features, split)).max(axis=0)
        for column in np.flatnonzero(errors > _TOLERANCE):
            if errors[column] > _TOLERANCE + _rounding_step(values[:, column]) / 2:
                return False
    return True


def has_published_labels(data: SourceData, split: str) -> bool:
    """Whether each subject and activity of a split has as many windows as published."""
    rows = (data.windows["split"] == split).to_numpy()
    count, checksum = published.LABELS[split]
    if rows.sum() != count or data.windows["subject"].dtype.kind != "i":
        return False
    pairs = data.windows["subject"].to_numpy() * 1000 + data.activity_codes
    return zlib.crc32(np.sort(pairs[rows]).astype("<i8").tobytes()) == checksum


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
