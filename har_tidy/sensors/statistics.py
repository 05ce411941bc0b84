"""The data set's statistics. Each reduces the last axis, so it takes any number of windows."""

from collections.abc import Callable
from functools import partial

import numpy as np

from har_tidy.catalog import BANDS
from har_tidy.glossary import BIN_WIDTH
from har_tidy.reading.fixed_width import Floats

_AR_ORDER = 4
_LEVELS = 256
_FLAT = 1e-12  # a spread below this is rounding, far under any sensor's resolution


def _ratio(top: Floats, bottom: Floats, least: float = 0.0) -> Floats:
    """Zero where the ratio is undefined, as for a flat signal."""
    result: Floats = np.divide(top, bottom, out=np.zeros_like(top), where=bottom > least)
    return result


def _dot(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i->...", one, other))


def _mean_product(one: Floats, other: Floats) -> Floats:
    return np.asarray(_dot(one, other) / one.shape[-1])


def _centred(x: Floats) -> Floats:
    return np.asarray(x - x.mean(axis=-1, keepdims=True))


def _standardised(x: Floats) -> Floats:
    centred = _centred(x)
    spread = np.sqrt(energy(centred))
    return centred * _ratio(np.ones_like(spread), spread, _FLAT)[..., None]


def energy(x: Floats) -> Floats:
    return _mean_product(x, x)


def iqr(x: Floats) -> Floats:
    """By Hazen's method, a quartile of 4k values lies midway between two of them."""
    ordered, k = np.sort(x, axis=-1), x.shape[-1] // 4
    return (
        ordered[..., 3 * k - 1] + ordered[..., 3 * k] - ordered[..., k - 1] - ordered[..., k]
    ) / 2


def entropy(x: Floats) -> Floats:
    size = x.shape[-1]
    levels = (x.clip(0, 1) * (_LEVELS - 1) + 0.5).astype(np.intp).reshape(-1, size)
    levels += _LEVELS * np.arange(len(levels))[:, None]  # a histogram of its own for each row
    counts = np.bincount(levels.ravel(), minlength=_LEVELS * len(levels))
    # The mean surprise of the samples, which is the entropy of their levels.
    surprise = np.log2(size / np.arange(1, size + 1))
    return np.asarray(surprise[counts[levels] - 1].mean(axis=-1).reshape(x.shape[:-1]))


def burg(x: Floats) -> Floats:
    """a1 to a4 of 1 + a1/z + ... + a4/z^4, along a new last axis. The mean is not removed."""
    coefficients = np.zeros((*x.shape[:-1], 0))
    forward, backward = x, x
    for _ in range(_AR_ORDER):
        forward, backward = forward[..., 1:], backward[..., :-1]
        power = _dot(forward, forward) + _dot(backward, backward)
        reflection = _ratio(-2 * _dot(forward, backward), power)[..., None]
        forward, backward = forward + reflection * backward, backward + reflection * forward
        updated = coefficients + reflection * coefficients[..., ::-1]
        coefficients = np.concatenate([updated, reflection], axis=-1)
    return coefficients


def correlation(x: Floats) -> Floats:
    """XY, XZ and YZ, for three axes along the first dimension."""
    scores = _standardised(x)
    return _mean_product(scores[[0, 0, 1]], scores[[1, 2, 2]])


def moment(x: Floats, order: int) -> Floats:
    scores = _standardised(x)
    squares = scores * scores
    return _mean_product(squares, scores if order == 3 else squares)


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


# Each takes axes x windows x values.
STATISTICS: dict[str, Callable[[Floats], Floats]] = {
    "mean": lambda x: x.mean(axis=-1),
    "std": lambda x: x.std(axis=-1, ddof=1),
    "mad": lambda x: np.abs(_centred(x)).mean(axis=-1),
    "max": lambda x: x.max(axis=-1),
    "min": lambda x: x.min(axis=-1),
    "sma": lambda x: np.abs(x).mean(axis=-1).sum(axis=0, keepdims=True),
    "energy": energy,
    "iqr": iqr,
    "entropy": entropy,
    "arCoeff": burg,
    "correlation": correlation,
    "maxInds": lambda x: x.argmax(axis=-1) + 1.0,
    "meanFreq": mean_frequency,
    "skewness": partial(moment, order=3),
    "kurtosis": partial(moment, order=4),
    "bandsEnergy": band_energies,
}
