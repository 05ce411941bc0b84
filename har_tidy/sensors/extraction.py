"""The features of samples that are given as arrays, and the checks of their form and units."""

import logging
import math
import re
from collections.abc import Sequence
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from har_tidy.catalog import Feature
from har_tidy.catalog.bounds import normalize
from har_tidy.catalog.published import SAMPLE_RATE, STANDARD_GRAVITY, STEP, WINDOW
from har_tidy.errors import HarTidyError
from har_tidy.options import Names, validate
from har_tidy.reading.scale import record_of
from har_tidy.renamer import names_of
from har_tidy.sensors.features import features_at
from har_tidy.sensors.signals import (
    LOWEST_RATE,
    SETTLED,
    filter_recording,
    resample,
    samples_between,
)
from har_tidy.support.arrays import Floats, Integers

log = logging.getLogger(__name__)
_MOST_G = 4  # as a median over a whole recording, which little but a sprint exceeds
_MOST_RADIANS = 40  # per second; most phones' gyroscopes stop at 35
# Where a heading may name its axis, as in acc_x, "Z (g)", "accel z-axis", accelZAxis and xAcc.
_AXIS_IN_HEADING = (
    r"(?i)([xyz])$",
    r"(?i)([xyz])\s*[(\[].*[)\]]\s*$",
    r"(?i)(?<![a-z])([xyz])(?![a-z])",
    r"(?<![A-Z])([XYZ])(?![a-z])",
    r"(?i)^([xyz])",
)


def extract_features(
    acceleration: ArrayLike,
    angular_velocity: ArrayLike | None = None,
    *,
    starts: ArrayLike | None = None,
    names: Names = "descriptive",
    units: str = "normalized",
    rate: float = SAMPLE_RATE,
    steady_start: bool = False,
) -> pd.DataFrame:
    """Compute the data set's features for samples of your own. Needs SciPy.

    For a file that a phone app exported, use `read_recording` instead.

    Parameters
    ----------
    acceleration, angular_velocity : n x 3 array or DataFrame
        X, Y and Z, evenly spaced in time, in g (gravity included) and in rad/s. Columns whose
        headings name their axis, such as ``acc_x`` or ``Z (g)``, may come in any order.
        Without the angular velocity, there are 348 features instead of 561.
    starts : list of int, optional
        The first sample of each window, counted from 0 at 50 Hz whatever the `rate`. A window
        takes 128 samples, and one more for its jerk. By default they start at 250, once the
        filters have settled, and step by 64. An earlier start gets a warning.
    names : {"descriptive", "original", "camel", "snake", "dashed", "dotted"} or function
        The style of the headings: ``time_body_acceleration_std_x`` by default, or the study's
        ``tBodyAcc-std()-X`` with "original". A function gets a `Feature` and returns its name.
    units : {"normalized", "physical"}
        The published data set's scale, on which its own values lie in [-1, 1] and yours are
        not clipped, or g, rad/s and the like.
    rate : float
        Samples per second, 40 or more. Any rate but 50 is resampled to 50.
    steady_start : bool
        Start the filters as if the recording had long been going on as it begins, so that windows
        can start at sample 0. Use it for short clips. The study started its filters from zero.

    Returns
    -------
    DataFrame
        A row per window, indexed by its first sample. For a flat signal, the correlation,
        skewness, kurtosis and mean frequency are 0 in physical units, and the peak bin is 1.

    Examples
    --------
    >>> import har_tidy as har
    >>> import numpy as np
    >>> upright, still = np.tile([1.0, 0, 0], (500, 1)), np.zeros((500, 3))
    >>> features = har.extract_features(upright, still, units="physical")
    >>> features.shape, features.index.tolist()
    ((2, 561), [250, 314])
    >>> har.extract_features(upright[:129], steady_start=True).shape
    (1, 348)
    """
    validate(names=names, units=units)
    acc, gyro, warnings = checked_samples(acceleration, angular_velocity, rate)
    settled = 0 if steady_start else SETTLED
    first_samples = _starts(starts, len(acc), settled)
    if first_samples.min() < settled:
        warnings.append(
            f"A window begins at sample {first_samples.min()}, before the filters have settled at "
            f"sample {SETTLED}, which distorts its gravity and body acceleration. They start from "
            "zero, as the study's did. For a short clip, pass steady_start=True."
        )
    for warning in warnings:
        log.warning("%s", warning)
    signals = filter_recording(acc, gyro, steady=steady_start)
    values = features_at(first_samples, signals)
    return feature_table(values, signals.features, first_samples, names, units)


def feature_table(
    physical: Floats,
    features: Sequence[Feature],
    first_samples: Integers,
    names: Names,
    units: str,
) -> pd.DataFrame:
    table = pd.DataFrame(
        normalize(physical, features) if units == "normalized" else physical,
        pd.Index(first_samples, name="first_sample"),
        names_of(features, names),
        copy=False,
    )
    standard = table.set_axis([feature.original for feature in features], axis="columns")
    table.attrs = record_of(standard, units) | {"origin": "extracted"}
    return table


def _starts(starts: ArrayLike | None, length: int, settled: int) -> Integers:
    last = length - WINDOW - 1
    if starts is None:
        if last < settled:
            raise HarTidyError(
                f"The recording is too short: at {SAMPLE_RATE} Hz, it has {length} samples and "
                f"needs {settled + WINDOW + 1}, as the first {settled} are left for the filters to "
                "settle. To use those too, pass steady_start=True."
            )
        return np.arange(settled, last + 1, STEP)
    given = np.atleast_1d(starts)
    if (
        given.ndim != 1
        or not given.size
        or given.dtype.kind not in "iuf"
        or (given != given.round()).any()
    ):
        raise HarTidyError("starts must be a list of one or more whole sample numbers.")
    outside = (given < 0) | (given > last)
    if outside.any():
        start = given[outside][0]
        raise HarTidyError(
            f"The start {start} is out of range: expected 0 to {last}, as a window takes "
            f"{WINDOW + 1} of the recording's {length:,} samples."
        )
    return given.astype(np.int64)


def checked_samples(
    acceleration: ArrayLike, angular_velocity: ArrayLike | None, rate: float = SAMPLE_RATE
) -> tuple[Floats, Floats | None, list[str]]:
    """Both as n x 3 at 50 Hz, and the warnings about them."""
    _check_rate(rate)
    acc = _samples(acceleration, "acceleration")
    gyro = None if angular_velocity is None else _samples(angular_velocity, "angular velocity")
    if gyro is not None and len(acc) != len(gyro):
        raise HarTidyError(
            f"The acceleration has {len(acc):,} samples but the angular velocity has "
            f"{len(gyro):,}. Resample both to the same clock."
        )
    length = max(0, samples_between(0, (len(acc) - 1) / rate))
    if length <= WINDOW:
        raise HarTidyError(
            f"The recording is too short: at {SAMPLE_RATE} Hz, it has {length} samples and needs "
            f"{WINDOW + 1} for one window."
        )

    acc = _at_50_hz(acc, rate)
    gyro = None if gyro is None else _at_50_hz(gyro, rate)
    _refuse_other_unit(acc)
    warnings = []
    # Nothing but zeros is no mistake, but a stand-in for an accelerometer.
    if acc.any() and (doubt := doubt_about_gravity(acc)):
        warnings.append(f"{doubt} Is it in g, and does it include gravity?")
    if gyro is not None and (doubt := doubt_about_radians(gyro)):
        warnings.append(doubt)
    return acc, gyro, warnings


def gravity_in(acceleration: Floats) -> float:
    """The usual length of a window's mean, in which most movement cancels out and gravity stays.

    The samples' own lengths would not do, as hard movement without gravity can be 1 g long too.
    """
    means = side_by_side_windows(acceleration).mean(axis=1)
    return float(np.median(np.linalg.norm(means, axis=1)))


def doubt_about_gravity(acceleration: Floats) -> str | None:
    gravity = gravity_in(acceleration)
    if 0.75 < gravity < 1.25:
        return None
    return f"Over a window, the acceleration averages {gravity:.2g} g instead of about 1 g."


def doubt_about_radians(angular_velocity: Floats) -> str | None:
    fastest = float(np.abs(angular_velocity).max())
    if fastest <= _MOST_RADIANS:
        return None
    return (
        f"The angular velocity reaches {fastest:.0f}, which few phones can measure in rad/s. Is it "
        "in degrees per second?"
    )


def side_by_side_windows(samples: Floats) -> Floats:
    """Windows x 128 x 3, without overlap."""
    count = len(samples) // WINDOW
    return samples[: count * WINDOW].reshape(count, WINDOW, 3)


def _refuse_other_unit(acceleration: Floats) -> None:
    length = float(np.median(np.linalg.norm(acceleration, axis=1)))
    if length > _MOST_G:
        advice = "is not in g: convert it"
        if length < 40:
            advice = f"looks like m/s²: divide it by {STANDARD_GRAVITY}"
        raise HarTidyError(
            f"The acceleration's median length is {length:.3g}, not about 1 g. It {advice}."
        )


def _check_rate(rate: object) -> None:
    if not isinstance(rate, Real) or not math.isfinite(rate):
        raise HarTidyError(f"rate must be a number of samples per second, but it is {rate!r}.")
    if round(float(rate)) < LOWEST_RATE:
        raise HarTidyError(
            f"A rate of {float(rate):g} Hz is too slow: the features need {LOWEST_RATE} Hz or "
            "more. Record at a higher rate."
        )


def _at_50_hz(samples: Floats, rate: float) -> Floats:
    if rate == SAMPLE_RATE:
        return samples
    times = np.arange(len(samples)) / float(rate)
    return resample(times, samples, 0, times[-1])


def _samples(data: ArrayLike, what: str) -> Floats:
    if isinstance(data, pd.DataFrame):
        data = _with_axes_in_order(data)
    try:
        values = np.asarray(data, np.float64)
    except (TypeError, ValueError) as error:
        raise HarTidyError(f"The {what} must hold numbers only, with no gaps: {error}.") from error
    if values.ndim != 2 or values.shape[1] != 3:
        advice = (
            "Transpose it." if values.shape[:1] == (3,) else "Pass the X, Y and Z columns alone."
        )
        raise HarTidyError(f"The {what} must be n x 3, but its shape is {values.shape}. {advice}")
    gaps = ~np.isfinite(values)
    if gaps.any():
        sample, axis = np.argwhere(gaps)[0]
        raise HarTidyError(
            f"The {what} has a gap ({values[sample, axis]}) at sample {sample:,}, axis "
            f"{'XYZ'[axis]}. Interpolate over it, or split the recording there."
        )
    return values


def _with_axes_in_order(table: pd.DataFrame) -> pd.DataFrame:
    """Columns whose headings do not name x, y and z stay in the order that they have."""
    for pattern in _AXIS_IN_HEADING:
        matches = [re.search(pattern, str(heading)) for heading in table.columns]
        axes = [match[1].lower() if match else "" for match in matches]
        if sorted(axes) == ["x", "y", "z"]:
            return table.iloc[:, np.argsort(axes)]
    return table
