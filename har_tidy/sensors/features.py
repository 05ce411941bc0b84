"""Compute the catalogue's 561 features, in physical units, from windows of filtered signals."""

from functools import cache
from typing import NamedTuple

import numpy as np

from har_tidy.catalog import AXES, BANDS, CATALOG, Feature
from har_tidy.glossary import SAMPLE_RATE, UNIT_POWERS, WINDOW, vector_of
from har_tidy.reading.fixed_width import Floats
from har_tidy.sensors.statistics import STATISTICS, angle, spectrum

_WINDOWS_PER_BLOCK = 256  # keeps the temporary arrays in the processor's cache
_ROUNDING = 1e-12  # what the filters leave of a constant
_ROWS = {"": 0, "X": 0, "Y": 1, "Z": 2, "XY": 0, "XZ": 1, "YZ": 2}


class Signals(NamedTuple):
    """Filtered signals, axes first and samples last. A window has a 129th sample, for its jerk."""

    body_acc: Floats
    gravity: Floats
    body_gyro: Floats

    def channels(self) -> Floats:
        """The windows as the nine Inertial Signals."""
        nine = [self.body_acc + self.gravity, self.body_acc, self.body_gyro]
        return np.concatenate(nine)[..., :WINDOW]


def compute_features(windows: Signals) -> Floats:
    """A row per window and a column per feature."""
    starts = range(0, windows.gravity.shape[1], _WINDOWS_PER_BLOCK)
    blocks = (Signals(*(x[:, at : at + _WINDOWS_PER_BLOCK] for x in windows)) for at in starts)
    return np.concatenate([_compute_block(block) for block in blocks])


def _compute_block(windows: Signals) -> Floats:
    body_acc, gravity, body_gyro = map(_without_rounding_noise, windows)
    vectors = {
        "BodyAcc": body_acc[..., :WINDOW],
        "GravityAcc": gravity[..., :WINDOW],
        "BodyAccJerk": np.diff(body_acc),
        "BodyGyro": body_gyro[..., :WINDOW],
        "BodyGyroJerk": np.diff(body_gyro),
    }
    mean_gravity = vectors["GravityAcc"].mean(axis=-1).T

    @cache
    def signal(vector: str, magnitude: bool, domain: str) -> Floats:
        if domain == "frequency":
            return spectrum(signal(vector, magnitude, "time"))
        return np.linalg.norm(vectors[vector], axis=0)[None] if magnitude else vectors[vector]

    @cache
    def statistic(name: str, vector: str, magnitude: bool, domain: str) -> Floats:
        # Entropy needs jerk as a plain difference; only statistics with a unit are per second.
        per_second = SAMPLE_RATE ** UNIT_POWERS.get(name, 0) if "Jerk" in vector else 1
        return STATISTICS[name](signal(vector, magnitude, domain)) * per_second

    def column(feature: Feature) -> Floats:
        if feature.domain == "angle":
            if feature.axis:
                return angle(np.eye(3)[AXES.index(feature.axis)], mean_gravity)
            return angle(vectors[feature.signal].mean(axis=-1).T, mean_gravity)
        magnitude = feature.signal.endswith("Mag")
        values = statistic(feature.statistic, vector_of(feature), magnitude, feature.domain)
        row: Floats = values[_ROWS[feature.axis]]
        if feature.statistic == "bandsEnergy":
            return row[:, BANDS.index(feature.parameters)]
        return row[:, feature.parameters[0] - 1] if feature.parameters else row

    result = np.stack([column(feature) for feature in CATALOG], axis=1)
    signal.cache_clear()  # it refers to itself, so its arrays would wait for the collector
    return result


def _without_rounding_noise(x: Floats) -> Floats:
    """Make flat windows exactly flat, so that no statistic describes the last bits."""
    flat = np.ptp(x, axis=-1) < _ROUNDING
    return np.where(flat[..., None], x[..., :1].round(11), x) if flat.any() else x
