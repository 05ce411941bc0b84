"""A sensor's samples with their time stamps: how fast it reported, and when without a break."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from har_tidy.sensors.signals import resample
from har_tidy.support.arrays import Floats

LONG_GAP = 0.2  # seconds without a sample. Nothing is made up to bridge more than this.

_COARSEST_DIGIT = 0.01  # older versions of Physics Toolbox round to this
_CLEAR_CHANGE = 4.5  # in units of the last digit
_ENOUGH_CHANGES = 30
_AROUND_A_PAUSE = 0.03  # seconds. The first samples after a pause can be stamped just before it.
_SLOWEST_STRETCH = 25  # Hz. A phone may slow its sensors, as when its screen goes off.
_STEPS_IN_A_STRETCH = 25

Span = tuple[float, float]  # a start and an end, in seconds


class Track(NamedTuple):
    times: Floats  # in seconds, and never falling
    values: Floats  # n x 3
    rate: float  # samples per second


def rate_of(steps: Floats) -> float:
    """Samples per second, gaps aside. The median step would mislead, as stamps come in bursts."""
    if not steps.any():
        return 0.0
    # A very slow sensor has nothing but long steps, and those are not gaps.
    without_gaps = steps[steps <= max(LONG_GAP, 5 * float(np.median(steps)))]
    if not without_gaps.any():  # such as stamps in whole seconds
        return len(steps) / float(steps.sum())
    return len(without_gaps) / float(without_gaps.sum())


def own_reports(times: Floats, values: Floats) -> Track:
    """A sensor's samples, from rows that repeat its last values until it reports again.

    A sensor that lies still can also report the same rounded values twice. So repeats are dropped
    only before a clear change, and only such changes are trusted to show the rate.
    """
    first = int(values.any(axis=1).argmax())  # it is all zeros until its first report
    times, values = times[first:], values[first:]
    changes = np.abs(np.diff(values, axis=0))
    last_digit = changes[changes > 0].min(initial=_COARSEST_DIGIT)
    changed_rows = np.flatnonzero(changes.any(axis=1)) + 1
    is_clear = changes[changed_rows - 1].max(axis=1) > _CLEAR_CHANGE * last_digit
    if is_clear.sum() < _ENOUGH_CHANGES:
        return Track(times, values, rate_of(np.diff(times)))

    # Each change ends a stretch of equal rows. The last stretch has no end, and counts as clear.
    stretch_starts = np.concatenate([[0], changed_rows])
    lengths = np.diff(stretch_starts, append=len(times))
    keep = np.repeat(~np.append(is_clear, True), lengths)
    keep[stretch_starts] = True
    waits = np.diff(times[stretch_starts])[is_clear]
    return Track(times[keep], values[keep], rate_of(waits))


def find_runs(tracks: Sequence[Track], pauses: Sequence[float]) -> list[Span]:
    """The stretches in which every sensor reported without a pause, a gap or slowing down."""
    breaks = [(pause - _AROUND_A_PAUSE, pause + _AROUND_A_PAUSE) for pause in pauses]
    for track in tracks:
        breaks += _breaks_in(track.times)
    runs, start = [], -np.inf
    for stopped, went_on in sorted(breaks):
        if start < stopped:
            runs.append((start, stopped))
        start = max(start, went_on)
    return runs


def samples_in(run: Span, track: Track) -> Floats:
    """A track's samples in one run, at 50 Hz."""
    start, end = run
    # Where the run starts or ends between two samples, the one just outside is needed too.
    first = np.searchsorted(track.times, start, side="right") - 1
    last = np.searchsorted(track.times, end, side="left")
    part = slice(first, last + 1)
    return resample(track.times[part], track.values[part], start, end)


def _breaks_in(times: Floats) -> list[Span]:
    """When a sensor was silent or slow, which includes all time before and after it reported."""
    from scipy.ndimage import uniform_filter1d

    steps = np.diff(times)
    is_gap = steps > LONG_GAP
    mean_steps = uniform_filter1d(np.where(is_gap, 0, steps), _STEPS_IN_A_STRETCH)
    is_slow = (mean_steps > 1 / _SLOWEST_STRETCH) & (steps > 1 / _SLOWEST_STRETCH)
    breaks = [(times[step], times[step + 1]) for step in np.flatnonzero(is_gap | is_slow)]
    return [(-np.inf, times[0]), *breaks, (times[-1], np.inf)]
