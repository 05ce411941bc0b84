"""Give the features descriptive names: step 4 of the course."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

import pandas as pd

from har_tidy.catalog import KEYS, Feature
from har_tidy.catalog.styles import OTHER_STYLES
from har_tidy.errors import HarTidyError
from har_tidy.options import Names, validate
from har_tidy.standard import through_the_door

# The data set's abbreviations in full. Any other part of a name, such as Body or std, stays.
WORDS = {
    "Acc": "acceleration",
    "Gyro": "angular_velocity",
    "Mag": "magnitude",
    "arCoeff": "ar_coefficient",
    "maxInds": "peak_bin",
    "meanFreq": "mean_frequency",
    "bandsEnergy": "band_energy",
}


def rename_features(table: pd.DataFrame, new_name: Callable[[str], str]) -> pd.DataFrame:
    """The step itself: give each feature the name that `new_name` makes of its old one."""
    new_names = {name: new_name(name) for name in table.columns if name not in KEYS}
    return table.rename(columns=new_names)


def rename(table: pd.DataFrame, names: Names = "descriptive") -> pd.DataFrame:
    """Name the features in a style, and the keys ``subject``, ``activity`` and ``split``.

    Row numbers and a second copy of a key keep their headings. In the long shape, the features
    are renamed where they stand, in the ``variable`` column. A column that looks like a feature
    but cannot be identified keeps its own words, and a warning names it.

    Parameters
    ----------
    table : DataFrame
        From `load` or `select`, or any copy of the data set that pandas has read.
    names : {"descriptive", "original", "camel", "snake", "dashed", "dotted"} or function
        ``time_body_acceleration_mean_x``, ``tBodyAcc-mean()-X``, ``tBodyAccMeanX``,
        ``tbodyacc_mean_x``, ``tBodyAcc-Mean-X`` or ``time.body.acceleration.mean().X``.
        A function gets each `Feature` and returns its name.

    Examples
    --------
    >>> import har_tidy as har
    >>> demo = har.demo_dataset("synthetic")  # leave `demo` out for the real data
    >>> har.load(demo).pipe(har.rename, "camel").columns[3]
    'tBodyAccMeanX'
    """
    door = through_the_door(table)
    validate(names=names)
    door.check_keys()
    door.warn_of_unidentified("Such a column does not get a feature's name.")

    # By default, `names_of` asks `descriptive_name` below for each name.
    features = list(door.features.values())
    new_names = dict(zip(door.features, names_of(features, names), strict=True))
    renamed = rename_features(door.table, lambda name: new_names.get(name, name))

    return door.way_back_renamed(renamed)


def descriptive_name(feature: Feature) -> str:
    """Turn ``tBodyAcc-std()-X`` into ``time_body_acceleration_std_x``.

    A `Feature` has that name in its parts: the domain ``time``, for which the t stands, the
    signal ``BodyAcc``, the statistic ``std`` and the axis ``X``.
    """
    signal = re.findall("[A-Z][a-z]+", feature.signal)  # BodyAcc gives Body and Acc
    if feature.domain == "angle":
        parts = ["angle", *signal, feature.axis, "to_gravity"]
    else:
        numbers = [str(number) for number in feature.parameters]  # such as a band's bins
        parts = [feature.domain, *signal, feature.statistic, *numbers, feature.axis]
    words = [WORDS.get(part, part) for part in parts if part]
    return "_".join(words).lower()


STYLES = {"descriptive": descriptive_name, **OTHER_STYLES}


def names_of(features: Sequence[Feature], names: Names) -> list[str]:
    """A name of its own for each feature, in a style or from the user's function."""
    if not isinstance(names, str):
        return _checked([names(feature) for feature in features], features)
    if all(feature.number for feature in features):
        return [STYLES[names](feature) for feature in features]
    from har_tidy.tables.spellings import distinct, spell  # some are not among the 561

    return distinct([spell(feature, names) for feature in features])


def _checked(names: list[str], features: Sequence[Feature]) -> list[str]:
    counts = Counter([*KEYS, *map(str, names)])
    for feature, name in zip(features, names, strict=True):
        if not isinstance(name, str) or name == "" or counts[name] > 1:
            raise HarTidyError(
                f"The names function gave {name!r} for {feature.original}. It must give each "
                f"feature a string of its own, other than {', '.join(KEYS)}."
            )
    return names
