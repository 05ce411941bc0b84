"""From a sensor's samples to the study's signals: resample to 50 Hz, filter, and cut windows."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from har_tidy.catalog import CATALOG, Feature
from har_tidy.catalog.published import CHANNELS, SAMPLE_RATE, WINDOW
from har_tidy.errors import require
from har_tidy.support.arrays import Floats, Integers

WITHOUT_GYROSCOPE = tuple(feature for feature in CATALOG if "Gyro" not in feature.signal)
SETTLED = 5 * SAMPLE_RATE  # samples until the filters have forgotten their zero start
LOWEST_RATE = 40  # Hz. The features describe movement of up to 20 Hz, which takes twice that.

_TOO_CLOSE = 0.1  # of the usual step between stamps
_HOLE = 4  # usual steps
_STAMPS_TO_AVERAGE = 51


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


def filter_recording(
    acceleration: Floats, angular_velocity: Floats | None, *, steady: bool = False
) -> Signals:
    """From arrays of n x 3 to signals of 3 x n.

    The study's filters start from zero, and take seconds to settle. With `steady`, they start as
    if the recording had long been going on as it begins, so that its first window can be used.
    """
    total = _without_noise(acceleration.T, steady)
    gravity = _slow_part(total, 3, 0.3, steady)
    if angular_velocity is None:
        return Signals(total - gravity, gravity, None)
    turning = _without_noise(angular_velocity.T, steady)
    drift = _slow_part(turning, 2, 0.1, steady)
    return Signals(total - gravity, gravity, turning - drift)


def cut_windows(signals: Signals, starts: Integers) -> Signals:
    samples = starts[:, None] + np.arange(WINDOW + 1)
    return signals.each(lambda signal: signal.take(samples, axis=1))


# A low-pass filter lets a constant through unchanged. So to start one in the steady state of some
# level, the next two functions take that level away, filter from zero, and add it back.


def _without_noise(x: Floats, steady: bool) -> Floats:
    level = x[:, :1] if steady else 0.0
    return _low_pass(_median_of_3(x - level), 10, 20) + level


def _slow_part(x: Floats, order: int, hertz: float, steady: bool) -> Floats:
    level = x[:, :WINDOW].mean(axis=1, keepdims=True) if steady else 0.0
    return _low_pass(x - level, order, hertz) + level


def _median_of_3(x: Floats) -> Floats:
    padded = np.pad(x, [(0, 0), (1, 1)])
    before, after = padded[:, :-2], padded[:, 2:]
    return np.asarray(x.clip(np.minimum(before, after), np.maximum(before, after)))


def _low_pass(x: Floats, order: int, hertz: float) -> Floats:
    """A Butterworth filter, run forwards from a zero state."""
    require("scipy", "Filtering recordings")
    from scipy.signal import sosfilt

    return np.asarray(sosfilt(_butterworth(order, hertz), x))


@cache  # to design a filter takes longer than to run it on a clip
def _butterworth(order: int, hertz: float) -> Floats:
    from scipy.signal import butter

    return np.asarray(butter(order, hertz, fs=SAMPLE_RATE, output="sos"))


def resample(times: Floats, values: Floats, start: float, end: float) -> Floats:
    """The values, n x 3 at rising `times` in seconds, at 50 Hz from `start` up to `end`."""
    require("scipy", "Resampling")
    from scipy.signal import resample_poly

    # First to an even grid that is a multiple of 50 Hz, and about as fine as the stamps or finer.
    rate = (len(times) - 1) / (times[-1] - times[0])
    factor = math.ceil(0.98 * rate / SAMPLE_RATE)
    count = samples_between(start, end)
    grid = start + np.arange((count - 1) * factor + 1) / (factor * SAMPLE_RATE)
    even = _interpolated(_best_stamps(times, values), values, grid, 1 / rate)

    # Then down to 50 Hz. This filters out what is faster than 25 Hz, which would otherwise
    # come back as slower movement that never happened (aliasing).
    return np.asarray(resample_poly(even, 1, factor, padtype="reflect"))


def samples_between(start: float, end: float) -> int:
    """How many samples at 50 Hz fit, counting one at `start`."""
    return math.floor(round((end - start) * SAMPLE_RATE, 3)) + 1


def _best_stamps(times: Floats, values: Floats) -> Floats:
    """The stamps as they are, or evened out if the signal is smoother that way.

    A sensor measures at an even pace, but some apps stamp each sample when it reaches them,
    which is in bursts. Others round the stamps. Taken at their word, those would add noise.
    """
    from scipy.ndimage import uniform_filter1d

    line = np.linspace(times[0], times[-1], len(times))
    evened = line + uniform_filter1d(times - line, _STAMPS_TO_AVERAGE, mode="reflect")
    rises = (np.diff(evened) > 0).all()
    if rises and _roughness(evened, values) < _roughness(times, values):
        return np.asarray(evened)
    return times


def _roughness(times: Floats, values: Floats) -> float:
    """How far a sample lies, on average, from the straight line between its two neighbours."""
    before, across = times[1:-1] - times[:-2], times[2:] - times[:-2]
    share = np.divide(before, across, out=np.full(len(across), 0.5), where=across > 0)
    on_the_line = values[:-2] + share[:, None] * (values[2:] - values[:-2])
    return float(np.abs(values[1:-1] - on_the_line).mean())


def _interpolated(times: Floats, values: Floats, grid: Floats, usual_step: float) -> Floats:
    """Values on a smooth curve through the samples, kept from swinging where stamps are uneven."""
    from scipy.interpolate import CubicSpline

    # Samples that share a stamp, or nearly, become one.
    firsts = np.flatnonzero(np.diff(times, prepend=-np.inf) > _TOO_CLOSE * usual_step)
    sizes = np.diff(firsts, append=len(times))
    times = np.add.reduceat(times, firsts) / sizes
    values = np.add.reduceat(values, firsts) / sizes[:, None]

    grid = grid.clip(times[0], times[-1])
    result: Floats = CubicSpline(times, values)(grid)

    # Where some samples are missing, a straight line is the safer guess.
    steps = np.diff(times, prepend=times[0])
    in_a_hole = steps[np.searchsorted(times, grid)] > _HOLE * usual_step
    for axis in range(values.shape[1]):
        result[in_a_hole, axis] = np.interp(grid[in_a_hole], times, values[:, axis])
    return result
