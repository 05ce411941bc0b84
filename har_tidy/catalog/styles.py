"""The spellings of other code books, for scripts that rely on them. Ours is in renamer.py."""

import re
from collections.abc import Callable

from har_tidy.catalog import Feature

_DOTTED_WORDS = {
    "Acc": "acceleration",
    "Gyro": "gyroscope",
    "Jerk": "jerksignal",
    "Mag": "magnitude",
}
_DASHED_WORDS = {"std": "StandardDeviation", "meanFreq": "MeanFrequency"}


def _parts(feature: Feature) -> list[str]:
    """The original name's signal, statistic and qualifiers."""
    return re.findall("[A-Za-z]+|[0-9]+", feature.original)


def _capitalised(word: str) -> str:
    return word[0].upper() + word[1:]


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
    signal = re.findall("[A-Z][a-z]+", feature.signal)
    words = [feature.domain, *(_DOTTED_WORDS.get(word, word.lower()) for word in signal)]
    if feature.domain == "angle":
        return ".".join(filter(None, [*words, feature.axis, "gravity"]))
    return ".".join([*words, f"{feature.statistic}()", *_parts(feature)[2:]])


OTHER_STYLES: dict[str, Callable[[Feature], str]] = {
    "original": lambda feature: feature.original,
    "camel": _camel,
    "snake": lambda feature: "_".join(_parts(feature)).lower(),
    "dashed": _dashed,
    "dotted": _dotted,
}
