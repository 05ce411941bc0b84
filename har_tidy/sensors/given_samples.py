"""Check the samples that a user gives as arrays or DataFrames, and bring them to 50 Hz."""

import math
import re
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from har_tidy.catalog.published import SAMPLE_RATE, WINDOW
from har_tidy.errors import HarTidyError
from har_tidy.sensors.filters import SETTLED
from har_tidy.sensors.plausibility import Fault, doubts_about
from har_tidy.sensors.resampling import LOWEST_RATE, resample, samples_between
from har_tidy.support.arrays import Floats

# Where a heading may name its axis, as in acc_x, "Z (g)", "accel z-axis", accelZAxis and xAcc.
_AXIS_IN_HEADING = (
    r"(?i)([xyz])$",
    r"(?i)([xyz])\s*[(\[].*[)\]]\s*$",
    r"(?i)(?<![a-z])([xyz])(?![a-z])",
    r"(?<![A-Z])([XYZ])(?![a-z])",
    r"(?i)^([xyz])",
)


class Samples(NamedTuple):
    acceleration: Floats  # n x 3, at 50 Hz
    angular_velocity: Floats | None
    warnings: list[str]


def checked_samples(
    acceleration: ArrayLike, angular_velocity: ArrayLike | None, rate: float = SAMPLE_RATE
) -> Samples:
    """Both as n x 3 at 50 Hz, if they are a recording that the definitions apply to."""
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
        raise too_short(length, WINDOW + 1)

    acc = _at_50_hz(acc, rate)
    gyro = None if gyro is None else _at_50_hz(gyro, rate)
    warnings = []
    for doubt in doubts_about(acc, gyro):
        if doubt.fault is Fault.NOT_IN_G:
            raise HarTidyError(str(doubt))
        # Nothing but zeros is no mistake, but a stand-in for an accelerometer.
        if doubt.fault is not Fault.NO_GRAVITY or acc.any():
            warnings.append(str(doubt))
    return Samples(acc, gyro, warnings)


def too_short(length: int, needed: int) -> HarTidyError:
    return HarTidyError(
        f"The recording is too short: at {SAMPLE_RATE} Hz, it has {length} samples and needs "
        f"{needed}. A window takes {WINDOW + 1}, and by default the first {SETTLED} are left for "
        "the filters to settle."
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
