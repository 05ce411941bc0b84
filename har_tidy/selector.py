"""Step 3: keep the wanted features."""

import re
from collections.abc import Hashable, Sequence

import pandas as pd

from har_tidy.catalog import Feature
from har_tidy.catalog.doubts import KEPT_BY_NAME, check_keys, warn_of_unidentified
from har_tidy.catalog.frames import (
    column_at,
    columns_of,
    headings_of,
    is_level,
    own_copy,
    variables_in,
    with_variables_renamed,
)
from har_tidy.catalog.wanted_features import requested_feature
from har_tidy.errors import HarTidyError
from har_tidy.options import CHOICES, Features, checked_features
from har_tidy.tables.feature_names import identify

_STATISTICS = {
    "mean-std": {"mean", "std"},
    "mean-freq": {"mean", "std", "meanFreq"},
    "any-mean": {"mean", "std", "meanFreq", "angle"},
}
# A column that is not one of the 561 is kept if its name has such a word, as heartRate-mean() has.
_MEAN_OR_STD = r"(?<![A-Za-z])(?i:mean|std)(?![A-Za-z])|(?<=[a-z])(Mean|Std)(?![a-z]|Freq)"
_WORDS = {
    "mean-std": _MEAN_OR_STD,
    "mean-freq": _MEAN_OR_STD + "|(?i:meanfreq)",
    "any-mean": "(?i:mean|std)",
}


def select(table: pd.DataFrame, features: Features = "mean-std") -> pd.DataFrame:
    """Keep the subject, activity and split, and the wanted features in the order that they have.

    Row numbers and a second copy of a key, such as ``activity_id``, are dropped. In the long
    shape, it is the rows of the wanted features that are kept. Features keep their headings,
    unless those mean nothing without the others, as ``V1`` to ``V561`` do. A column that looks
    like a feature but cannot be identified is named in a warning.

    Parameters
    ----------
    table : DataFrame
        From `load`, or any copy of the data set that pandas has read.
    features : str or list of str
        As for `averages`.

    Examples
    --------
    >>> har.load(demo).pipe(har.select).shape[1]
    69
    """
    columns = columns_of(table)
    features = checked_features(features)
    check_keys(table, columns)
    warn_of_unidentified(table, columns, KEPT_BY_NAME)
    if columns.variable is not None:
        return _select_rows(table, columns.variable, features)

    headings = headings_of(table)
    keys = sorted(key for key in columns.keys.values() if not is_level(table, key))
    positions, available = list(columns.features), list(columns.features.values())
    chosen = choose(features, available, [str(headings[position]) for position in positions])
    kept = [positions[index] for index in chosen]
    selected = own_copy(table.iloc[:, keys + kept])

    old_names = [headings[position] for position in kept]
    new_names = _still_identified(old_names, [available[index] for index in chosen])
    if new_names != old_names:
        selected.columns = pd.Index([headings[position] for position in keys] + new_names)
    return selected


def _select_rows(table: pd.DataFrame, variable: int, features: Features) -> pd.DataFrame:
    variables = variables_in(table, variable)
    names, available = list(variables), list(variables.values())
    chosen = choose(features, available, [str(name) for name in names])
    old_names = [names[index] for index in chosen]
    selected = own_copy(table[column_at(table, variable).isin(old_names).to_numpy()])

    new_names = _still_identified(old_names, [available[index] for index in chosen])
    if new_names != old_names:
        new = dict(zip(old_names, new_names, strict=True))
        return with_variables_renamed(selected, variable, new)
    return selected


def _still_identified(names: list[Hashable], features: list[Feature]) -> list[Hashable]:
    """The kept features' names, or their original ones if the next step could not tell them.

    V4 is tBodyAcc-std()-X only among all 561, and one band of three no longer shows its axis.
    """
    alone = identify([str(name) for name in names])
    return [
        feature.original if feature.number and found != feature else name
        for name, feature, found in zip(names, features, alone, strict=True)
    ]


def choose(
    features: Features, available: Sequence[Feature], headings: Sequence[str] = ()
) -> list[int]:
    """The positions in `available` of the wanted features. `headings` are a table's own names."""
    by_heading = dict(zip(headings, available, strict=False))
    if isinstance(features, str) and features in CHOICES["features"]:
        wanted = {feature for feature in available if is_in(feature, features)}
    elif isinstance(features, str):
        wanted = {requested_feature(features, available, by_heading, CHOICES["features"])}
    else:
        wanted = {requested_feature(str(name), available, by_heading) for name in features}
    if not wanted:
        raise HarTidyError(
            f"features={features!r} selects none of the {len(available)} features in the data. "
            "Pass --features all, or name some."
        )
    return [position for position, feature in enumerate(available) if feature in wanted]


def is_in(feature: Feature, selection: str) -> bool:
    if selection == "all":
        return True
    if feature.number is None:
        return bool(re.search(_WORDS[selection], feature.original))
    return feature.statistic in _STATISTICS[selection]
