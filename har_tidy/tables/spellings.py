"""The features' names in each style, with any punctuation, and safe names for other columns."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache

from har_tidy.catalog import CATALOG, KEYS, Feature
from har_tidy.renamer import STYLES

_LONGEST_NAME = 63  # PostgreSQL cuts a longer column name short


def spell(feature: Feature, style: str) -> str:
    """The feature's name in a style. One outside the catalogue gets a plain identifier."""
    if feature.number is not None or style == "original":
        return STYLES[style](feature)
    words = re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", "_", feature.original).lower())
    if not words or words[0][0].isdigit():
        words.insert(0, "feature")
    name = "_".join(words)[: _LONGEST_NAME - 8]  # leaves room for the suffix of a repeat
    # A tidied name must not pass for a feature that the catalogue describes.
    return f"{name}_other" if name in all_spellings() else name


@cache
def all_spellings() -> dict[str, Feature]:
    """Each feature under its name in each style."""
    return {spell(feature, style): feature for style in STYLES for feature in CATALOG}


def features_spelled(name: str) -> list[Feature]:
    """The feature that has this name in some style, punctuation and letter case aside.

    A band's name without its axis is that of three features.
    """
    return _by_letters().get(squash(name), [])


@cache
def _by_letters() -> dict[str, list[Feature]]:
    table: dict[str, list[Feature]] = defaultdict(list)
    for feature in CATALOG:
        for name in (feature.published_name, feature.original):
            for word in {squash(name), squash(name.replace("BodyBody", "Body"))}:
                if feature not in table[word]:
                    table[word].append(feature)
    return {squash(name): [feature] for name, feature in all_spellings().items()} | table


def squash(text: str) -> str:
    """The letters and digits alone, in lower case: what survives any program's tidying."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower())


def distinct(names: Sequence[str]) -> list[str]:
    """Number the names that repeat an earlier one or a key column."""
    used = set(KEYS)
    reserved = used.union(names)
    suffixes: Counter[str] = Counter()
    result = []
    for name in names:
        candidate = name
        while candidate in used or (candidate != name and candidate in reserved):
            suffixes[name] += 1
            candidate = f"{name}_{suffixes[name] + 1}"
        used.add(candidate)
        result.append(candidate)
    return result
