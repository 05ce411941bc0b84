"""Can these samples be a phone's, in g and rad/s? Every path by which samples come in asks here."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from har_tidy.catalog.published import STANDARD_GRAVITY, WINDOW
from har_tidy.support.arrays import Floats

_MOST_G = 4  # as a median over a whole recording, which nobody sustains
_MOST_RADIANS = 40  # per second; phone gyroscopes stop at 35


class Fault(Enum):
    NOT_IN_G = auto()
    NO_GRAVITY = auto()  # under 0.5 g
    ODD_GRAVITY = auto()  # over 0.25 g away from 1 g
    TOO_MUCH_GRAVITY = auto()  # over 1.5 g
    NOT_IN_RADIANS = auto()


class Doubt(NamedTuple):
    fault: Fault
    finding: str
    advice: str  # for someone who can convert the samples

    def __str__(self) -> str:
        return f"{self.finding} {self.advice}"


def doubts_about(acceleration: Floats, angular_velocity: Floats | None) -> list[Doubt]:
    """What is implausible in samples of n x 3 at 50 Hz, which fill at least one window."""
    doubts = [_about_acceleration(acceleration)]
    if angular_velocity is not None:
        doubts.append(_about_angular_velocity(angular_velocity))
    return [doubt for doubt in doubts if doubt]


def side_by_side_windows(samples: Floats) -> Floats:
    """Windows x 128 x 3, without overlap."""
    count = len(samples) // WINDOW
    return samples[: count * WINDOW].reshape(count, WINDOW, 3)


def _about_acceleration(acceleration: Floats) -> Doubt | None:
    length = float(np.median(np.linalg.norm(acceleration, axis=1)))
    if length > _MOST_G:
        advice = "is not in g: convert it"
        if length < 40:
            advice = f"looks like m/s²: divide it by {STANDARD_GRAVITY}"
        found = f"The acceleration's median length is {length:.3g}, not about 1 g."
        return Doubt(Fault.NOT_IN_G, found, f"It {advice}.")

    # Movement cancels out in a window's mean, and gravity stays. The samples' own lengths would
    # not do, as hard movement without gravity can be 1 g long too.
    means = side_by_side_windows(acceleration).mean(axis=1)
    gravity = float(np.median(np.linalg.norm(means, axis=1)))
    found = f"Over a window, the acceleration averages {gravity:.2g} g instead of about 1 g."
    if gravity < 0.5:
        return Doubt(Fault.NO_GRAVITY, found, "Does it include gravity?")
    if gravity > 1.5:
        return Doubt(Fault.TOO_MUCH_GRAVITY, found, "Is it in g?")
    if not 0.75 < gravity < 1.25:
        return Doubt(Fault.ODD_GRAVITY, found, "Is it in g, and does it include gravity?")
    return None


def _about_angular_velocity(angular_velocity: Floats) -> Doubt | None:
    fastest = float(np.abs(angular_velocity).max())
    if fastest <= _MOST_RADIANS:
        return None
    return Doubt(
        Fault.NOT_IN_RADIANS,
        f"The angular velocity reaches {fastest:.0f}, which no phone measures in rad/s.",
        "Is it in degrees per second?",
    )
