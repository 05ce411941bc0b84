"""Work out from the words of a column's name which features it claims to be.

A name only rules out what it contradicts, so a vague name claims many features. `check` compares
that claim with the column's values. The steps have no values to compare with, and so they go by
`plain_meanings`, which asks more of a name.
"""

import difflib
import re
from dataclasses import dataclass
from functools import cache, lru_cache

from har_tidy.catalog import AXES, CATALOG, Feature
from har_tidy.tables.spellings import features_spelled, squash

_SPELLINGS = {
    "time": "t time temporal",
    "fourier": "f fft fourier spectrum spectral",
    "frequency": "freq frq frequency frequencies",
    "body": "body bdy",
    "gravity": "gravity grav gravitational",
    "acc": "acc accl accel acceleration accelerations accelerometer accelerator",
    "gyro": "gyro gyr gyroscope gyroscopic gyrometer gyration angular rotation rotational",
    "jerk": "jerk jrk derivative",
    "magnitude": "mag magn magnitude magnitudes norm euclidean",
    "mean": "mean means avg ave average averaged averages",
    "weighted": "weighted",
    "standard": "standard stand st",
    "std": "std sd stdev stdv dev deviation deviations sigma",
    "mad": "mad absolute",
    "max": "max maximum",
    "min": "min minimum",
    "sma": "sma area",
    "energy": "energy",
    "iqr": "iqr interquartile",
    "entropy": "entropy",
    "arCoeff": "ar autoregression autoregressive",
    "correlation": "correlation corr",
    "maxInds": "inds index peak",
    "skewness": "skewness skew",
    "kurtosis": "kurtosis",
    "bandsEnergy": "band bands",
    "angle": "angle",
    "X": "x",
    "Y": "y",
    "Z": "z",
    "": "of the in on to for and along from by with axis axial dir direction domain signal signals "
    "value linear velocity speed sensor coeff coefficient bin range fast transform component "
    "normalized normalised measurement between coordinate coord variable feature measure measured "
    "dimension plane phone smartphone reading data per each across over all subject activity "
    "grouped estimated calculated standardized standardised summary summarized summarised "
    "aggregate aggregated agg motion vector rate force series filtered duplicated lin vel",
}
_MEANINGS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_LONG_WORDS = sorted((w for w in _MEANINGS if len(w) > 3 or w in ("std", "acc")), key=len)[::-1]
# The first one present wins: "band energy" is not energy, nor "mean absolute deviation" std.
_STATISTICS = (
    *("bandsEnergy", "arCoeff", "correlation", "skewness", "kurtosis", "entropy", "iqr", "sma"),
    *("mad", "std", "energy", "maxInds", "max", "min"),
)


_STATISTIC_WORDS = {*_STATISTICS, "mean", "weighted"}
_STATISTICS_OF_TWO_WORDS = ({"bandsEnergy", "energy"}, {"max", "maxInds"}, {"mad", "std"})
_SIGNAL_WORDS = {"body", "gravity", "acc", "gyro"}
_ANGULAR = re.compile(r"(?i)ang(?=[\W_]*(acc|vel|speed|rate|jerk))")  # alone, it may be "angle"
_UNIT = re.compile(r"(?i)[(\[]\s*(g|m|rads?|radians?|hz)(\s*/\s*s(ec)?)?\s*\^?[23²³]?\s*[)\]]")


@dataclass(frozen=True)
class Claim:
    features: frozenset[Feature]  # all that the name could stand for; none if it names none
    is_firm: bool = False  # every word was understood, and a statistic is among them

    @property
    def is_specific(self) -> bool:
        """Whether it is firm, and leaves at most the axis open."""
        return self.is_firm and 0 < len(self.features) <= 3


@lru_cache(maxsize=4096)
def claim_of(name: str) -> Claim:
    if exact := features_spelled(name):
        return Claim(frozenset(exact), is_firm=True)
    words, understood = _meanings(name)
    if not {*_SIGNAL_WORDS, "angle"} & set(words):
        return Claim(frozenset())

    domains, statistics = _domains_and_statistics(words, understood)
    axis = "".join(word for word in words if word in ("X", "Y", "Z"))
    parts = _signal_parts(set(words), understood, axis)
    if parts.get("Mag") and axis:  # says both, so settles neither
        del parts["Mag"]
        axis = ""
    digits = "".join(re.findall("[0-9]", name))
    fitting = []
    for feature in CATALOG:
        if feature.domain not in domains or (statistics and feature.statistic not in statistics):
            continue
        has_the_axis = axis in ("", "XYZ") or feature.axis == axis
        has_the_signal = all((part in feature.signal) == has for part, has in parts.items())
        has_the_numbers = not digits or "".join(map(str, feature.parameters)) in digits
        if has_the_axis and has_the_signal and has_the_numbers:
            fitting.append(feature)
    if "angle" not in words and _ends_like_an_angle(words):
        fitting += claim_of(f"angle {name}").features
    return Claim(frozenset(fitting), is_firm=understood and bool(statistics))


def _ends_like_an_angle(words: list[str]) -> bool:
    """As ``(X,gravityMean)`` does. It may be an angle that has lost its first word."""
    if words[-1] == "mean":
        words = words[:-1]
    return len(words) > 1 and words[-1] == "gravity" and words[-2] in (*AXES, "mean")


def plain_meanings(name: str) -> list[Feature]:
    """The features that a name can mean if each of its words and numbers is taken seriously.

    There are none if a word is not understood, or if the name has more to say than a feature's
    name does. For example, ``tBodyAcc-mean()-X_std`` is a statistic of a feature, not a feature.
    """
    if exact := features_spelled(name):
        return exact
    claim = claim_of(name)
    words, _ = _meanings(name)
    if not claim.is_firm or _has_a_further_statistic(words) or _goes_on_after_its_end(words):
        return []
    fitting = [feature for feature in claim.features if _fits_to_the_letter(feature, name, words)]
    return sorted(fitting, key=lambda feature: feature.number or 0)


def _fits_to_the_letter(feature: Feature, name: str, words: list[str]) -> bool:
    """The points on which `claim_of` gives a name the benefit of the doubt."""
    letters = squash(_UNIT.sub("", name))
    if "".join(re.findall("[0-9]", letters)) != "".join(map(str, feature.parameters)):
        return False
    if re.search("ang(ular)?acc", letters) and "gyro" in words and "Jerk" not in feature.signal:
        return False
    if feature.statistic == "sma":  # "signal magnitude area" has a magnitude of its own
        return ("Mag" in feature.signal) == (words.count("magnitude") > letters.count("area"))
    if feature.statistic in ("mean", "std"):  # these two words belong to other statistics
        return not re.search("range|bin", letters)
    return feature.statistic != "max" or "maxInds" not in words


def _goes_on_after_its_end(words: list[str]) -> bool:
    """Whether a signal or a statistic follows the statistic and the axis, as in mean_x_jerk."""
    for index, word in enumerate(words):
        if word in AXES and _STATISTIC_WORDS.intersection(words[:index]):
            is_whole = bool(_SIGNAL_WORDS.intersection(words[:index])) and "angle" not in words
            has_its_statistic = words[index - 1] in {*_STATISTIC_WORDS, "frequency"}
            rest = set(words[index:]) - {*AXES, "mean", "time", "fourier", "frequency"}
            return is_whole and has_its_statistic and bool(rest)
    return False


def _has_a_further_statistic(words: list[str]) -> bool:
    """Whether a statistic is named besides the feature's own. A mean is only the averaging.

    A feature's own statistic is the first one after its signal, or else the last one before it.
    """
    if "angle" in words:
        return bool(set(words) & set(_STATISTICS))
    signal = next(index for index, word in enumerate(words) if word in _SIGNAL_WORDS)
    before = [word for word in words[:signal] if word in _STATISTIC_WORDS]
    after = [word for word in words[signal:] if word in _STATISTIC_WORDS]
    named = {*before, *after} - {"mean", "weighted"}
    if len(named) > 1:
        return named not in _STATISTICS_OF_TWO_WORDS
    own = after[0] if after else before[-1]
    return bool(named) and own not in named


@lru_cache(maxsize=4096)
def features_contained_in(name: str) -> frozenset[Feature]:
    """The features whose published names a garbled name still contains, letter by letter.

    A search and replace mostly adds letters, as when every ``t`` becomes ``time``. Only the longest
    names count, since tBodyAccJerk also contains tBodyAcc.
    """
    letters = squash(name)
    lengths = {
        feature: len(spelling)
        for feature, spelling in _plain_spellings().items()
        if _is_scattered_in(spelling, letters)
    }
    longest = max(lengths.values(), default=0)
    return frozenset(feature for feature, length in lengths.items() if length == longest)


@cache
def _plain_spellings() -> dict[Feature, str]:
    return {f: squash(f.published_name.replace("BodyBody", "Body")) for f in CATALOG}


def _is_scattered_in(word: str, letters: str) -> bool:
    position = -1
    for letter in word:
        position = letters.find(letter, position + 1)
        if position < 0:
            return False
    return True


def _domains_and_statistics(words: list[str], understood: bool) -> tuple[set[str], set[str]]:
    if "angle" in words:
        return {"angle"}, {"angle"}
    markers = [word for word in words if word in ("time", "fourier", "frequency")]
    domains = {"time" if word == "time" else "frequency" for word in markers} or {
        "time",
        "frequency",
    }
    if named := [statistic for statistic in _STATISTICS if statistic in words]:
        return domains, set(named if named[0] in ("energy", "maxInds") else named[:1])
    # "Mean" may be only the averaging, with the statistic in a word that is not understood.
    if not understood or not {"mean", "weighted"} & set(words):
        return domains, set()
    if "standard" in words:
        return domains, {"mean", "std"}
    mean_then_frequency = "mean frequency" in " ".join(words[1:])
    if mean_then_frequency and len(markers) > 1:
        return domains, {"meanFreq"}
    if (
        mean_then_frequency
        or "weighted" in words
        or ("frequency" in markers and len(markers) > 1)
        or words[:2] == ["mean", "frequency"]
    ):
        return domains, {"mean", "meanFreq"}
    return domains, {"mean"}


def _signal_parts(words: set[str], understood: bool, axis: str) -> dict[str, bool]:
    """Which parts the signal's abbreviation must have, or must lack."""
    parts = {}
    if "angle" not in words and ("gravity" in words) != ("body" in words):
        parts["Gravity"] = "gravity" in words
    if "angle" in words and words & {"body", "acc", "gyro"} and not axis:
        parts["Body"] = True
    if words & {"acc", "gyro"} and not ("angle" in words and axis):
        parts["Gyro"] = "gyro" in words
    # "Angular acceleration" is a fair name for the gyroscope's jerk.
    if "jerk" in words or (understood and not {"acc", "gyro"} <= words):
        parts["Jerk"] = "jerk" in words
    if "magnitude" in words and "sma" not in words:
        parts["Mag"] = True
    return parts


@lru_cache(maxsize=4096)
def _meanings(name: str) -> tuple[list[str], bool]:
    """The meaning of each word, and whether all of them were understood."""
    name = re.sub(r"(?i)\bno[nt]?[ _.-]?(jerk|mag[a-z]*)", "", _UNIT.sub("", name))
    name = _ANGULAR.sub("angular", name)
    # Replacing Mag with Magnitude twice gives Magnitudenitude.
    name = re.sub(r"([a-z]{3,})\1", r"\1", name)
    words: list[str] = []
    understood = is_exact = True
    for chunk in re.findall(r"[^\W\d_]+", name):
        # Camel case splits a word such as StDev wrongly, so the whole chunk is tried first.
        pieces = [chunk] if _segments(chunk.lower()) else re.split("(?<=[a-z])(?=[A-Z])", chunk)
        for piece in map(str.lower, pieces):
            found = _segments(piece) or _near_miss(piece, 0.8 if len(piece) > 7 else 0.85)
            understood &= bool(found)
            is_exact &= bool(_segments(piece))
            words += found or re.findall("|".join(_LONG_WORDS), piece)
    if not is_exact and _segments(squash(name)):  # a stray mark broke a word, as in Gravit_Y
        words, understood = list(_segments(squash(name))), True
    return [_MEANINGS[word] for word in words if _MEANINGS[word]], understood


@cache
def _segments(text: str) -> tuple[str, ...]:
    """The fewest known words that make up the text; none if that cannot be done."""
    best: dict[int, tuple[str, ...]] = {0: ()}
    for end in range(1, len(text) + 1):
        ways = [
            (*best[start], text[start:end])
            for start in range(max(0, end - len(_LONG_WORDS[0])), end)
            if start in best and text[start:end] in _MEANINGS
        ]
        if ways:
            best[end] = min(ways, key=len)
    return _with_slips_mended(list(best.get(len(text), ())))


def _with_slips_mended(words: list[str]) -> tuple[str, ...]:
    """A near miss of one long word beats a split into short ones: standart is not stand, ar, t."""
    for length in (4, 3, 2):
        for start in range(len(words) - length + 1):
            run = words[start : start + length]
            near = _near_miss("".join(run), 0.87) if min(map(len, run)) <= 2 else ()
            if near and len(near[0]) > max(map(len, run)) + 2:  # stdevx is no slip for stdev
                return _with_slips_mended([*words[:start], *near, *words[start + length :]])
    return tuple(words)


@cache
def _near_miss(text: str, likeness: float) -> tuple[str, ...]:
    return tuple(difflib.get_close_matches(text, _LONG_WORDS, 1, likeness))
