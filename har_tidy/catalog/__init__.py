"""What each feature is: the 561 entries, generated from their grammar."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

PAIR = ["subject", "activity"]  # each pair of these gets one row of averages
KEYS = ("subject", "activity", "split")  # the columns that label a row; all others are features
AXES = ("X", "Y", "Z")
BANDS = (
    *((first, first + 7) for first in range(1, 64, 8)),
    *((first, first + 15) for first in range(1, 64, 16)),
    (1, 24),
    (25, 48),
)


@dataclass(frozen=True)
class Feature:
    """One entry of the catalogue; a ``names=`` function receives these.

    Attributes
    ----------
    original : str
        The name in features.txt; the repeated band names end in their axis.
    number : int or None
        The position in features.txt, from 1. None for a name outside the catalogue, which
        leaves the fields below empty.
    domain : {"time", "frequency", "angle"}
    signal : str
        As the data set abbreviates it, such as ``BodyAccJerkMag``. Empty for the angle
        between gravity and an axis.
    statistic : str
        As the data set spells it, such as ``mean``, ``arCoeff`` or ``bandsEnergy``.
    axis : str
        ``X``, ``Y`` or ``Z``; two of them for a correlation; empty when there is none.
    parameters : tuple of int
        The number of an autoregression coefficient, or the first and last bin of a band.

    Examples
    --------
    >>> import har_tidy as har
    >>> har.variables(names=lambda feature: f"f{feature.number}")["name"][3]
    'f4'
    """

    original: str
    number: int | None = None
    domain: str = ""
    signal: str = ""
    statistic: str = ""
    axis: str = ""
    parameters: tuple[int, ...] = ()

    @property
    def published_name(self) -> str:
        """The name exactly as features.txt has it, where band names repeat."""
        return self.original[:-2] if self.statistic == "bandsEnergy" else self.original


class _Term(NamedTuple):
    """The part of a name that follows the signal."""

    statistic: str
    axis: str = ""
    parameters: tuple[int, ...] = ()


_SIGNALS = {
    "time": (
        *("BodyAcc", "GravityAcc", "BodyAccJerk", "BodyGyro", "BodyGyroJerk"),
        *("BodyAccMag", "GravityAccMag", "BodyAccJerkMag", "BodyGyroMag", "BodyGyroJerkMag"),
    ),
    "frequency": (
        *("BodyAcc", "BodyAccJerk", "BodyGyro"),
        *("BodyAccMag", "BodyAccJerkMag", "BodyGyroMag", "BodyGyroJerkMag"),
    ),
}
_ANGLES = {
    "BodyAcc": "angle(tBodyAccMean,gravity)",
    "BodyAccJerk": "angle(tBodyAccJerkMean),gravityMean)",
    "BodyGyro": "angle(tBodyGyroMean,gravityMean)",
    "BodyGyroJerk": "angle(tBodyGyroJerkMean,gravityMean)",
}


def _terms(domain: str, axes: tuple[str, ...]) -> Iterator[_Term]:
    """The statistics of one signal, in the published order. A magnitude has one, unnamed axis."""
    for statistic in ("mean", "std", "mad", "max", "min", "sma", "energy", "iqr", "entropy"):
        if statistic == "sma":  # it sums over the axes
            yield _Term(statistic)
        else:
            for axis in axes:
                yield _Term(statistic, axis)
    yield from _time_terms(axes) if domain == "time" else _frequency_terms(axes)


def _time_terms(axes: tuple[str, ...]) -> Iterator[_Term]:
    for axis in axes:
        for lag in (1, 2, 3, 4):
            yield _Term("arCoeff", axis, (lag,))
    if axes == AXES:
        for pair in ("XY", "XZ", "YZ"):
            yield _Term("correlation", pair)


def _frequency_terms(axes: tuple[str, ...]) -> Iterator[_Term]:
    for statistic in ("maxInds", "meanFreq"):
        for axis in axes:
            yield _Term(statistic, axis)
    for axis in axes:
        yield _Term("skewness", axis)
        yield _Term("kurtosis", axis)
    if axes == AXES:
        for axis in axes:
            for band in BANDS:
                yield _Term("bandsEnergy", axis, band)


def _original(domain: str, signal: str, term: _Term) -> str:
    """The name in features.txt, with its misprints. A band's name also gets its axis."""
    if domain == "frequency" and signal.endswith("Mag") and signal != "BodyAccMag":
        signal = "Body" + signal
    brackets = "" if term.statistic == "maxInds" else "()"
    stem = f"{domain[0]}{signal}-{term.statistic}{brackets}"
    numbers = [str(number) for number in term.parameters]
    if term.statistic == "bandsEnergy":
        return f"{stem}-{','.join(numbers)}-{term.axis}"
    if term.axis:
        stem += "-"
    return stem + ",".join([*term.axis, *numbers])


def _catalog() -> tuple[Feature, ...]:
    features: list[Feature] = []

    def add(original: str, domain: str, signal: str, term: _Term) -> None:
        features.append(Feature(original, len(features) + 1, domain, signal, *term))

    for domain, signals in _SIGNALS.items():
        for signal in signals:
            axes = ("",) if signal.endswith("Mag") else AXES
            for term in _terms(domain, axes):
                add(_original(domain, signal, term), domain, signal, term)
    for signal, original in _ANGLES.items():
        add(original, "angle", signal, _Term("angle"))
    for axis in AXES:
        add(f"angle({axis},gravityMean)", "angle", "", _Term("angle", axis))
    return tuple(features)


CATALOG = _catalog()
BY_NAME = {feature.original: feature for feature in CATALOG}
