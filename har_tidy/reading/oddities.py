"""What is odd about a data set but does not stop a run. Each oddity becomes a warning."""

from collections.abc import Iterator

import numpy as np

from har_tidy.catalog import KEYS, PAIR, published
from har_tidy.errors import counted, some
from har_tidy.reading.recognition import has_published_labels
from har_tidy.reading.source_data import SourceData


def find_oddities(data: SourceData) -> list[str]:
    oddities = [*_out_of_range(data), *_missing_activities(data), *_undescribed(data)]
    if data.origin.kind == "other":
        oddities += _changed_labels(data)
    return oddities


def _out_of_range(data: SourceData) -> Iterator[str]:
    values = data.windows.iloc[:, len(KEYS) :].to_numpy()
    if values.min() >= -1 and values.max() <= 1:
        return
    counts = ((values < -1) | (values > 1)).sum(axis=0)
    columns = some(data.features[position].original for position in np.flatnonzero(counts))
    if data.origin.kind == "extracted":
        reason = "Extracted features are not clipped to the published range."
    else:
        reason = "The published data has none, so check how these files were saved."
    yield f"Found {counted(int(counts.sum()), 'value')} outside [-1, 1], in {columns}. {reason}"


def _missing_activities(data: SourceData) -> Iterator[str]:
    counts = data.windows.groupby(PAIR, observed=False).size()
    pairs = [f"subject {subject} {activity}" for subject, activity in counts.index[counts == 0]]
    if pairs:
        yield f"There are no windows, and so no averages, for {some(pairs, most=6)}."


def _undescribed(data: SourceData) -> Iterator[str]:
    names = [repr(feature.original) for feature in data.features if feature.number is None]
    if names:
        yield f"Kept, though not among the 561 published features: {some(names)}."


def _changed_labels(data: SourceData) -> Iterator[str]:
    for split, (published_count, _) in published.LABELS.items():
        count = (data.windows["split"] == split).sum()
        if count != published_count or has_published_labels(data.windows, data.activities, split):
            continue
        yield (
            f"The {split} split has the published number of windows but not the "
            "published labels. Its subjects or activities were edited, sorted or cut off."
        )
