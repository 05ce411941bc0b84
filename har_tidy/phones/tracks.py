"""One sensor's samples with their time stamps, and how fast it reported."""

from typing import NamedTuple

import numpy as np

from har_tidy.support.arrays import Floats

LONG_GAP = 0.2  # seconds without a sample. Nothing is made up to bridge more than this.

_COARSEST_DIGIT = 0.01  # older versions of Physics Toolbox round to this
_CLEAR_CHANGE = 4.5  # in units of the last digit
_ENOUGH_CHANGES = 30


class Track(NamedTuple):
    times: Floats  # in seconds, and never falling
    values: Floats  # n x 3
    rate: float  # samples per second


def rate_of(times: Floats) -> float:
    """Samples per second, gaps aside. The median step would mislead, as stamps come in bursts."""
    return _rate_of_steps(np.diff(times))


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
        return Track(times, values, rate_of(times))

    # Each change ends a stretch of equal rows. The last stretch has no end, and counts as clear.
    stretch_starts = np.concatenate([[0], changed_rows])
    lengths = np.diff(stretch_starts, append=len(times))
    keep = np.repeat(~np.append(is_clear, True), lengths)
    keep[stretch_starts] = True
    waits = np.diff(times[stretch_starts])[is_clear]
    return Track(times[keep], values[keep], _rate_of_steps(waits))


def _rate_of_steps(steps: Floats) -> float:
    if not steps.any():
        return 0.0
    # A very slow sensor has nothing but long steps, and those are not gaps.
    without_gaps = steps[steps <= max(LONG_GAP, 5 * float(np.median(steps)))]
    if not without_gaps.any():  # such as stamps in whole seconds
        return len(steps) / float(steps.sum())
    return len(without_gaps) / float(without_gaps.sum())
