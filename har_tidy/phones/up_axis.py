"""Turn a recording so that +X is up, and notice when gravity shows another axis to be up."""

import numpy as np

from har_tidy.sensors.plausibility import side_by_side_windows
from har_tidy.support.arrays import Floats

# For each axis that may point up, the turn about Z that makes it +X. A row gives a new axis.
_TURNS = {
    "x": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "-x": [[-1, 0, 0], [0, -1, 0], [0, 0, 1]],
    "y": [[0, 1, 0], [-1, 0, 0], [0, 0, 1]],
    "-y": [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
}
_MOVING = 0.05  # g, as the standard deviation of the acceleration's length in a window
_ENOUGH_WINDOWS = 4
_FAR = 50  # degrees. Just over halfway between two axes, so that another one is clearly nearer.


def turned(samples: Floats, up: str) -> Floats:
    """Samples of n x 3, as if the phone had been worn with +X up."""
    return np.asarray(samples @ np.transpose(_TURNS[up]))


def doubt_about_up(acceleration: Floats, up: str) -> str | None:
    """A warning if `up` looks wrong. People who move are upright, so gravity then shows it."""
    windows = side_by_side_windows(acceleration)
    is_moving = np.linalg.norm(windows, axis=2).std(axis=1) > _MOVING
    # A moment's movement, as when someone lies down or turns over, says nothing about up.
    if is_moving.mean() < 0.5 and is_moving.sum() < _ENOUGH_WINDOWS:
        return None
    gravity = np.median(windows[is_moving].mean(axis=1), axis=0)
    angles = {axis: _degrees_from_x(turned(gravity, axis)) for axis in _TURNS}
    if angles[up] <= _FAR:
        return None
    doubt = f"While the wearer moves, up is {angles[up]:.0f} degrees away from the {up} axis."
    nearest = min(angles, key=lambda axis: angles[axis])
    if abs(gravity[2]) > np.abs(gravity[:2]).max():
        return (
            f"{doubt} The phone seems to have been held flat, which no value of up can mend. "
            "Features along an axis cannot be compared with the study's."
        )
    return f'{doubt} Try up="{nearest}".'


def _degrees_from_x(vector: Floats) -> float:
    return float(np.degrees(np.arctan2(np.hypot(vector[1], vector[2]), vector[0])))
