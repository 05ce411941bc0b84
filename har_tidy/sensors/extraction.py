"""The features of one recording, given as arrays."""

import logging
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from har_tidy.catalog import Feature
from har_tidy.catalog.bounds import normalize
from har_tidy.catalog.published import SAMPLE_RATE, STEP, WINDOW
from har_tidy.errors import HarTidyError
from har_tidy.options import Names, validate
from har_tidy.reading.scale import record_of
from har_tidy.renamer import names_of
from har_tidy.sensors.features import features_at
from har_tidy.sensors.samples import checked_samples
from har_tidy.sensors.signals import SETTLED, filter_recording
from har_tidy.support.arrays import Floats, Integers

log = logging.getLogger(__name__)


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
