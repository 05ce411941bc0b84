"""The record of one reading of a data set, and the types of its labels."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from har_tidy.catalog import Feature
from har_tidy.catalog.frames import code_order
from har_tidy.catalog.published import SPLITS
from har_tidy.reading.origin import Origin

Chooser = Callable[[Sequence[Feature]], list[int]]  # gives the positions of the features to read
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
    files: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def activity_labels(codes: "pd.Series[int]", activities: Mapping[int, str]) -> "pd.Series[str]":
    """The label of each code. The labels sort as their codes do, so WALKING comes first."""
    labels = pd.Index(activities.values())
    # `aggregate` ignores the order of categories that are alphabetical, as pandas makes them so
    # by default. If the codes really do put them in that order, they are marked as ordered.
    ordered = labels.is_monotonic_increasing and not code_order(labels).is_monotonic_increasing
    positions = pd.Index(list(activities)).get_indexer(pd.Index(codes))
    return pd.Series(pd.Categorical.from_codes(positions, labels, ordered))
