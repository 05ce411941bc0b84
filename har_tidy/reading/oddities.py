"""What is odd about a data set but does not stop a run. Each oddity becomes a warning."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from har_tidy.catalog import Feature, published
from har_tidy.errors import counted, some
from har_tidy.reading.origin import Origin, has_published_labels
from har_tidy.reading.windows import Split
from har_tidy.support.arrays import Floats


def find_oddities(splits: list[Split], values: Floats, origin: Origin) -> list[str]:
    features = splits[0].features
    oddities = [
        *_out_of_range(values, features, origin),
        *_missing_activities(splits),
        *_undescribed(features),
    ]
    if origin.kind == "other":
        oddities += _changed_labels(splits)
    return oddities


def _out_of_range(values: Floats, features: list[Feature], origin: Origin) -> Iterator[str]:
    if values.min() >= -1 and values.max() <= 1:
        return
    counts = ((values < -1) | (values > 1)).sum(axis=0)
    columns = some(features[position].original for position in np.flatnonzero(counts))
    if origin.kind == "extracted":
        reason = "Extracted features are not clipped to the published range."
    else:
        reason = "The published data has none, so check how these files were saved."
    yield f"Found {counted(int(counts.sum()), 'value')} outside [-1, 1], in {columns}. {reason}"


def _missing_activities(splits: list[Split]) -> Iterator[str]:
    activities = splits[0].activities
    subjects = np.concatenate([split.subjects for split in splits])
    codes = np.concatenate([split.codes for split in splits])
    everyone = set(pd.unique(subjects))
    gaps = []
    for code in activities:
        present = set(pd.unique(subjects[codes == code]))
        gaps += [(subject, code) for subject in everyone - present]
    if gaps:
        pairs = [f"subject {subject} {activities[code]}" for subject, code in sorted(gaps)]
        yield f"There are no windows, and so no averages, for {some(pairs, most=6)}."


def _undescribed(features: list[Feature]) -> Iterator[str]:
    names = [repr(feature.original) for feature in features if feature.number is None]
    if names:
        yield f"Kept, though not among the 561 published features: {some(names)}."


def _changed_labels(splits: list[Split]) -> Iterator[str]:
    for split in splits:
        published_windows, _ = published.LABELS[split.name]
        if len(split.codes) == published_windows and not has_published_labels(split):
            yield (
                f"The {split.name} split has the published number of windows but not the "
                "published labels. Its subjects or activities were edited, sorted or cut off."
            )
