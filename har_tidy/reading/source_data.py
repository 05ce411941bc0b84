"""The record of one reading of a data set, and the oddities in it, which do not stop a run."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from har_tidy.catalog import KEYS, PAIR, Feature, published
from har_tidy.catalog.fingerprints import splits_with_other_labels
from har_tidy.catalog.published import SPLITS
from har_tidy.errors import counted, some
from har_tidy.reading.origin import Origin
from har_tidy.reading.scale import WHY_OTHER
from har_tidy.standard import KEPT_BY_NAME, unidentified_warning
from har_tidy.support.arrays import Integers

SPLIT_TYPE = pd.CategoricalDtype(list(SPLITS))


@dataclass(frozen=True)
class SourceData:
    """The table that `load` returns, and what the code book says about how it was read."""

    windows: pd.DataFrame
    features: list[Feature]  # those that were read, in the order of the columns
    feature_count: int  # how many the files have
    activities: dict[int, str]  # each code's label
    origin: Origin = field(default_factory=lambda: Origin("other"))
    scale: str = "unknown"  # as `scale_of` gives it
    unidentified: list[str] = field(default_factory=list)  # headings that only look like features
    files: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def activity_codes(self) -> Integers:
        """Each window's activity, as the number that the y files have for it."""
        return np.array(list(self.activities))[self.windows["activity"].cat.codes.to_numpy()]

    @property
    def relabelled_splits(self) -> list[str]:
        """Other numbers for the subjects or the activities give the pairs other counts."""
        return splits_with_other_labels(self.windows, self.activity_codes)


def find_oddities(data: SourceData, units: str) -> list[str]:
    """`units` are those that the user will see the values in."""
    oddities = list(_out_of_range(data, units))
    if data.origin.kind != "published":
        oddities += _missing_activities(data)
    oddities += _undescribed(data)
    if data.origin.kind == "other":
        oddities += _changes_to_the_published_data(data)
    return oddities


def _out_of_range(data: SourceData, units: str) -> Iterator[str]:
    if data.scale == "other":
        yield f"The source's values {WHY_OTHER}. They were left as they are."
        return
    values = data.windows.iloc[:, len(KEYS) :].to_numpy()
    if values.min() >= -1 and values.max() <= 1:
        return
    counts = ((values < -1) | (values > 1)).sum(axis=0)
    columns = some(data.features[position].original for position in np.flatnonzero(counts))
    if data.origin.kind == "extracted":
        reason = "Extracted features are not clipped to the published range."
    elif data.scale == "unknown":
        reason = (
            "The published data has none. If the source is in physical units, say so with "
            'scale="physical" (--scale physical).'
        )
    else:
        reason = "The published data has none, so check how these files were saved."
    limits = "the published range" if units == "physical" else "[-1, 1]"
    found = counted(int(counts.sum()), "value")
    yield f"Found {found} outside {limits} among the windows, in {columns}. {reason}"


def _missing_activities(data: SourceData) -> Iterator[str]:
    counts = data.windows.groupby(PAIR, observed=False).size()
    pairs = [f"subject {subject} {activity}" for subject, activity in counts.index[counts == 0]]
    if pairs:
        yield f"There are no windows, and so no averages, for {some(pairs, most=6)}."


def _undescribed(data: SourceData) -> Iterator[str]:
    kept = [feature.original for feature in data.features if feature.number is None]
    others = [repr(name) for name in kept if name not in data.unidentified]
    if others:
        yield f"Kept, though not among the 561 published features: {some(others)}."
    if data.unidentified:
        yield unidentified_warning(data.unidentified, KEPT_BY_NAME)


def _changes_to_the_published_data(data: SourceData) -> Iterator[str]:
    """A data set that is so nearly the published one was probably meant to be it."""
    for split in data.relabelled_splits:
        published_count, _ = published.LABELS[split]
        count = (data.windows["split"] == split).sum()
        if count == published_count:
            yield (
                f"The {split} split has the published number of windows but not the "
                "published labels. Its subjects or activities were edited, sorted or cut off."
            )
    can_compare = data.scale != "other" and any(feature.number for feature in data.features)
    if can_compare and not data.relabelled_splits:
        yield (
            "The source has the published labels but not the published values. Its values were "
            "edited, or its rows or columns are out of step with their labels or names."
        )
