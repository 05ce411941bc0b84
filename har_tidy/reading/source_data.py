"""The record of one reading of a data set, and the types of its labels."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from har_tidy.catalog import Feature
from har_tidy.catalog.doubts import ALREADY_WARNED
from har_tidy.catalog.frames import code_order
from har_tidy.catalog.published import SPLITS
from har_tidy.reading.origin import Origin
from har_tidy.support.arrays import Integers
from har_tidy.tables.labels import same_labels

# Given a source's features and its own names for them, it gives the positions of those to read.
Chooser = Callable[[Sequence[Feature], Sequence[str]], list[int]]
SPLIT_TYPE = pd.CategoricalDtype(list(SPLITS))


@dataclass(frozen=True)
class SourceData:
    """The table that `load` returns, and what the code book says about how it was read."""

    windows: pd.DataFrame
    features: list[Feature]  # those that were read, in the order of the columns
    feature_count: int  # how many the files have
    activities: dict[int, str]  # each code's label
    origin: Origin = field(default_factory=lambda: Origin("other"))
    scale: str = "normalized"  # or "unknown", and then no unit may be claimed
    is_rescaled: bool = False  # the values are known to be on neither of our two scales
    unidentified: list[str] = field(default_factory=list)  # headings that only look like features
    files: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def activity_codes(self) -> Integers:
        """Each window's activity, as the number that the y files have for it."""
        return np.array(list(self.activities))[self.windows["activity"].cat.codes.to_numpy()]

    @property
    def attrs(self) -> dict[Hashable, object]:
        """What the table remembers of its source. No step relies on that to be right."""
        attrs: dict[Hashable, object] = {}
        if self.scale == "normalized" or self.is_rescaled:
            attrs["units"] = "other" if self.is_rescaled else "normalized"
        attrs["origin"] = self.origin.kind
        unknown = [feature.original for feature in self.features if feature.number is None]
        if unknown:
            attrs[ALREADY_WARNED] = unknown
        return attrs


def activity_labels(codes: "pd.Series[int]", activities: Mapping[int, str]) -> "pd.Series[str]":
    """The label of each code. The labels sort as their codes do, so WALKING comes first."""
    labels = pd.Index(activities.values())
    # pandas makes categories alphabetical by default, so `aggregate` treats such labels as plain
    # text: it sorts them itself, and pools `Run` with `run`. Marking them as ordered prevents that.
    are_distinct = len(same_labels(labels, "activity")) == len(labels)
    is_in_code_order = code_order(labels).is_monotonic_increasing
    ordered = labels.is_monotonic_increasing and not (is_in_code_order and are_distinct)
    positions = pd.Index(list(activities)).get_indexer(pd.Index(codes))
    return pd.Series(pd.Categorical.from_codes(positions, labels, ordered))
