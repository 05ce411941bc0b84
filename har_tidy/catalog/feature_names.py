"""Which feature a name stands for, once R, pandas or a person has rewritten it."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from har_tidy.catalog import CATALOG, Feature
from har_tidy.catalog.naming import STYLES, distinct, spell, squash

_BY_ORIGINAL = {feature.original: feature for feature in CATALOG}
_REPEAT = re.compile(r"(?P<name>.*\d)(?P<mark>[._][12])")  # as in fBodyAcc-bandsEnergy()-1,8.2
_NUMBERED = re.compile(r"[XV]?(?P<number>\d{1,3})\W?_?(?P<name>\D.*)")  # a line of features.txt
_MANY_BANDS = 10


def candidates(name: str) -> list[Feature]:
    """The features that a name may mean: three for a band without its axis, else one or none."""
    if name in _BY_ORIGINAL:
        return [_BY_ORIGINAL[name]]
    if "ARCoeff-" in name:  # a name of data set 341, whose scale may not be ours
        return []
    if found := _look_up(name):
        return found
    if repeat := _REPEAT.fullmatch(name):
        bands = _look_up(repeat["name"])
        if len(bands) == 3:
            return bands
    if numbered := _NUMBERED.fullmatch(name):
        return [f for f in _look_up(numbered["name"]) if f.number == int(numbered["number"])]
    return []


def feature_named(name: str) -> Feature:
    """The feature that one name means, or else an undescribed one."""
    return identify([name])[0]


def identify(names: Sequence[str]) -> list[Feature]:
    """The feature under each of a table's headings, all with distinct ``original`` names."""
    if list(names) == [feature.published_name for feature in CATALOG]:
        return list(CATALOG)
    options = [candidates(name) for name in names]
    axes = _axes_of_bands(names, options)
    features = []
    for position, found in enumerate(options):
        if len(found) == 1:
            features.append(found[0])
        elif position in axes:
            features.append(found[axes[position]])
        elif found:  # a band whose axis is unknown; its plain name keeps it so
            features.append(Feature(found[0].published_name))
        else:
            features.append(Feature(names[position]))
    # A feature that stands twice is described only the first time.
    unique = distinct([feature.original for feature in features])
    return [
        feature if feature.original == name else Feature(name)
        for feature, name in zip(features, unique, strict=True)
    ]


def _axes_of_bands(names: Sequence[str], options: list[list[Feature]]) -> dict[int, int]:
    """The axis (0, 1 or 2) of each band whose name lacks it, wherever that can be told.

    features.txt gives each band's name three times, for X, Y and Z in turn. If the repeats are
    numbered, the numbers tell the axis. If they are not, only the published order does.
    """
    positions_of_band = defaultdict(list)
    for position, found in enumerate(options):
        if len(found) == 3:
            positions_of_band[found[0]].append(position)
    others = [found[0].number or 0 for found in options if len(found) == 1]

    by_order: dict[int, int] = {}
    by_mark: dict[int, int] = {}
    for positions in positions_of_band.values():
        marks = [_repeat_mark(names[position]) for position in positions]
        if marks == ["", "", ""] and others == sorted(others):
            by_order.update(zip(positions, (0, 1, 2), strict=True))
        # Without a _1, a _2 may be the second of three as well as the third.
        elif {".1", ".2", "_1"} & set(marks) and max(Counter(marks).values()) == 1:
            for position, mark in zip(positions, marks, strict=True):
                by_mark[position] = int(mark[1]) if mark else 0
    if _were_numbered_after_a_shuffle(by_mark, others, names):
        return by_order
    return by_order | by_mark


def _repeat_mark(name: str) -> str:
    repeat = _REPEAT.fullmatch(name)
    return repeat["mark"] if repeat and not _look_up(name) else ""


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


def _look_up(name: str) -> list[Feature]:
    word = squash(name)
    if word in _by_published_name():
        return _by_published_name()[word]
    for style in STYLES:
        if word in _by_name_in(style):
            return [_by_name_in(style)[word]]
    return []


@cache
def _by_published_name() -> dict[str, list[Feature]]:
    table: dict[str, list[Feature]] = defaultdict(list)
    for feature in CATALOG:
        for name in (feature.published_name, feature.original):
            for word in {squash(name), squash(name.replace("BodyBody", "Body"))}:
                if feature not in table[word]:
                    table[word].append(feature)
    return dict(table)


@cache
def _by_name_in(style: str) -> dict[str, Feature]:
    """Built when first asked for, as most runs meet only the first style."""
    return {squash(spell(feature, style)): feature for feature in CATALOG}
