"""The record of one reading of a data set."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from har_tidy.catalog import Feature, published
from har_tidy.catalog.fingerprints import splits_with_other_labels
from har_tidy.reading.origin import Origin
from har_tidy.support.arrays import Integers

SPLIT_TYPE = pd.CategoricalDtype(list(published.SPLITS))


def activity_type(activities: Mapping[int, str]) -> pd.CategoricalDtype:
    """The type of a column of these activities. They sort as their codes do."""
    names = list(activities.values())
    # pandas makes categories alphabetical unless it is told otherwise, so `aggregate` takes such
    # an order for an accident. If a data set's own names happen to have it, we mark it as meant.
    is_ordered = names == sorted(names) and not published.are_in_code_order(names)
    return pd.CategoricalDtype(names, ordered=is_ordered)


@dataclass(frozen=True)
class SourceData:
    """The table that `load` returns, and what the code book says about how it was read."""

    windows: pd.DataFrame
    features: list[Feature]  # those that were read, in the order of the columns
    feature_count: int  # how many the files have
    activities: dict[int, str]  # each code's label
    origin: Origin = field(default_factory=lambda: Origin("other"))
    scale: str = "unknown"  # as `scale_of` gives it
    assumed_scale: str = ""  # as `assumed_scale` gives it, if the scale is unknown
    unidentified: list[str] = field(default_factory=list)  # headings that only look like features
    own_columns: list[str] = field(default_factory=list)  # those that do not, such as an age
    rows: Integers | None = None  # if the source is one table, each window's position in it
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
