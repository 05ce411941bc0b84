"""The right averages, recomputed from the data set."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from har_tidy.catalog import KEYS, PAIR, Feature
from har_tidy.catalog.bounds import denormalize
from har_tidy.loader import load_source, source_of
from har_tidy.options import Options, PathLike
from har_tidy.reading.source_data import SourceData
from har_tidy.selector import is_in
from har_tidy.support.arrays import Floats, Positions
from har_tidy.support.number_text import MISSING
from har_tidy.tables.name_claims import Claim, claim_of
from har_tidy.tables.spellings import spell

Label = int | str | None  # a number or code, else the cell's text; None if there is no such column
Pair = tuple[Label, Label]  # subject and activity
SUBJECT, ACTIVITY = 0, 1  # their positions in a pair
T = TypeVar("T")

# What people take of a group's windows: its name in a sentence, and how to take it of some rows.
STATISTICS: dict[str, tuple[str, Callable[[Floats], Floats]]] = {
    "mean": ("means", lambda rows: np.mean(rows, axis=0)),
    "median": ("medians", lambda rows: np.median(rows, axis=0)),
    "sum": ("sums", lambda rows: np.sum(rows, axis=0)),
    "std": ("standard deviations", lambda rows: np.std(rows, axis=0, ddof=1)),
    "var": ("variances", lambda rows: np.var(rows, axis=0, ddof=1)),
    "min": ("smallest values", lambda rows: np.min(rows, axis=0)),
    "max": ("largest values", lambda rows: np.max(rows, axis=0)),
    "np.std": ("standard deviations", lambda rows: np.std(rows, axis=0)),
    "sem": ("standard errors", lambda rows: np.std(rows, axis=0, ddof=1) / len(rows) ** 0.5),
    "25%": ("lower quartiles", lambda rows: np.quantile(rows, 0.25, axis=0)),
    "75%": ("upper quartiles", lambda rows: np.quantile(rows, 0.75, axis=0)),
    "count": ("numbers", lambda rows: np.full(rows.shape[1], len(rows))),
}


@dataclass(frozen=True)
class Reference:
    path: PathLike | None  # None for a DataFrame
    windows: pd.DataFrame  # with activities as codes
    features: list[Feature]
    activities: dict[int, str]
    pairs: list[Pair]
    averages: Floats  # pairs x features
    source: SourceData
    is_true: bool = True  # False for the averages that a slip would give
    _results: dict[Any, Any] = field(default_factory=dict, init=False)

    @classmethod
    def load(cls, source: PathLike | pd.DataFrame | None, scale: str | None = None) -> "Reference":
        found = source_of(source, "all")
        loaded = load_source(found, Options(features="all", scale=scale))
        windows = loaded.windows.assign(activity=loaded.activity_codes)
        means = windows.drop(columns="split").groupby(PAIR, observed=True).mean()
        pairs, averages = means.index.tolist(), means.to_numpy()
        path = None if isinstance(found, pd.DataFrame) else found.path
        return cls(path, windows, loaded.features, loaded.activities, pairs, averages, loaded)

    def after_a_slip(self, pairs: list[Pair], averages: Floats) -> "Reference":
        return replace(self, pairs=pairs, averages=averages, is_true=False)

    def once(self, key: object, work: Callable[[], T]) -> T:
        """The result of some work on the data set, which all the tables of a class then share."""
        if key not in self._results:
            self._results[key] = work()
        return cast(T, self._results[key])

    @cached_property
    def in_physical_units(self) -> "Reference | None":
        """None for a data set that cannot be converted."""
        are_described = all(feature.number for feature in self.features)
        is_rescaled = "other" in (self.source.scale, self.source.assumed_scale)
        if not self.is_true or not are_described or is_rescaled:
            return None
        windows = self.windows.copy()
        windows.iloc[:, len(KEYS) :] = denormalize(self.window_values, self.features)
        return replace(self, windows=windows, averages=denormalize(self.averages, self.features))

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
    def windows_of(self) -> dict[Pair, Positions]:
        """The rows of `window_values` that each pair has."""
        return cast(dict[Pair, Positions], self.windows.groupby(PAIR).indices)

    def window_count(self, pair: Pair) -> int:
        return len(self.windows_of.get(pair, ()))

    def selection(self, name: str) -> list[Feature]:
        return list(self.once(name, lambda: [f for f in self.features if is_in(f, name)]))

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

    @cached_property
    def twins(self) -> list[int]:
        """For each feature, the position of the first one with the same averages, often itself.

        Values cannot tell twins apart, such as tGravityAccMag and tBodyAccMag.
        """
        twins = []
        for position in range(len(self.features)):
            alike = np.flatnonzero(abs(self.averages[0] - self.averages[0, position]) <= 1e-6)
            gaps = abs(self.averages[:, alike] - self.averages[:, [position]]).max(axis=0)
            twins.append(int(min(alike[gaps <= 1e-6], default=position)))
        return twins

    def twin_of(self, feature: Feature) -> int:
        return self.twins[self.position_of(feature)]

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


def only(pair: Pair, subject: bool, activity: bool) -> Pair:
    """A pair with None in place of each key that is not kept."""
    return pair[SUBJECT] if subject else None, pair[ACTIVITY] if activity else None
