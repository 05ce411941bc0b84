"""What each app exports: where it keeps each sensor, in which unit, and how to set it up.

The patterns are regular expressions for headings and file names in lower case.
"""

import re
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple


class Sensor(Enum):
    TOTAL = "acceleration with gravity"
    LINEAR = "acceleration without gravity"
    GRAVITY = "gravity"
    UNCALIBRATED = "uncalibrated acceleration"
    GYROSCOPE = "angular velocity"


# The sensors that add up to acceleration with gravity. The first set that an export has is used.
WAYS_TO_ACCELERATION = ((Sensor.TOTAL,), (Sensor.LINEAR, Sensor.GRAVITY), (Sensor.UNCALIBRATED,))


class SensorColumns(NamedTuple):
    """Where an app keeps a sensor. In the headings, ``{axis}`` stands for x, y or z."""

    sensor: Sensor
    headings: str
    file_name: str = ""  # found anywhere in the name; by default, any name will do


@dataclass(frozen=True)
class App:
    name: str
    time: str  # the heading of the time column
    sensors: tuple[SensorColumns, ...]  # of two that fit the same columns, the first counts
    # What to do in the app next time:
    for_gravity: str
    for_speed: str
    exports_one_file: bool = False  # rather than a file for each sensor


_METRES = r" ?\(m/s\^?[2²]\)"
_RADIANS = r" ?\(rad/s\)"
_WITHOUT_GRAVITY = r"linear.?acc|without.?g(ravity)?(?![a-z])"

PHYSICS_TOOLBOX = App(
    name="Physics Toolbox",
    time="time",
    sensors=(
        SensorColumns(Sensor.TOTAL, r"gf{axis}( ?\(g\))?"),
        SensorColumns(Sensor.LINEAR, f"a{{axis}}({_METRES})?"),
        SensorColumns(Sensor.GYROSCOPE, f"w{{axis}}({_RADIANS})?"),
    ),
    for_gravity="record with the g-Force Meter, not the Linear Accelerometer",
    for_speed="choose the fastest sensor collection rate in the settings",
    exports_one_file=True,
)
PHYPHOX = App(
    name="phyphox",
    time=r"(time|t)( \(s\))?",
    sensors=(
        SensorColumns(Sensor.LINEAR, f"linear acceleration {{axis}}({_METRES})?"),
        SensorColumns(Sensor.GRAVITY, f"gravity {{axis}}({_METRES})?"),
        SensorColumns(Sensor.GYROSCOPE, f"gyroscope {{axis}}({_RADIANS})?"),
        SensorColumns(Sensor.GYROSCOPE, f"(angular velocity |rotation )?{{axis}}{_RADIANS}"),
        # From here on, different sensors share their headings, and the file's name decides.
        SensorColumns(Sensor.LINEAR, f"(acceleration )?{{axis}}({_METRES})?", _WITHOUT_GRAVITY),
        SensorColumns(Sensor.GRAVITY, f"(acceleration )?{{axis}}({_METRES})?", "(?<!with.)gravity"),
        SensorColumns(Sensor.TOTAL, f"acceleration {{axis}}({_METRES})?|{{axis}}{_METRES}"),
        SensorColumns(Sensor.TOTAL, "{axis}", "accel"),
        SensorColumns(Sensor.GYROSCOPE, "{axis}", "gyro"),
    ),
    for_gravity='record with "Acceleration with g", or add the Accelerometer to your experiment',
    for_speed="set the experiment's sensor rate to 100 Hz",
)
SENSOR_LOGGER = App(
    name="Sensor Logger",
    time="seconds_elapsed",  # exports of 2021 have only `time`, in nanoseconds since 1970
    sensors=(
        SensorColumns(Sensor.TOTAL, "{axis}", "total.?acceleration"),
        SensorColumns(Sensor.UNCALIBRATED, "{axis}", "accelerometer.?uncalibrated"),
        SensorColumns(Sensor.LINEAR, "{axis}", "accelerometer"),
        SensorColumns(Sensor.GRAVITY, "{axis}", "gravity"),
        SensorColumns(Sensor.GYROSCOPE, "{axis}", "gyroscope(?!.?uncalibrated)"),
    ),
    for_gravity="switch on Gravity as well as the Accelerometer, and keep all files of the export",
    for_speed="set the sampling frequency to 100 Hz",
)
APP_NAMES = "Physics Toolbox, phyphox or Sensor Logger"

# The part of a file's name that names its sensor. The files of one export agree in the rest.
SENSOR_IN_NAME = re.compile(
    r"(linear.?|total.?)?(accelerometer|acceleration|gravity|gyroscope|metadata)"
    r"(.?uncalibrated|.with(out)?.g(ravity)?(?![a-z]))?"
)
# An export's other files, which the features do not need.
OTHER_FILE_IN_NAME = re.compile(
    "metadata|annotation|magnetometer|barometer|orientation|location|gps|gyroscope.?uncalibrated"
)
# What a heading or a file's name may say of a gyroscope, whatever the app and the unit.
ANGULAR_VELOCITY_IN_TEXT = re.compile(
    r"^w[xyz]\b|gyro|angular|rotation(?!.?vector)|(rad|deg(rees?)?|°) ?/ ?s"
)
# Sensor Logger puts a watch's sensors into files such as WatchGravity.csv.
WATCH_IN_NAME = re.compile(r"watch(total|accelerometer|gravity|gyroscope)|wristmotion")
_NANOSECONDS_SINCE_1970 = re.compile(r"1[0-9]{18}([.,]0*)?|1[.,][0-9]+[eE]\+?18")


def app_with(headings: list[str], first_time: str, *, has_quotes: bool) -> App | None:
    """The app that writes these lower-case headings. `first_time` is from the first column."""
    names = {heading.partition(" (")[0] for heading in headings}
    if "seconds_elapsed" in names:
        return SENSOR_LOGGER
    if headings[:4] == ["time", "z", "y", "x"] and _NANOSECONDS_SINCE_1970.fullmatch(first_time):
        return SENSOR_LOGGER
    has_a_total = "at" in names or "atotal" in names
    if (
        "gfx" in names
        or "wx" in names
        or "ax (m/s^2)" in headings
        or ("ax" in names and has_a_total)
    ):
        return PHYSICS_TOOLBOX
    # Many apps write time,x,y,z, each in its own unit and sign. phyphox puts headings in quotes.
    if has_quotes or "time (s)" in headings or "acceleration x" in names:
        return PHYPHOX
    return None
