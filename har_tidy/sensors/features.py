"""Compute the catalogue's 561 features, in physical units, from windows of filtered signals."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from har_tidy.catalog import AXES, BANDS, CATALOG, Feature
from har_tidy.catalog.glossary import UNIT_POWERS, vector_of
from har_tidy.catalog.published import CHANNELS, SAMPLE_RATE, WINDOW
from har_tidy.sensors.statistics import STATISTICS, Sample, angle, mean, spectrum
from har_tidy.support.arrays import Floats

WITHOUT_GYROSCOPE = tuple(feature for feature in CATALOG if "Gyro" not in feature.signal)

_WINDOWS_PER_BLOCK = 256  # keeps the temporary arrays in the processor's cache
_ROUNDING = 1e-12  # filtering a constant signal leaves rounding errors below this
# The row of a statistic's result that belongs to each axis, or pair of axes.
_ROWS = {"": 0, "X": 0, "Y": 1, "Z": 2, "XY": 0, "XZ": 1, "YZ": 2}


class Signals(NamedTuple):
    """Filtered signals, axes first and samples last. A window has a 129th sample, for its jerk."""

    body_acc: Floats
    gravity: Floats
    body_gyro: Floats | None  # None for a recording without a gyroscope

    @property
    def features(self) -> Sequence[Feature]:
        """The features that these signals give: all 561, or 348 without a gyroscope."""
        return WITHOUT_GYROSCOPE if self.body_gyro is None else CATALOG

    def each(self, change: Callable[[Floats], Floats]) -> "Signals":
        """The signals after the same change to each of them."""
        body_gyro = None if self.body_gyro is None else change(self.body_gyro)
        return Signals(change(self.body_acc), change(self.gravity), body_gyro)

    def channels(self) -> dict[str, Floats]:
        """The windows as the nine Inertial Signals, or the first six without a gyroscope."""
        signals = [*(self.body_acc + self.gravity), *self.body_acc]
        if self.body_gyro is not None:
            signals += list(self.body_gyro)
        return {name: signal[:, :WINDOW] for name, signal in zip(CHANNELS, signals, strict=False)}


def compute_features(windows: Signals) -> Floats:
    """A row per window, and a column for each of `windows.features`."""
    blocks = []
    for start in range(0, windows.gravity.shape[1], _WINDOWS_PER_BLOCK):
        blocks.append(_compute_block(_block_at(start, windows)))
    return np.concatenate(blocks)


def _block_at(start: int, windows: Signals) -> Signals:
    return windows.each(lambda signal: signal[:, start : start + _WINDOWS_PER_BLOCK])


def _compute_block(windows: Signals) -> Floats:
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
