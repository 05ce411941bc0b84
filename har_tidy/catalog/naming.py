"""How a feature is spelled in each style."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from har_tidy.catalog import CATALOG, KEYS, Feature
from har_tidy.errors import HarTidyError

_LONGEST_NAME = 63  # PostgreSQL cuts a longer column name short
_WORD = re.compile("[A-Z][a-z]+")

_DESCRIPTIVE_WORDS = {
    "Acc": "acceleration",
    "Gyro": "angular_velocity",
    "Mag": "magnitude",
    "arCoeff": "ar_coefficient",
    "maxInds": "peak_bin",
    "meanFreq": "mean_frequency",
    "bandsEnergy": "band_energy",
}
_DOTTED_WORDS = {
    "Acc": "acceleration",
    "Gyro": "gyroscope",
    "Jerk": "jerksignal",
    "Mag": "magnitude",
}
_DASHED_WORDS = {"std": "StandardDeviation", "meanFreq": "MeanFrequency"}


def _signal_words(feature: Feature, words: dict[str, str]) -> list[str]:
    return [words.get(word, word.lower()) for word in _WORD.findall(feature.signal)]


def _parts(feature: Feature) -> list[str]:
    """The original name's signal, statistic and qualifiers."""
    return re.findall("[A-Za-z]+|[0-9]+", feature.original)


def _capitalised(word: str) -> str:
    return word[0].upper() + word[1:]


def _descriptive(feature: Feature) -> str:
    words = [feature.domain, *_signal_words(feature, _DESCRIPTIVE_WORDS)]
    if feature.domain == "angle":
        words += [feature.axis, "to_gravity"]
    else:
        statistic = _DESCRIPTIVE_WORDS.get(feature.statistic, feature.statistic)
        words += [statistic, *map(str, feature.parameters), feature.axis]
    return "_".join(filter(None, words)).lower()


def _camel(feature: Feature) -> str:
    signal, *rest = _parts(feature)
    if feature.domain == "angle":
        return signal + "".join(rest)
    words = " ".join(_capitalised(word) for word in rest)
    words = re.sub(r"(?<=\d) (?=\d)", "to", words)  # the band 1,8 becomes 1to8
    return signal + words.replace(" ", "")


def _dashed(feature: Feature) -> str:
    signal, statistic, *rest = _parts(feature)
    if feature.domain != "angle":
        statistic = _DASHED_WORDS.get(statistic, _capitalised(statistic))
    return "-".join([signal, statistic, *rest])


def _dotted(feature: Feature) -> str:
    words = [feature.domain, *_signal_words(feature, _DOTTED_WORDS)]
    if feature.domain == "angle":
        return ".".join(filter(None, [*words, feature.axis, "gravity"]))
    return ".".join([*words, f"{feature.statistic}()", *_parts(feature)[2:]])


STYLES: dict[str, Callable[[Feature], str]] = {
    "original": lambda feature: feature.original,
    "descriptive": _descriptive,
    "camel": _camel,
    "snake": lambda feature: "_".join(_parts(feature)).lower(),
    "dashed": _dashed,
    "dotted": _dotted,
}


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


def names_of(features: Sequence[Feature], names: str | Callable[[Feature], str]) -> list[str]:
    """A name of its own for each feature, in a style or from the user's function."""
    if isinstance(names, str):
        return distinct([spell(feature, names) for feature in features])
    result = [names(feature) for feature in features]
    counts = Counter([*KEYS, *map(str, result)])
    for feature, name in zip(features, result, strict=True):
        if not isinstance(name, str) or name == "" or counts[name] > 1:
            raise HarTidyError(
                f"The names function gave {name!r} for {feature.original}. It must give each "
                f"feature a string of its own, other than {', '.join(KEYS)}."
            )
    return result


@cache
def all_spellings() -> dict[str, Feature]:
    """Each feature under its name in each style."""
    return {spell(feature, style): feature for style in STYLES for feature in CATALOG}


def features_spelled(name: str) -> list[Feature]:
    """The feature that has this name in some style, punctuation and letter case aside.

    A band's name without its axis is that of three features.
    """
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
