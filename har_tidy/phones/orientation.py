"""Give a recording the study's orientation: Android's sign, and +X pointing up.

The features need Android's sign, in which a phone that lies face up reads +1 g along Z. iOS has
the opposite one, and some apps pass it on. A gyroscope has the same sign on both.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from har_tidy.catalog.published import ACTIVITIES_AND_TRANSITIONS, STANDARD_GRAVITY, TRANSITIONS
from har_tidy.errors import HarTidyError
from har_tidy.phones.apps import PHYSICS_TOOLBOX, SENSOR_LOGGER, Sensor
from har_tidy.phones.exports import Export
from har_tidy.phones.sensor_files import SensorFile
from har_tidy.phones.tracks import Track
from har_tidy.reading.origin import PLATFORM_NAMES, PLATFORMS
from har_tidy.sensors.extraction import side_by_side_windows
from har_tidy.support.arrays import Floats
from har_tidy.tables.labels import activity_code

_CLEARLY_STEADIER = 3  # times. Real files with iOS's sign gave 5 to 14, and Android's under 2.
_LEAST_MOVEMENT = 0.05  # g. With less, both signs fit.
# For each axis that may point up, the turn about Z that makes it +X. A row gives a new axis.
_TURNS = {
    "x": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "-x": [[-1, 0, 0], [0, -1, 0], [0, 0, 1]],
    "y": [[0, 1, 0], [-1, 0, 0], [0, 0, 1]],
    "-y": [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
}
_NOT_UPRIGHT = (4, 6, *TRANSITIONS)  # the codes of sitting, lying, and changing posture
_MOVING = 0.05  # g, as the standard deviation of the acceleration's length in a window
_ENOUGH_WINDOWS = 4
_FAR = 50  # degrees. Just over halfway between two axes, so that another one is clearly nearer.


@dataclass(frozen=True)
class Sign:
    platform: str | None  # None if the sign does not depend on it
    negated: bool
    source: str  # one of origin.SIGN_SOURCES
    warning: str | None = None


def platform_named(name: object) -> str | None:
    """``android`` or ``ios``, from either in any letter case, or from ``iPhone``."""
    platform = str(name).lower().replace("iphone", "ios")
    return platform if platform in PLATFORMS else None


def sign_of(
    export: Export, tracks: Mapping[Sensor, Track], settings: Mapping[str, str], stated: str | None
) -> Sign:
    """`tracks` are as the app wrote them, and `stated` is the platform that the user gave."""
    if export.app is PHYSICS_TOOLBOX:
        return _physics_toolbox_sign(export.sensors[0], tracks[Sensor.TOTAL], stated)
    if export.app is SENSOR_LOGGER:
        return _sensor_logger_sign(export, Sensor.TOTAL in tracks, settings, stated)
    # phyphox has Android's sign on both platforms. Headings with no unit may be another app's.
    is_certain = all(one.states_unit(sensor) for one in export.sensors for sensor in one.columns)
    return Sign(None, False, "app" if is_certain else "inferred")


def _sensor_logger_sign(
    export: Export, has_total: bool, settings: Mapping[str, str], stated: str | None
) -> Sign:
    platform = settings.get("platform")
    # A Metadata.csv that is not named as the sensors' files are may be another phone's.
    is_certain = platform in PLATFORMS and export.is_named_like(export.settings)
    if has_total and not is_certain:  # only Android has TotalAcceleration.csv
        platform, is_certain = "android", True

    if platform in PLATFORMS and (is_certain or stated in (None, platform)):
        if stated and stated != platform:
            raise HarTidyError(
                f"{export.path} was recorded on {PLATFORM_NAMES[platform]}, as its own files show, "
                f"but the platform was given as {stated}. Leave the platform out for this "
                "recording."
            )
        negated = platform == "ios" and not has_total and not _is_standardised(export, settings)
        if is_certain or stated:
            return Sign(platform, negated, "file")
        warning = (
            f"The platform is taken to be {PLATFORM_NAMES[platform]}, from a Metadata.csv that "
            "may be another recording's. If it is this one's, name the files alike, as in "
            "walk_Metadata.csv and walk_Accelerometer.csv. "
        )
        return Sign(platform, negated, "inferred", warning + _how_to_overrule(platform))
    if stated == "android":
        return Sign(stated, False, "stated")
    if stated == "ios":
        warning = (
            "The acceleration is negated, as is right on iOS unless Sensor Logger was set to "
            "standardise its units. Only the export's Metadata.csv would show that."
        )
        return Sign(stated, True, "stated", warning)
    raise HarTidyError(
        f"{export.path} has no Metadata.csv that names its platform. iOS and Android give "
        "acceleration opposite signs, so keep that file with the others. If it is lost, give the "
        "platform, android or ios, as platform= or in a column platform of recordings.csv."
    )


def _is_standardised(export: Export, settings: Mapping[str, str]) -> bool:
    """Whether Sensor Logger has given iOS's values Android's sign. Older versions never do."""
    value = settings.get("standardisation") or "false"
    if value not in ("true", "false"):  # a spreadsheet translates the two words
        raise HarTidyError(
            f"{export.settings}: expected true or false under standardisation, found {value!r}. "
            "The sign of the acceleration depends on it, so use the file as the app wrote it."
        )
    return value == "true"


def _physics_toolbox_sign(file: SensorFile, total: Track, stated: str | None) -> Sign:
    """Its files do not name their platform, but its two apps write them a little differently."""
    measured = _platform_by_linear_acceleration(file, total)
    if stated:
        warning = (
            f"The platform was given as {stated}, and its sign is used. But the file's linear "
            "acceleration fits only the other sign, so check the platform."
        )
        is_contradicted = measured not in (None, stated)
        return Sign(stated, stated == "ios", "stated", warning if is_contradicted else None)

    clues = {
        "the time stamps, which have a date": "ios" if file.has_dated_stamps() else None,
        "the heading gFTotal": "ios" if "gftotal" in file.column_names else None,
        "the heading TgF": "android" if "tgf" in file.column_names else None,
        "the linear acceleration": measured,
    }
    platforms = {platform for platform in clues.values() if platform}
    if platforms == {"android"}:
        return Sign("android", False, "inferred")
    # The linear acceleration rules one sign out. The other clues only make one likely.
    platform = measured or ("ios" if platforms == {"ios"} else None)
    if platform is None:
        found = "has marks of both platforms" if platforms else "does not show its platform"
        warning = (
            f"The sign of the acceleration is not known, because the file {found}. It is kept, "
            "which is right for Android but upside down for an iPhone."
        )
        return Sign("android", False, "inferred", f"{warning} {_how_to_overrule('android')}")
    done = "is negated, as for iOS" if platform == "ios" else "keeps its sign, as for Android"
    grounds = ", and from ".join(clue for clue in clues if clues[clue] == platform)
    warning = f"The acceleration {done}. This was inferred from {grounds}."
    return Sign(platform, platform == "ios", "inferred", f"{warning} {_how_to_overrule(platform)}")


def _how_to_overrule(inferred: str) -> str:
    other = "android" if inferred == "ios" else "ios"
    return (
        f'To overrule that, pass platform="{other}" to read_recording, or write {other} in a '
        f"column platform of recordings.csv. To confirm it, give {inferred}."
    )


def _platform_by_linear_acceleration(file: SensorFile, total: Track) -> str | None:
    """The platform whose sign fits, or None if the file does not clearly show it.

    The linear acceleration has Android's sign on both. Taking it from a total of the same sign
    leaves gravity, whose length is steady. With the other sign, the movement is doubled instead.
    """
    linear = None
    if Sensor.LINEAR in file.columns:
        with suppress(HarTidyError):  # the features do not need these columns
            linear = file.read(Sensor.LINEAR)
    if linear is None:
        return None
    axes = [np.interp(total.times, linear.times, axis) for axis in linear.values.T]
    movement = np.column_stack(axes) / STANDARD_GRAVITY
    as_android = np.linalg.norm(total.values - movement, axis=1).std()
    as_ios = np.linalg.norm(-total.values - movement, axis=1).std()
    better, worse = sorted([as_android, as_ios])
    if worse < _LEAST_MOVEMENT or worse < _CLEARLY_STEADIER * better:
        return None
    return "ios" if as_ios < as_android else "android"


def turned(samples: Floats, up: str) -> Floats:
    """Samples of n x 3, as if the phone had been worn with +X up."""
    return np.asarray(samples @ np.transpose(_TURNS[up]))


def doubt_about_up(acceleration: Floats, up: str, sign: Sign, activity: str) -> str | None:
    """A warning if `up` looks wrong, which gravity shows only while the wearer is upright."""
    if activity_code(activity, ACTIVITIES_AND_TRANSITIONS) in _NOT_UPRIGHT:
        return None
    windows = side_by_side_windows(acceleration)
    is_moving = np.linalg.norm(windows, axis=2).std(axis=1) > _MOVING
    # A moment's movement, as when someone lies down or turns over, says nothing about up.
    if is_moving.mean() < 0.5 and is_moving.sum() < _ENOUGH_WINDOWS:
        return None
    gravity = np.median(windows[is_moving].mean(axis=1), axis=0)
    angles = {axis: _degrees_from_x(turned(gravity, axis)) for axis in _TURNS}
    if angles[up] <= _FAR:
        return None
    advice = f'Try up="{min(angles, key=lambda axis: angles[axis])}" if they were.'
    if abs(gravity[2]) > np.abs(gravity[:2]).max():
        advice = (
            "If they were, the phone seems to have been held flat, which no value of up can mend. "
            "Features along an axis then cannot be compared with the study's."
        )
    # Another value of up would hide a wrong sign without mending it.
    if sign.platform == "android" and sign.source == "inferred" and not sign.warning:
        advice += ' If it is from an iPhone, its sign is wrong: first give platform="ios".'
    return (
        f"While the wearer moves, up is {angles[up]:.0f} degrees away from the {up} axis. That is "
        f"to be expected if they were not upright. {advice}"
    )


def _degrees_from_x(vector: Floats) -> float:
    return float(np.degrees(np.arctan2(np.hypot(vector[1], vector[2]), vector[0])))
