"""The right averages, recomputed from the data set."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from har_tidy.aggregator import aggregate
from har_tidy.catalog import KEYS, Feature
from har_tidy.checking.keys import Label, Pair
from har_tidy.errors import HarTidyError
from har_tidy.loader import load_source, source_of
from har_tidy.options import Options, PathLike
from har_tidy.reading.source_data import SourceData
from har_tidy.selector import is_in
from har_tidy.support.arrays import Floats, Positions
from har_tidy.support.number_text import MISSING
from har_tidy.tables.name_claims import Claim, claim_of
from har_tidy.tables.spellings import spell
from har_tidy.units import to_physical


@dataclass(frozen=True)
class Reference:
    path: Path | None  # None for a DataFrame
    windows: pd.DataFrame  # with activities as codes
    features: list[Feature]
    activities: dict[int, str]
    pairs: list[Pair]
    averages: Floats  # pairs x features
    source: SourceData
    is_true: bool = True  # False for the averages that a slip would give

    @classmethod
    def load(cls, source: PathLike | pd.DataFrame | None) -> "Reference":
        found = source_of(source, "all")
        loaded = load_source(found, Options(features="all"))
        windows = loaded.windows.copy(deep=False)
        windows["activity"] = loaded.activity_codes
        pairs, averages = _averaged(windows)
        path = None if isinstance(found, pd.DataFrame) else found.path
        return cls(path, windows, loaded.features, loaded.activities, pairs, averages, loaded)

    def after_a_slip(self, pairs: list[Pair], averages: Floats) -> "Reference":
        return replace(self, pairs=pairs, averages=averages, is_true=False)

    @cached_property
    def in_physical_units(self) -> "Reference | None":
        """None for a data set that cannot be converted."""
        if not self.is_true or not all(feature.number for feature in self.features):
            return None
        try:
            windows = to_physical(self.windows)
        except HarTidyError:
            return None
        pairs, averages = _averaged(windows)
        return replace(self, windows=windows, pairs=pairs, averages=averages)

    @cached_property
    def splits(self) -> dict[Label, str]:
        """Each subject's split. A subject who has windows in both is left out."""
        both = self.windows[["subject", "split"]].drop_duplicates()
        single = both.drop_duplicates("subject", keep=False)
        return dict(zip(single["subject"].tolist(), single["split"].tolist(), strict=True))

    @cached_property
    def subjects(self) -> list[Label]:
        """Numbers, or labels such as A1 if that is what the data set has."""
        return sorted(self.windows["subject"].unique().tolist())

    @cached_property
    def window_counts(self) -> Counter[Pair]:
        subjects, activities = self.windows["subject"].tolist(), self.windows["activity"].tolist()
        return Counter(zip(subjects, activities, strict=True))

    def selection(self, name: str) -> list[Feature]:
        return [feature for feature in self.features if is_in(feature, name)]

    @cached_property
    def window_values(self) -> Floats:
        """A row for each window, and a column for each feature."""
        return np.ascontiguousarray(self.windows.iloc[:, len(KEYS) :].to_numpy())

    def positions_of(self, pairs: list[Pair]) -> Positions:
        """Each pair's row in `averages`, or -1."""
        positions = {pair: position for position, pair in enumerate(self.pairs)}
        return np.array([positions.get(pair, -1) for pair in pairs], np.intp)

    def position_of(self, feature: Feature) -> int:
        """A feature's column in `averages`."""
        return self._feature_positions[feature]

    def are_twins(self, one: Feature, other: Feature) -> bool:
        """Whether values cannot tell two features apart, as with tGravityAccMag and tBodyAccMag."""
        return self.first_twins[one] == self.first_twins[other]

    @cached_property
    def first_twins(self) -> dict[Feature, int]:
        """For each feature, the position of the first one with the same averages, often itself."""
        twins = {}
        for position, feature in enumerate(self.features):
            alike = np.flatnonzero(abs(self.averages[0] - self.averages[0, position]) <= 1e-6)
            gaps = abs(self.averages[:, alike] - self.averages[:, [position]]).max(axis=0)
            twins[feature] = int(min(alike[gaps <= 1e-6], default=position))
        return twins

    def claim_of(self, name: str) -> Claim:
        """A data set's own undescribed features go by their exact names."""
        if name in self._own_features:
            return Claim(frozenset([self._own_features[name]]), is_firm=True)
        return claim_of(name)

    def claimed(self, claim: Claim) -> list[int]:
        """The positions in `features` of those that a name may stand for."""
        return sorted(self.position_of(f) for f in claim.features if f in self._feature_positions)

    def label(self, activity: Label) -> str:
        if isinstance(activity, int):
            return self.activities.get(activity, f"activity {activity}")
        return "no activity" if MISSING.fullmatch(activity or "") else repr(activity)

    def describe(self, pair: Pair) -> str:
        subject, activity = pair
        if subject is None and activity is not None:
            return self.label(activity)
        if activity is None and subject is not None:
            return f"subject {subject}"
        is_unnamed = not isinstance(subject, int) and MISSING.fullmatch(subject or "")
        who = "no subject" if is_unnamed else f"subject {subject}"
        link = " " if activity in self.activities and not is_unnamed else " with "
        return who + link + self.label(activity)

    @cached_property
    def _feature_positions(self) -> dict[Feature, int]:
        return {feature: position for position, feature in enumerate(self.features)}

    @cached_property
    def _own_features(self) -> dict[str, Feature]:
        undescribed = [feature for feature in self.features if feature.number is None]
        return {name: f for f in undescribed for name in (f.original, spell(f, "descriptive"))}


def _averaged(windows: pd.DataFrame) -> tuple[list[Pair], Floats]:
    table = aggregate(windows)
    pairs = zip(table["subject"].tolist(), table["activity"].tolist(), strict=True)
    return list(pairs), table.iloc[:, 2:].to_numpy()
