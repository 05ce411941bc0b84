"""The record of one reading of a data set."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from har_tidy.catalog import Feature
from har_tidy.catalog.published import SPLITS
from har_tidy.reading.origin import Origin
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
