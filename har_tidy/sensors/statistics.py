"""The data set's statistics. Each reduces the last axis, so it takes any number of windows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from har_tidy.catalog import BANDS
from har_tidy.catalog.published import BIN_WIDTH
from har_tidy.support.arrays import Floats

_AR_ORDER = 4
_LEVELS = 256
_FLAT = 1e-12  # a spread below this is rounding, far under any sensor's resolution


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
