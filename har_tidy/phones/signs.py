"""Decide whether an export's acceleration must be negated, and record how that is known.

The features need Android's sign, in which a phone that lies face up reads +1 g along Z. iOS has
the opposite one, and some apps pass it on. A gyroscope has the same sign on both.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from har_tidy.catalog.published import STANDARD_GRAVITY
from har_tidy.errors import HarTidyError, wrong_choice
from har_tidy.phones.apps import PHYSICS_TOOLBOX, SENSOR_LOGGER, Sensor
from har_tidy.phones.exports import Export
from har_tidy.phones.sensor_files import SensorFile
from har_tidy.phones.tracks import Track
from har_tidy.reading.origin import PLATFORM_NAMES, PLATFORMS

_CLEARLY_STEADIER = 3  # times. Real files with iOS's sign gave 5 to 14, and Android's under 2.
_LEAST_MOVEMENT = 0.05  # g. With less, both signs fit.


@dataclass(frozen=True)
class Sign:
    platform: str | None  # None if the sign does not depend on it
    negated: bool
    source: str  # one of origin.SIGN_SOURCES
    warnings: tuple[str, ...] = ()


def platform_named(name: object) -> str:
    """``android`` or ``ios``, from either in any letter case, or from ``iPhone``."""
    platform = str(name).lower().replace("iphone", "ios")
    if platform not in PLATFORMS:
        raise HarTidyError(wrong_choice(name, "platform", PLATFORMS))
    return platform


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
    if has_total and (platform not in PLATFORMS or not export.is_named_like(export.settings)):
        platform = "android"  # only Android has TotalAcceleration.csv
    # A Metadata.csv that is not named as the sensors' files are may be another phone's.
    is_doubtful = not (export.is_named_like(export.settings) or has_total or stated == platform)
    if is_doubtful and stated:
        platform = None

    if platform in PLATFORMS:
        if stated and stated != platform:
            raise HarTidyError(
                f"{export.path} was recorded on {PLATFORM_NAMES[platform]}, as its own files show, "
                f"but the platform was given as {stated}. Leave the platform out for this "
                "recording."
            )
        negated = platform == "ios" and not has_total and not _is_standardised(export, settings)
        if not is_doubtful:
            return Sign(platform, negated, "file")
        warning = (
            f"The platform is taken to be {PLATFORM_NAMES[platform]}, from a Metadata.csv that "
            "may be another recording's. If it is this one's, name the files alike, as in "
            "walk_Metadata.csv and walk_Accelerometer.csv. "
        )
        return Sign(platform, negated, "inferred", (warning + _how_to_overrule(platform),))
    if stated == "android":
        return Sign(stated, False, "stated")
    if stated == "ios":
        warning = (
            "The acceleration is negated, as is right on iOS unless Sensor Logger was set to "
            "standardise its units. Only the export's Metadata.csv would show that."
        )
        return Sign(stated, True, "stated", (warning,))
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
    if stated and measured and stated != measured:
        warning = (
            f"The platform was given as {stated}, and its sign is used. But the file's linear "
            f"acceleration fits only the sign of {PLATFORM_NAMES[measured]}, so check the "
            "platform."
        )
        return Sign(stated, stated == "ios", "stated", (warning,))
    if stated:
        return Sign(stated, stated == "ios", "stated")

    clues_to_ios = []
    if file.has_dated_stamps():
        clues_to_ios.append("the time stamps, which have a date")
    if "gftotal" in file.column_names:
        clues_to_ios.append("the heading gFTotal")
    if measured == "ios":
        clues_to_ios.append("the linear acceleration, which runs against the g-force")
    clues = ", and from ".join(clues_to_ios)

    if clues and measured == "android":
        warning = (
            "The acceleration keeps its sign. That it is Android's was inferred from the linear "
            f"acceleration, although iOS's would follow from {clues}. "
        )
        return Sign("android", False, "inferred", (warning + _how_to_overrule("android"),))
    if clues:
        warning = (
            "The acceleration is negated, because it seems to have iOS's sign. This was inferred "
            f"from {clues}. "
        )
        return Sign("ios", True, "inferred", (warning + _how_to_overrule("ios"),))
    if measured == "android" or "tgf" in file.column_names:  # Android's name for gFTotal
        return Sign("android", False, "inferred")
    warning = (
        "The sign of the acceleration is not known, because nothing in the file shows the phone's "
        "platform. It is kept, which is right for Android but upside down for an iPhone. To settle "
        'it, pass platform="android" or "ios" to read_recording, or write that in a column '
        "platform of recordings.csv."
    )
    return Sign("android", False, "inferred", (warning,))


def _how_to_overrule(inferred: str) -> str:
    other = "android" if inferred == "ios" else "ios"
    return (
        f'To overrule that, pass platform="{other}" to read_recording, or write {other} in '
        "a column platform of recordings.csv."
    )


def _platform_by_linear_acceleration(file: SensorFile, total: Track) -> str | None:
    """The platform whose sign fits, or None if the file does not clearly show it.

    The linear acceleration has Android's sign on both. Taking it from a total of the same sign
    leaves gravity, whose length is steady. With the other sign, the movement is doubled instead.
    """
    linear = None
    if Sensor.LINEAR in file.columns:
        with suppress(HarTidyError):  # the features do not need these columns
            linear = file.read([Sensor.LINEAR]).get(Sensor.LINEAR)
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
