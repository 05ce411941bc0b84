"""Compute the catalogue's 561 features, in physical units, from windows of filtered signals.

Each statistic reduces the last axis, so it takes any number of windows.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from har_tidy.catalog import AXES, BANDS, Feature
from har_tidy.catalog.glossary import UNIT_POWERS, vector_of
from har_tidy.catalog.published import BIN_WIDTH, SAMPLE_RATE, WINDOW
from har_tidy.sensors.signals import Signals, cut_windows
from har_tidy.support.arrays import Floats, Integers

_WINDOWS_PER_BLOCK = 256  # keeps the temporary arrays in the processor's cache
_ROUNDING = 1e-12  # filtering a constant signal leaves rounding errors below this
# The row of a statistic's result that belongs to each axis, or pair of axes.
_ROWS = {"": 0, "X": 0, "Y": 1, "Z": 2, "XY": 0, "XZ": 1, "YZ": 2}
_AR_ORDER = 4
_LEVELS = 256
_FLAT = 1e-12  # a spread below this is rounding, far under any sensor's resolution


@dataclass
class Sample:
    """Axes x windows x values, with the work that several statistics share."""

    values: Floats

    @cached_property
    def ordered(self) -> Floats:
        return np.sort(self.values, axis=-1)

    @cached_property
    def centred(self) -> Floats:
        return self.values - mean(self.values)[..., None]

    @cached_property
    def scores(self) -> Floats:
        """The z-scores: centred and divided by their spread. They are 0 for a flat signal."""
        spread = np.sqrt(energy(self.centred))
        return self.centred * _ratio(np.ones_like(spread), spread, _FLAT)[..., None]


def features_at(starts: Integers, signals: Signals) -> Floats:
    """The features of the windows that start there. Only some are in memory at a time."""
    blocks = np.split(starts, range(_WINDOWS_PER_BLOCK, len(starts), _WINDOWS_PER_BLOCK))
    return np.concatenate([compute_features(cut_windows(signals, block)) for block in blocks])


def compute_features(windows: Signals) -> Floats:
    """A row per window, and a column for each of `windows.features`."""
    body_acc, gravity, body_gyro = windows.each(_without_rounding_noise)
    vectors = {
        "BodyAcc": body_acc[..., :WINDOW],
        "GravityAcc": gravity[..., :WINDOW],
        "BodyAccJerk": np.diff(body_acc),
    }
    if body_gyro is not None:
        vectors["BodyGyro"] = body_gyro[..., :WINDOW]
        vectors["BodyGyroJerk"] = np.diff(body_gyro)

    columns: dict[int | None, Floats] = {}  # by the feature's number
    for (domain, vector, magnitude), features in _by_signal(windows.features).items():
        if domain == "angle":
            values = _angles(features, vectors)
        else:
            signal = vectors[vector]
            if magnitude:
                signal = np.sqrt((signal**2).sum(axis=0, keepdims=True))
            sample = Sample(spectrum(signal) if domain == "frequency" else signal)
            values = _statistics(features, sample, is_jerk="Jerk" in vector)
        for feature, column in zip(features, values, strict=True):
            columns[feature.number] = column
    return np.array([columns[feature.number] for feature in windows.features], np.float64).T


def _by_signal(features: Sequence[Feature]) -> dict[tuple[str, str, bool], list[Feature]]:
    """The features of each domain, vector and magnitude or not. The angles are one group."""
    groups = defaultdict(list)
    for feature in features:
        vector = "" if feature.domain == "angle" else vector_of(feature)
        groups[feature.domain, vector, feature.signal.endswith("Mag")].append(feature)
    return groups


def _statistics(features: list[Feature], sample: Sample, *, is_jerk: bool) -> Iterator[Floats]:
    values = {}
    for name in {feature.statistic for feature in features}:
        values[name] = STATISTICS[name](sample)
        # Entropy needs jerk as a plain difference; only statistics with a unit are per second.
        if is_jerk and name in UNIT_POWERS:
            values[name] = values[name] * SAMPLE_RATE ** UNIT_POWERS[name]
    for feature in features:
        row = values[feature.statistic][_ROWS[feature.axis]]
        if feature.statistic == "bandsEnergy":
            yield row[:, BANDS.index(feature.parameters)]
        elif feature.statistic == "arCoeff":
            yield row[:, feature.parameters[0] - 1]
        else:
            yield row


def _angles(features: list[Feature], vectors: dict[str, Floats]) -> Iterator[Floats]:
    directions = {name: mean(vector).T for name, vector in vectors.items()}
    directions.update(zip(AXES, np.eye(3), strict=True))
    for feature in features:
        yield angle(directions[feature.axis or feature.signal], directions["GravityAcc"])


def _without_rounding_noise(x: Floats) -> Floats:
    """Make flat windows exactly flat, so that no statistic describes the last bits."""
    flat = np.ptp(x, axis=-1) < _ROUNDING
    return np.where(flat[..., None], x[..., :1].round(11), x) if flat.any() else x


def _ratio(top: Floats, bottom: Floats, least: float = 0.0) -> Floats:
    """Zero where the ratio is undefined, as for a flat signal."""
    result: Floats = np.divide(top, bottom, out=np.zeros_like(top), where=bottom > least)
    return result


def _dot(one: Floats, other: Floats) -> Floats:
    """``(one * other).sum(axis=-1)``, as a matrix product, which needs no temporary array."""
    return (one[..., None, :] @ other[..., None])[..., 0, 0]


def _mean_product(one: Floats, other: Floats) -> Floats:
    return np.asarray(_dot(one, other) / one.shape[-1])


def mean(x: Floats) -> Floats:
    """As a product, which on short rows is faster than a sum."""
    return _mean_product(x, np.ones(x.shape[-1]))


def energy(x: Floats) -> Floats:
    return _mean_product(x, x)


def std(centred: Floats) -> Floats:
    return np.asarray(np.sqrt(_dot(centred, centred) / (centred.shape[-1] - 1)))


def iqr(ordered: Floats) -> Floats:
    """By Hazen's method, a quartile of 4k values lies midway between two of them."""
    k = ordered.shape[-1] // 4
    return (
        ordered[..., 3 * k - 1] + ordered[..., 3 * k] - ordered[..., k - 1] - ordered[..., k]
    ) / 2


def entropy(ordered: Floats) -> Floats:
    """In sorted values each level is one run, so the runs' lengths are the histogram."""
    size = ordered.shape[-1]
    levels = (ordered.clip(0, 1) * (_LEVELS - 1) + 0.5).astype(np.uint8).ravel()
    begins_run = np.ones(len(levels), bool)
    begins_run[1:] = levels[1:] != levels[:-1]
    begins_run[::size] = True
    starts = np.flatnonzero(begins_run)
    shares = np.arange(1, size + 1) / size
    bits = (shares * np.log2(1 / shares))[np.diff(starts, append=len(levels)) - 1]
    return np.bincount(starts // size, bits).astype(np.float64).reshape(ordered.shape[:-1])


def burg(x: Floats) -> Floats:
    """a1 to a4 of 1 + a1/z + ... + a4/z^4, along a new last axis. The mean is not removed."""
    coefficients = np.zeros((*x.shape[:-1], 0))
    forward, backward = x, x
    for order in range(1, _AR_ORDER + 1):
        forward, backward = forward[..., 1:], backward[..., :-1]
        power = _dot(forward, forward) + _dot(backward, backward)
        reflection = _ratio(-2 * _dot(forward, backward), power)[..., None]
        updated = coefficients + reflection * coefficients[..., ::-1]
        coefficients = np.concatenate([updated, reflection], axis=-1)
        if order < _AR_ORDER:
            forward, backward = forward + reflection * backward, backward + reflection * forward
    return coefficients


def correlation(scores: Floats) -> Floats:
    """XY, XZ and YZ, for three axes along the first dimension."""
    return np.stack([_mean_product(one, other) for one, other in combinations(scores, 2)])


def mean_frequency(amplitudes: Floats) -> Floats:
    hertz = BIN_WIDTH * np.arange(1.0, amplitudes.shape[-1] + 1)
    return _ratio(_dot(amplitudes, hertz), amplitudes.sum(axis=-1))


def band_energies(amplitudes: Floats) -> Floats:
    return np.stack([energy(amplitudes[..., first - 1 : last]) for first, last in BANDS], axis=-1)


def angle(one: Floats, other: Floats) -> Floats:
    """Between vectors along the last axis; a right angle when either has no length."""
    cosine = _ratio(_dot(one, other), np.sqrt(_dot(one, one) * _dot(other, other)))
    return np.asarray(np.arccos(cosine.clip(-1, 1)))


def spectrum(x: Floats) -> Floats:
    """The amplitudes of bins 1 to n/2: no constant term and no taper."""
    return np.asarray(np.abs(np.fft.rfft(x)[..., 1:]) / (x.shape[-1] // 2))


STATISTICS: dict[str, Callable[[Sample], Floats]] = {
    "mean": lambda x: mean(x.values),
    "std": lambda x: std(x.centred),
    "mad": lambda x: mean(np.abs(x.centred)),
    "max": lambda x: x.ordered[..., -1],
    "min": lambda x: x.ordered[..., 0],
    "sma": lambda x: mean(np.abs(x.values)).sum(axis=0, keepdims=True),
    "energy": lambda x: energy(x.values),
    "iqr": lambda x: iqr(x.ordered),
    "entropy": lambda x: entropy(x.ordered),
    "arCoeff": lambda x: burg(x.values),
    "correlation": lambda x: correlation(x.scores),
    "maxInds": lambda x: x.values.argmax(axis=-1) + 1.0,
    "meanFreq": lambda x: mean_frequency(x.values),
    "skewness": lambda x: _mean_product(x.scores**2, x.scores),
    "kurtosis": lambda x: energy(x.scores**2),
    "bandsEnergy": lambda x: band_energies(x.values),
}
