"""Which feature is this column? A name counts only if it can mean one feature.

The file readers, the steps, the plots and the code book all ask `identify`. Its answer for any
other name is "unknown": a `Feature` that has the name and no number.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from har_tidy.catalog import CATALOG, Feature
from har_tidy.errors import HarTidyError, did_you_mean, some, wrong_choice
from har_tidy.options import CHOICES, Features
from har_tidy.standard import known_names
from har_tidy.tables.name_claims import plain_meanings
from har_tidy.tables.spellings import all_spellings, distinct, features_spelled, spell, squash

_NUMBER_BEFORE = re.compile(r"[XVFxvf]?(?P<number>\d{1,3})[\W_]*(?P<name>[^\W\d].*)")
_NUMBER_AFTER = re.compile(r"(?P<name>.*?)[\W_]*(?<!\d)(?P<number>\d{1,3})[)\]]?")
_RUNNING_NUMBER = re.compile(
    r"(?i)(?P<prefix>([vxf]|var|col|column|feat|feature|unnamed:)?[ _.]*)(?P<number>\d{1,3})"
    r"(?P<repeat>[._](\d|x|y))?"
)
_AVERAGE_OF = re.compile(r"(?i)(mean|average|avg|ave)[\W_]*")
_MANY_BANDS = 10
_HOW_TO_CHOOSE = (
    'har.variables(features="all") lists the features. To choose them by signal or statistic, '
    "pass their names, as in:\n"
    """  features=har.variables(features="all").query("signal == 'GravityAcc'")["name"]"""
)


class _Reading(NamedTuple):
    """What one heading says by itself."""

    features: list[Feature]  # one; three for a band without its axis; none if it is not known
    number: int | None = None  # a number beside the name that is not the feature's own


def identify(names: Sequence[str]) -> list[Feature]:
    """The feature under each of a table's headings, all with distinct ``original`` names."""
    if list(names) == [feature.published_name for feature in CATALOG]:
        return list(CATALOG)
    readings = _readings(names)
    axes = _axes_of_bands(names, readings)
    numbers_only_count = _numbers_count_the_columns(readings) or _numbers_count_repeats(readings)

    features = []
    for position, (found, number) in enumerate(readings):
        if len(found) == 1 and (number is None or numbers_only_count):
            features.append(found[0])
        elif position in axes:
            features.append(found[axes[position]])
        elif len(found) == 3:  # a band whose axis is unknown; its plain name keeps it so
            features.append(Feature(found[0].published_name))
        else:
            features.append(Feature(names[position]))
    return _each_feature_once(features, names)


def candidates(name: str) -> list[Feature]:
    """The features that a name may mean: three for a band without its axis, else one or none."""
    found, number = _read(name)
    return found if number is None or len(found) == 3 else []


def requested_features(
    names: Features, available: Sequence[Feature], headings: Mapping[str, Hashable]
) -> list[Feature]:
    """Those of the available features that a user asks for by name, in any style."""
    by_heading = {str(headings[f.original]): f for f in available if f.original in headings}
    if isinstance(names, str):  # it may also be a misspelt selection, such as mean-sdt
        return [_requested(names, available, by_heading, CHOICES["features"])]
    wanted = {_requested(str(name), available, by_heading, ()) for name in names}
    return [feature for feature in available if feature in wanted]


def numbered_in_order(names: Sequence[str]) -> dict[int, Feature]:
    """If 561 headings are running numbers, such as V1 to V561, the feature at each position."""
    by_prefix: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for position, name in enumerate(names):
        match = _RUNNING_NUMBER.fullmatch(name)
        if match and match["repeat"]:  # V1 and V1.1: one of them came from another file
            return {}
        if match:
            by_prefix[match["prefix"]].append((int(match["number"]), position))
    for found in by_prefix.values():
        numbers, positions = zip(*sorted(found), strict=True)
        if numbers == tuple(range(numbers[0], numbers[0] + len(CATALOG))):
            return dict(zip(positions, CATALOG, strict=True))
    return {}


def is_a_running_number(name: str) -> bool:
    return bool(_RUNNING_NUMBER.fullmatch(name))


def _readings(names: Sequence[str]) -> list[_Reading]:
    readings = [_read(name) for name in names]
    # MeanFreqBodyAccMean may be a mean frequency. Beside MeanTimeBodyAccMean it is not, because
    # there the first word is seen to stand before every feature.
    known = [name for name, reading in zip(names, readings, strict=True) if reading.features]
    if known and all(_AVERAGE_OF.match(name) for name in known):
        for position, name in enumerate(names):
            prefix = _AVERAGE_OF.match(name)
            if prefix and not readings[position].features:
                readings[position] = _read(name[prefix.end() :])
    return readings


def _read(name: str) -> _Reading:
    if feature := known_names().get(name):
        return _Reading([feature])
    if "ARCoeff-" in name:  # a name of data set 341, whose scale may not be ours
        return _Reading([])
    if found := _meanings_of(name):
        return _Reading(found)
    for pattern in (_NUMBER_AFTER, _NUMBER_BEFORE):
        match = pattern.fullmatch(name.strip())
        found = _meanings_of(match["name"]) if match else []
        if match and found:
            number = int(match["number"])
            own = [feature for feature in found if feature.number == number]
            return _Reading(own) if own else _Reading(found, number)
    return _Reading([])


def _meanings_of(name: str) -> list[Feature]:
    """The one feature that a name can mean, or the three axes of one band."""
    found = plain_meanings(name)
    is_one_band = len({feature.published_name for feature in found}) == 1
    return found if len(found) == 1 or is_one_band else []


def _numbers_count_the_columns(readings: list[_Reading]) -> bool:
    """Whether each feature has a number of its own beside it, from 0 or from anywhere else.

    A number beside only some features may mean anything, such as an axis or a second copy.
    """
    numbers = [reading.number for reading in readings if reading.features]
    others = [number for number in numbers if number is not None]
    return 2 * len(others) > len(numbers) > 2 and len(set(others)) == len(others)


def _numbers_count_repeats(readings: list[_Reading]) -> bool:
    """Whether every name says which time it occurs: 1, 2 and 3 for the bands, and else 1."""
    of_bands = {reading.number for reading in readings if len(reading.features) == 3}
    of_others = {reading.number for reading in readings if len(reading.features) == 1} - {None}
    return (of_bands, of_others) in (({0, 1, 2}, {0}), ({1, 2, 3}, {1}))


def _each_feature_once(features: list[Feature], names: Sequence[str]) -> list[Feature]:
    """Of several columns that claim one feature, only the first with its exact name gets it."""
    claimants = defaultdict(list)
    for position, feature in enumerate(features):
        if feature.number:
            claimants[feature.number].append(position)
    features = list(features)
    for positions in claimants.values():
        if len(positions) > 1:
            exact = [position for position in positions if features_spelled(names[position])]
            for position in set(positions) - set(exact[:1]):
                features[position] = Feature(names[position])

    # The known features come first, so that it is the others that are numbered as repeats.
    order = sorted(range(len(features)), key=lambda position: not features[position].number)
    for position, name in zip(order, distinct([features[p].original for p in order]), strict=True):
        if name != features[position].original:
            features[position] = Feature(name)
    return features


def _axes_of_bands(names: Sequence[str], readings: list[_Reading]) -> dict[int, int]:
    """The axis (0, 1 or 2) of each band whose name lacks it, wherever that can be told.

    features.txt gives each band's name three times, for X, Y and Z in turn. So a table must have
    all three, and their order tells the axes. If the repeats are numbered, from 0, 1 or 2, the
    numbers keep that order when the columns are moved.
    """
    positions_of_band = defaultdict(list)
    for position, reading in enumerate(readings):
        if len(reading.features) == 3:
            positions_of_band[reading.features[0]].append(position)
    others = [r.features[0].number or 0 for r in readings if len(r.features) == 1]

    by_order: dict[int, int] = {}
    by_number: dict[int, int] = {}
    for positions in positions_of_band.values():
        if len(positions) != 3:
            continue
        numbers = [readings[position].number for position in positions]
        if numbers == [None, None, None] and others == sorted(others):
            by_order.update(zip(positions, (0, 1, 2), strict=True))
        elif len(set(numbers)) == 3:
            ranks = [-1 if number is None else number for number in numbers]
            for position, rank in zip(positions, ranks, strict=True):
                by_number[position] = sorted(ranks).index(rank)
    if _were_numbered_after_a_shuffle(by_number, others, names):
        return by_order
    return by_order | by_number


def _were_numbered_after_a_shuffle(
    axes: dict[int, int], others: list[int], names: Sequence[str]
) -> bool:
    """pandas numbers repeats from left to right, which says nothing if they were in disorder."""
    if len(axes) < 3 * _MANY_BANDS or list(axes.values()) != [0, 1, 2] * (len(axes) // 3):
        return False
    if list(names) in (sorted(names), sorted(names, key=str.lower)):
        return False  # sorting keeps the repeats in their order
    steps_back = sum(after < before for before, after in pairwise(others))
    return steps_back > len(others) / 4


def _requested(
    name: str,
    available: Sequence[Feature],
    by_heading: Mapping[str, Feature],
    selections: Sequence[str],
) -> Feature:
    """The feature that a name asks for. `selections` are what else the name could have been."""
    (feature,) = identify([name])
    if feature.number and feature in available:
        return feature
    if name in by_heading:
        return by_heading[name]
    undescribed = [other for other in available if other.number is None]
    for other in undescribed:
        if name in (other.original, spell(other, "descriptive")):
            return other

    bands = candidates(name)
    if len(bands) > 1:
        # pandas and R call the second and third of a name in features.txt name.1 and name.2.
        repeat = re.search(r"(?<=\d)(\.[12]|_1)$", name)
        is_repeat = repeat is not None and not features_spelled(name)
        if is_repeat and bands[int(name[-1])] in available:
            return bands[int(name[-1])]
        raise HarTidyError(
            f"{name!r} names three features. Add the axis, as in "
            f"{some(band.original for band in bands)}."
        )
    if feature.number:
        raise HarTidyError(f"The data has no feature {name!r}.")

    known = [*all_spellings(), *(other.original for other in undescribed)]
    word = squash(name)
    if len(word) > 2 and word not in ("mean", "std") and any(word in squash(one) for one in known):
        raise HarTidyError(f"{name!r} is only a part of a feature's name. {_HOW_TO_CHOOSE}")
    nearest = did_you_mean(name, [*selections, *known])
    if selections and nearest in ("", did_you_mean(name, selections)):
        raise HarTidyError(
            f"{wrong_choice(name, 'features', selections)} It also takes features' names. "
            f"{_HOW_TO_CHOOSE}"
        )
    raise HarTidyError(f"There is no feature {name!r}.{did_you_mean(name, known)} {_HOW_TO_CHOOSE}")
