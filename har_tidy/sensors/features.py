"""Compute the catalogue's 561 features, in physical units, from windows of filtered signals."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from har_tidy.catalog import AXES, BANDS, Feature
from har_tidy.catalog.glossary import UNIT_POWERS, vector_of
from har_tidy.catalog.published import SAMPLE_RATE, WINDOW
from har_tidy.sensors.signals import Signals, cut_windows
from har_tidy.sensors.statistics import STATISTICS, Sample, angle, mean, spectrum
from har_tidy.support.arrays import Floats, Integers

_WINDOWS_PER_BLOCK = 256  # keeps the temporary arrays in the processor's cache
_ROUNDING = 1e-12  # filtering a constant signal leaves rounding errors below this
# The row of a statistic's result that belongs to each axis, or pair of axes.
_ROWS = {"": 0, "X": 0, "Y": 1, "Z": 2, "XY": 0, "XZ": 1, "YZ": 2}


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
