"""What each app exports: where it keeps each sensor, in which unit, and how to set it up.

The patterns are regular expressions for headings and file names in lower case.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from har_tidy.catalog.published import STANDARD_GRAVITY


class Sensor(Enum):
    TOTAL = "acceleration with gravity"
    LINEAR = "acceleration without gravity"
    GRAVITY = "gravity"
    UNCALIBRATED = "uncalibrated acceleration"
    GYROSCOPE = "angular velocity"


# The sensors that add up to acceleration with gravity. The first set that an export has is used.
WAYS_TO_ACCELERATION = ((Sensor.TOTAL,), (Sensor.LINEAR, Sensor.GRAVITY), (Sensor.UNCALIBRATED,))


class Place(NamedTuple):
    """Where an app keeps a sensor. In the headings, ``{axis}`` stands for x, y or z."""

    sensor: Sensor
    headings: str
    file_name: str = ""  # found anywhere in the name; by default, any name will do


@dataclass(frozen=True)
class App:
    name: str
    time: str  # the heading of the column of seconds
    positions: tuple[Place, ...]  # of two that fit the same columns, the first counts
    # What turns a sensor's values into g or rad/s with Android's sign, given the export's
    # settings. It is None if that takes a setting which the export does not have.
    factor: Callable[[Sensor, Mapping[str, str]], float | None]
    for_gravity: str  # what to do in the app next time
    for_speed: str
    exports_one_file: bool = False  # rather than a file for each sensor


def _physics_toolbox_factor(sensor: Sensor, settings: Mapping[str, str]) -> float:
    return 1 / STANDARD_GRAVITY if sensor is Sensor.LINEAR else 1


def _phyphox_factor(sensor: Sensor, settings: Mapping[str, str]) -> float:
    return 1 if sensor is Sensor.GYROSCOPE else 1 / STANDARD_GRAVITY


def _sensor_logger_factor(sensor: Sensor, settings: Mapping[str, str]) -> float | None:
    if sensor is Sensor.GYROSCOPE:
        return 1
    if sensor is Sensor.TOTAL or settings.get("platform") == "android":  # only Android has a total
        return 1 / STANDARD_GRAVITY
    if settings.get("platform") != "ios":
        return None
    if settings.get("standardisation") == "true":
        return 1 / STANDARD_GRAVITY
    # iOS has the opposite sign, and gives the uncalibrated values in g.
    return -1 if sensor is Sensor.UNCALIBRATED else -1 / STANDARD_GRAVITY


_METRES = r" ?\(m/s\^?[2²]\)"
_RADIANS = r" ?\(rad/s\)"

PHYSICS_TOOLBOX = App(
    name="Physics Toolbox",
    time="time",
    positions=(
        Place(Sensor.TOTAL, r"gf{axis}( ?\(g\))?"),
        Place(Sensor.LINEAR, f"a{{axis}}({_METRES})?"),
        Place(Sensor.GYROSCOPE, f"w{{axis}}({_RADIANS})?"),
    ),
    factor=_physics_toolbox_factor,
    for_gravity="record with the g-Force Meter, not the Linear Accelerometer",
    for_speed="choose the fastest sensor collection rate in the settings",
    exports_one_file=True,
)
PHYPHOX = App(
    name="phyphox",
    time=r"(time|t)( \(s\))?",
    positions=(
        Place(Sensor.LINEAR, f"linear acceleration {{axis}}({_METRES})?"),
        Place(Sensor.GRAVITY, f"gravity {{axis}}({_METRES})?"),
        Place(Sensor.GYROSCOPE, f"gyroscope {{axis}}({_RADIANS})?|{{axis}}{_RADIANS}"),
        # From here on, different sensors share their headings, and the file's name decides.
        Place(Sensor.LINEAR, f"(acceleration )?{{axis}}({_METRES})?", "linear|without.?g"),
        Place(Sensor.GRAVITY, f"(acceleration )?{{axis}}({_METRES})?", "(?<!with.)gravity"),
        Place(Sensor.TOTAL, f"acceleration {{axis}}({_METRES})?|{{axis}}{_METRES}"),
        Place(Sensor.TOTAL, "{axis}", "accel"),
        Place(Sensor.GYROSCOPE, "{axis}", "gyro"),
    ),
    factor=_phyphox_factor,
    for_gravity='record with "Acceleration with g", or add the Accelerometer to your experiment',
    for_speed="set the experiment's sensor rate to 100 Hz",
)
SENSOR_LOGGER = App(
    name="Sensor Logger",
    time="seconds_elapsed",
    positions=(
        Place(Sensor.TOTAL, "{axis}", "total.?acceleration"),
        Place(Sensor.UNCALIBRATED, "{axis}", "accelerometer.?uncalibrated"),
        Place(Sensor.LINEAR, "{axis}", "accelerometer"),
        Place(Sensor.GRAVITY, "{axis}", "gravity"),
        Place(Sensor.GYROSCOPE, "{axis}", "gyroscope(?!.?uncalibrated)"),
    ),
    factor=_sensor_logger_factor,
    for_gravity="switch on Gravity as well as the Accelerometer, and keep all files of the export",
    for_speed="set the sampling frequency to 100 Hz",
)
APP_NAMES = "Physics Toolbox, phyphox or Sensor Logger"

# The part of a file's name that names its sensor. The files of one export agree in the rest.
SENSOR_IN_NAME = re.compile(
    r"(linear.?|total.?)?(accelerometer|acceleration|gravity|gyroscope|metadata)"
    r"(.?uncalibrated|.with(out)?.g(ravity)?(?![a-z]))?"
)


def app_with(headings: list[str], *, has_quotes: bool) -> App | None:
    """The app that writes these headings, which are in lower case."""
    names = {heading.partition(" (")[0] for heading in headings}
    if "seconds_elapsed" in names:
        return SENSOR_LOGGER
    if names & {"gfx", "wx"} or {"ax", "at"} <= names or "ax (m/s^2)" in headings:
        return PHYSICS_TOOLBOX
    # Many apps write time,x,y,z, each in its own unit and sign. phyphox puts headings in quotes.
    if has_quotes or "time (s)" in headings or "acceleration x" in names:
        return PHYPHOX
    return None
