"""Read an export's motion: in g and rad/s, with Android's sign, and with its pauses."""

import hashlib
from dataclasses import dataclass

from har_tidy.catalog.published import STANDARD_GRAVITY
from har_tidy.errors import HarTidyError
from har_tidy.parsing import text
from har_tidy.parsing.dialect import header_separator, split
from har_tidy.parsing.files import File
from har_tidy.phones.apps import (
    OTHER_FILE_IN_NAME,
    PHYPHOX,
    PHYSICS_TOOLBOX,
    SENSOR_LOGGER,
    WAYS_TO_ACCELERATION,
    App,
    Sensor,
)
from har_tidy.phones.exports import Export
from har_tidy.phones.sensor_files import SensorFile, is_of_a_watch, may_hold_motion, watch_recording
from har_tidy.phones.signs import Sign, sign_of
from har_tidy.phones.tracks import Track
from har_tidy.support import limits
from har_tidy.support.number_text import parse_number

_WATCH_PLATFORMS = ("watchos", "wearos", "wear os")


@dataclass(frozen=True)
class Motion:
    acceleration: list[Track]  # one or two tracks, which add up to acceleration with gravity
    gyroscope: Track | None
    pauses: list[float]  # the times at which recording stopped and went on again
    sign: Sign
    without_unit: list[Sensor]  # those whose unit had to be assumed
    fingerprint: bytes  # equal for two exports that hold the same acceleration


def read_motion(export: Export, platform: str | None) -> Motion:
    for other in export.beside:
        if other.is_damaged and export.is_named_like(other.file):  # it must not pass for no file
            raise HarTidyError(other.reason)
    settings = _settings(export.settings if export.app is SENSOR_LOGGER else None)
    if settings.get("platform") in _WATCH_PLATFORMS or is_of_a_watch(export.sensors[0].file):
        raise HarTidyError(watch_recording(export.path))
    files = _file_of_each_sensor(export)
    tracks = _read_sensors(export, files)
    sign = sign_of(export, tracks, settings, platform)

    fingerprint, acceleration = hashlib.sha256(), []
    for sensor, track in tracks.items():
        if sensor is not Sensor.GYROSCOPE:
            fingerprint.update(track.values.tobytes())
            acceleration.append(_in_g(track, sensor, export.app, sign))
    without_unit = []
    if export.app is PHYPHOX:  # the other apps' headings are their own, and their units known
        without_unit = [sensor for sensor in tracks if not files[sensor].states_unit(sensor)]
    return Motion(
        acceleration=acceleration,
        gyroscope=tracks.get(Sensor.GYROSCOPE),
        pauses=_pauses(export.events if export.app is PHYPHOX else None),
        sign=sign,
        without_unit=without_unit,
        fingerprint=fingerprint.digest(),
    )


def different_runs(export: Export, evidence: str) -> HarTidyError:
    return HarTidyError(
        f"The sensors in {export.path} seem to be from different runs: {evidence}. Record "
        f"them together in {export.app.name}, and keep each export in a folder of its own. To do "
        "without the gyroscope, move its file away."
    )


def _file_of_each_sensor(export: Export) -> dict[Sensor, SensorFile]:
    files: dict[Sensor, SensorFile] = {}
    for sensor_file in export.sensors:
        if not sensor_file.header.first_rows:
            continue
        for sensor in sensor_file.columns:
            if sensor in files:
                names = f"{files[sensor].file.path.name} and {sensor_file.file.path.name}"
                raise different_runs(export, f"{names} both hold {sensor.value}")
            files[sensor] = sensor_file
    return files


def _read_sensors(export: Export, files: dict[Sensor, SensorFile]) -> dict[Sensor, Track]:
    """The sensors that add up to acceleration with gravity, and the gyroscope if there is one."""
    silent = []
    for way in WAYS_TO_ACCELERATION:
        if not all(sensor in files for sensor in way):
            continue
        wanted = [sensor for sensor in (*way, Sensor.GYROSCOPE) if sensor in files]
        tracks = _read_tracks(export, {sensor: files[sensor] for sensor in wanted})
        if all(sensor in tracks for sensor in way):
            return tracks
        silent += [files[sensor] for sensor in way if sensor not in tracks]
    raise _no_acceleration(export, list(files), silent)


def _no_acceleration(
    export: Export, sensors: list[Sensor], silent: list[SensorFile]
) -> HarTidyError:
    """Why the `sensors` do not give acceleration with gravity. `silent` files gave no samples."""
    for other in export.beside:
        has_rows = other.header.first_rows if other.header else other.file.size
        is_a_sensor = may_hold_motion(other.file) and not OTHER_FILE_IN_NAME.search(other.file.stem)
        if has_rows and is_a_sensor and export.is_named_like(other.file):
            return HarTidyError(other.reason)  # its headings were changed
    if any(len(one.header.first_rows) > 2 for one in silent):  # it has rows, but no values
        meter = "g-force meter" if export.app is PHYSICS_TOOLBOX else "sensor for it"
        return HarTidyError(
            f"{export.path} has no gravity: the {meter} never reported, and its columns hold only "
            f"zeros or blanks. Next time, in {export.app.name}, check that it shows values before "
            "you record."
        )
    if any(Sensor.TOTAL in one.columns for one in export.sensors):
        return HarTidyError(
            f"{export.path} is too short: its accelerometer has no samples to speak of. "
            "Record for 10 s or more."
        )
    has = " and ".join(sensor.value for sensor in sensors) or "headings"
    lacks = "gravity" if Sensor.LINEAR in sensors else "acceleration"
    return HarTidyError(
        f"{export.path} has no {lacks}: it holds only {has}. The features need acceleration with "
        f"gravity. Next time, in {export.app.name}, {export.app.for_gravity}."
    )


def _read_tracks(export: Export, files: dict[Sensor, SensorFile]) -> dict[Sensor, Track]:
    tracks, starts = {}, []
    for sensor_file in export.sensors:
        wanted = [sensor for sensor in files if files[sensor] is sensor_file]
        if wanted:
            tracks.update(sensor_file.read(wanted))
            starts.append(sensor_file.started())

    known = [start for start in starts if start is not None]
    if known and max(known) - min(known) > 1:
        raise different_runs(export, f"they were started {max(known) - min(known):,.0f} s apart")
    if tracks and any(one.counts_from_1970 for one in files.values()):
        zero = min(track.times[0] for track in tracks.values())
        return {sensor: one._replace(times=one.times - zero) for sensor, one in tracks.items()}
    return tracks


def _in_g(track: Track, sensor: Sensor, app: App, sign: Sign) -> Track:
    """With Android's sign. Most files are in m/s², but iOS's own uncalibrated values are in g."""
    is_in_g = app is PHYSICS_TOOLBOX or (sensor is Sensor.UNCALIBRATED and sign.negated)
    factor = 1 if is_in_g else 1 / STANDARD_GRAVITY
    return track._replace(values=track.values * (-factor if sign.negated else factor))


def _settings(file: File | None) -> dict[str, str]:
    """The two entries of Sensor Logger's Metadata.csv that the sign and units depend on."""
    rows = _cells(file, ("platform", "standardisation"))
    return next(iter(rows.values()), {})


def _pauses(file: File | None) -> list[float]:
    """phyphox stops its clock during a pause, so only its list of events shows one."""
    starts = []
    for line, cells in _cells(file, ("event", "experiment time")).items():
        time = parse_number(cells.get("experiment time", ""))
        if time is None or cells.get("event") not in ("start", "pause"):
            raise HarTidyError(
                f"{file}, line {line}: expected START or PAUSE, and its experiment time. Without "
                "them, pauses cannot be found. Export the recording again."
            )
        if cells["event"] == "start":
            starts.append(time)
    return sorted(starts)[1:]  # every start but the first follows a pause


def _cells(file: File | None, headings: tuple[str, ...]) -> dict[int, dict[str, str]]:
    """For each line of a small table, its cells under these headings, in lower case."""
    if file is None:
        return {}
    file.refuse_above(limits.NAME_FILE_BYTES)
    lines = [(number, line.lower()) for number, line in text.lines(file)]
    if not lines:
        return {}
    (_, header_line), *data_lines = lines
    separator = header_separator(header_line)
    header = split(header_line, separator)
    rows = {}
    for number, line in data_lines:
        cells = zip(header, split(line, separator), strict=False)
        rows[number] = {heading: cell for heading, cell in cells if heading in headings}
    return rows
