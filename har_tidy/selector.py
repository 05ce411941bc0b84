"""Step 3: keep the wanted features."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from har_tidy.catalog import Feature, naming
from har_tidy.catalog.feature_names import candidates, feature_named
from har_tidy.catalog.frames import (
    column_at,
    columns_of,
    is_level,
    own_copy,
    variables_in,
)
from har_tidy.errors import HarTidyError, did_you_mean, some, wrong_choice
from har_tidy.options import CHOICES, Features, checked_features

# The statistics of each selection, and the same idea as a pattern for names outside the catalogue.
_MEAN_OR_STD = r"(?<![A-Za-z])(?i:mean|std)(?![A-Za-z])|(?<=[a-z])(Mean|Std)(?![a-z]|Freq)"
_SELECTIONS = {
    "mean-std": ({"mean", "std"}, _MEAN_OR_STD),
    "mean-freq": ({"mean", "std", "meanFreq"}, _MEAN_OR_STD + "|(?i:meanfreq)"),
    "any-mean": ({"mean", "std", "meanFreq", "angle"}, "(?i:mean|std)"),
}


def select(table: pd.DataFrame, features: Features = "mean-std") -> pd.DataFrame:
    """Keep the subject, activity and split, and the wanted features in the order that they have.

    Row numbers and a second copy of a key, such as ``activity_id``, are dropped. In the long
    shape, it is the rows of the wanted features that are kept.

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
    if columns.variable is not None:
        return _select_rows(table, columns.variable, features)

    keys = sorted(position for position in columns.keys.values() if not is_level(table, position))
    positions = list(columns.features)
    by_heading = {
        str(table.columns[position]): columns.features[position] for position in positions
    }
    chosen = choose(features, list(columns.features.values()), by_heading)
    return own_copy(table.iloc[:, keys + [positions[index] for index in chosen]])


def _select_rows(table: pd.DataFrame, variable: int, features: Features) -> pd.DataFrame:
    variables = variables_in(table, variable)
    names = list(variables)
    by_name = {str(name): feature for name, feature in variables.items()}
    wanted = [names[index] for index in choose(features, list(variables.values()), by_name)]
    return own_copy(table[column_at(table, variable).isin(wanted).to_numpy()])


def choose(
    features: Features,
    available: Sequence[Feature],
    by_heading: Mapping[str, Feature] | None = None,
) -> list[int]:
    """The places in `available` of the wanted features. `by_heading` has a table's own names."""
    if isinstance(features, str) and features in CHOICES["features"]:
        wanted = {feature for feature in available if is_in(feature, features)}
    elif isinstance(features, str):
        wanted = {_named(features, available, by_heading or {}, may_be_a_selection=True)}
    else:
        wanted = {_named(str(name), available, by_heading or {}) for name in features}
    if not wanted:
        raise HarTidyError(
            f"features={features!r} selects none of the {len(available)} features in the data. "
            "Pass --features all, or name some."
        )
    return [position for position, feature in enumerate(available) if feature in wanted]


def is_in(feature: Feature, selection: str) -> bool:
    if selection == "all":
        return True
    statistics, pattern = _SELECTIONS[selection]
    if feature.number is None:
        return bool(re.search(pattern, feature.original))
    return feature.statistic in statistics


def _named(
    name: str,
    available: Sequence[Feature],
    by_heading: Mapping[str, Feature],
    may_be_a_selection: bool = False,
) -> Feature:
    feature = feature_named(name)
    if feature in available:
        return feature
    undescribed = [feature for feature in available if feature.number is None]
    for other in undescribed:
        if name == naming.spell(other, "descriptive"):
            return other
    bands = candidates(name)
    if name in by_heading:
        return by_heading[name]
    if len(bands) > 1:
        raise HarTidyError(
            f"{name!r} names three features. Add the axis, as in "
            f"{some(band.original for band in bands)}."
        )
    if feature.number:
        raise HarTidyError(f"The data has no feature {name!r}.")

    known = [*naming.all_spellings(), *(other.original for other in undescribed)]
    nearest = did_you_mean(name, [*CHOICES["features"], *known])
    if may_be_a_selection and nearest in ("", did_you_mean(name, CHOICES["features"])):
        raise HarTidyError(
            f"{wrong_choice(name, 'features', CHOICES['features'])} It also takes features' names."
        )
    raise HarTidyError(
        f"There is no feature {name!r}.{did_you_mean(name, known)} "
        'har.variables(features="all") lists them.'
    )
