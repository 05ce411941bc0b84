"""Read an export's motion: in g and rad/s, with Android's sign, and with its pauses."""

from dataclasses import dataclass

from har_tidy.catalog.published import STANDARD_GRAVITY
from har_tidy.errors import HarTidyError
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
from har_tidy.phones.orientation import Sign, sign_of
from har_tidy.phones.sensor_files import SensorFile, is_of_a_watch, may_hold_motion, watch_recording
from har_tidy.phones.tracks import Track
from har_tidy.reading.files import File
from har_tidy.support import limits
from har_tidy.support.number_text import parse_number
from har_tidy.tables import text
from har_tidy.tables.dialect import header_separator, split

_WATCH_PLATFORMS = ("watchos", "wearos", "wear os")


@dataclass(frozen=True)
class Motion:
    acceleration: list[Track]  # one or two tracks, which add up to acceleration with gravity
    gyroscope: Track | None
    pauses: list[float]  # the times at which recording stopped and went on again
    sign: Sign
    without_unit: list[Sensor]  # those whose unit had to be assumed
    fingerprint: int  # equal for two exports that hold the same acceleration


def read_motion(export: Export, platform: str | None) -> Motion:
    for other in export.beside:
        if other.is_damaged and export.is_named_like(other.file):  # it must not pass for no file
            raise HarTidyError(other.reason)
    rows = _small_table(export.settings) if export.app is SENSOR_LOGGER else {}
    settings = next(iter(rows.values()), {})
    if settings.get("platform") in _WATCH_PLATFORMS or is_of_a_watch(export.sensors[0].file):
        raise HarTidyError(watch_recording(export.path))
    files = _file_of_each_sensor(export)
    tracks = _read_acceleration(export, files)
    if Sensor.GYROSCOPE in files and (track := files[Sensor.GYROSCOPE].read(Sensor.GYROSCOPE)):
        tracks[Sensor.GYROSCOPE] = track
    tracks = _on_one_clock(export, tracks, [files[sensor] for sensor in tracks])
    sign = sign_of(export, tracks, settings, platform)
    without_unit = []
    if export.app is PHYPHOX:  # the other apps' headings are their own, and their units known
        without_unit = [sensor for sensor in tracks if not files[sensor].states_unit(sensor)]
    gyroscope = tracks.pop(Sensor.GYROSCOPE, None)
    acceleration = [_in_g(track, sensor, export.app, sign) for sensor, track in tracks.items()]
    pauses = _pauses(export.events) if export.app is PHYPHOX else []
    fingerprint = hash(tuple(track.values.tobytes() for track in tracks.values()))
    return Motion(acceleration, gyroscope, pauses, sign, without_unit, fingerprint)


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


def _read_acceleration(export: Export, files: dict[Sensor, SensorFile]) -> dict[Sensor, Track]:
    """The sensors that add up to acceleration with gravity."""
    silent = []
    for way in WAYS_TO_ACCELERATION:
        if all(sensor in files for sensor in way):
            tracks = {sensor: track for sensor in way if (track := files[sensor].read(sensor))}
            if len(tracks) == len(way):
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


def _on_one_clock(
    export: Export, tracks: dict[Sensor, Track], files: list[SensorFile]
) -> dict[Sensor, Track]:
    known = [start for one in files if (start := one.started()) is not None]
    if known and max(known) - min(known) > 1:
        raise different_runs(export, f"they were started {max(known) - min(known):,.0f} s apart")
    if any(one.counts_from_1970 for one in files):
        zero = min(track.times[0] for track in tracks.values())
        return {sensor: one._replace(times=one.times - zero) for sensor, one in tracks.items()}
    return tracks


def _in_g(track: Track, sensor: Sensor, app: App, sign: Sign) -> Track:
    """With Android's sign. Most files are in m/s², but iOS's own uncalibrated values are in g."""
    is_in_g = app is PHYSICS_TOOLBOX or (sensor is Sensor.UNCALIBRATED and sign.negated)
    factor = 1 if is_in_g else 1 / STANDARD_GRAVITY
    return track._replace(values=track.values * (-factor if sign.negated else factor))


def _pauses(file: File | None) -> list[float]:
    """phyphox stops its clock during a pause, so only its list of events shows one."""
    starts = []
    for line, cells in _small_table(file).items():
        time = parse_number(cells.get("experiment time", ""))
        if time is None or cells.get("event") not in ("start", "pause"):
            raise HarTidyError(
                f"{file}, line {line}: expected START or PAUSE, and its experiment time. Without "
                "them, pauses cannot be found. Export the recording again."
            )
        if cells["event"] == "start":
            starts.append(time)
    return sorted(starts)[1:]  # every start but the first follows a pause


def _small_table(file: File | None) -> dict[int, dict[str, str]]:
    """For each line's number, its cells by their headings, in lower case."""
    if file is None:
        return {}
    file.refuse_above(limits.NAME_FILE_BYTES)
    lines = {number: line.lower() for number, line in text.lines(file)}
    header = lines.pop(min(lines)) if lines else ""
    separator = header_separator(header)
    return {
        number: dict(zip(split(header, separator), split(line, separator), strict=False))
        for number, line in lines.items()
    }
