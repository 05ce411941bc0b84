"""Find the runs of a recording: the stretches in which every sensor reported without a break."""

from collections.abc import Sequence

import numpy as np

from har_tidy.phones.tracks import LONG_GAP, Track
from har_tidy.sensors.resampling import resample
from har_tidy.support.arrays import Floats

Span = tuple[float, float]  # a start and an end, in seconds

_AROUND_A_PAUSE = 0.03  # seconds. The first samples after a pause can be stamped just before it.
_SLOWEST_STRETCH = 25  # Hz. A phone may slow its sensors, as when its screen goes off.
_STEPS_IN_A_STRETCH = 25


def find_runs(tracks: Sequence[Track], pauses: Sequence[float]) -> list[Span]:
    runs = _between_pauses(pauses)
    for track in tracks:
        runs = _shared(runs, _unbroken(track.times))
    return runs


def samples_in(run: Span, track: Track) -> Floats:
    """A track's samples in one run, at 50 Hz."""
    start, end = run
    # Where the run starts or ends between two samples, the one just outside is needed too.
    first = np.searchsorted(track.times, start, side="right") - 1
    last = np.searchsorted(track.times, end, side="left")
    part = slice(first, last + 1)
    return resample(track.times[part], track.values[part], start, end)


def _between_pauses(pauses: Sequence[float]) -> list[Span]:
    starts = [-np.inf, *(pause + _AROUND_A_PAUSE for pause in pauses)]
    ends = [*(pause - _AROUND_A_PAUSE for pause in pauses), np.inf]
    return list(zip(starts, ends, strict=True))


def _unbroken(times: Floats) -> list[Span]:
    from scipy.ndimage import uniform_filter1d

    steps = np.diff(times)
    is_gap = steps > LONG_GAP
    mean_steps = uniform_filter1d(np.where(is_gap, 0, steps), _STEPS_IN_A_STRETCH)
    is_slow = (mean_steps > 1 / _SLOWEST_STRETCH) & (steps > 1 / _SLOWEST_STRETCH)
    breaks = np.flatnonzero(is_gap | is_slow)
    starts, ends = times[np.append(0, breaks + 1)], times[np.append(breaks, -1)]
    return [(start, end) for start, end in zip(starts, ends, strict=True) if start < end]


def _shared(some: list[Span], others: list[Span]) -> list[Span]:
    """The time that two lists of spans have in common. Each list is in order."""
    shared = []
    i = j = 0
    while i < len(some) and j < len(others):
        start, end = max(some[i][0], others[j][0]), min(some[i][1], others[j][1])
        if start < end:
            shared.append((start, end))
        if some[i][1] < others[j][1]:
            i += 1
        else:
            j += 1
    return shared
