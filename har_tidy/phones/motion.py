"""Read an export's motion: in g and rad/s, with Android's sign, and with its pauses."""

from dataclasses import dataclass

from har_tidy.errors import HarTidyError
from har_tidy.parsing import text
from har_tidy.parsing.dialect import header_separator, split
from har_tidy.parsing.files import File
from har_tidy.phones.apps import WAYS_TO_ACCELERATION, Sensor
from har_tidy.phones.exports import Export
from har_tidy.phones.sensor_files import SensorFile
from har_tidy.phones.tracks import Track
from har_tidy.support import limits
from har_tidy.support.number_text import parse_number


@dataclass(frozen=True)
class Motion:
    acceleration: list[Track]  # one or two tracks, which add up to acceleration with gravity
    gyroscope: Track | None
    pauses: list[float]  # the times at which recording stopped and went on again


def read_motion(export: Export) -> Motion:
    files = _file_of_each_sensor(export)
    for way in WAYS_TO_ACCELERATION:
        if not all(sensor in files for sensor in way):
            continue
        wanted = [sensor for sensor in (*way, Sensor.GYROSCOPE) if sensor in files]
        tracks = _read_tracks(export, {sensor: files[sensor] for sensor in wanted})
        if all(sensor in tracks for sensor in way):
            acceleration = [tracks[sensor] for sensor in way]
            return Motion(acceleration, tracks.get(Sensor.GYROSCOPE), _pauses(export.events))

    if any(Sensor.TOTAL in one.columns for one in export.sensors):
        raise HarTidyError(
            f"{export.path} is too short: its accelerometer has no samples to speak of. "
            "Record for 10 s or more."
        )
    has = " and ".join(sensor.value for sensor in files) or "headings"
    lacks = "acceleration" if Sensor.GRAVITY in files else "gravity"
    raise HarTidyError(
        f"{export.path} has no {lacks}: it holds only {has}. The features need acceleration with "
        f"gravity. Next time, in {export.app.name}, {export.app.for_gravity}."
    )


def different_runs(export: Export, sign: str) -> HarTidyError:
    return HarTidyError(
        f"The sensors in {export.path} seem to be from different runs: {sign}. Record them "
        f"together in {export.app.name}, and keep each export in a folder of its own. To do "
        "without the gyroscope, move its file away."
    )


def _file_of_each_sensor(export: Export) -> dict[Sensor, SensorFile]:
    files: dict[Sensor, SensorFile] = {}
    for one in export.sensors:
        for sensor in one.columns if one.header.has_rows else ():
            if sensor in files:
                names = f"{files[sensor].file.path.name} and {one.file.path.name}"
                raise different_runs(export, f"{names} both hold {sensor.value}")
            files[sensor] = one
    return files


def _read_tracks(export: Export, files: dict[Sensor, SensorFile]) -> dict[Sensor, Track]:
    settings, tracks, starts = _settings(export.settings), {}, []
    for one in export.sensors:
        if sensors := [sensor for sensor in files if files[sensor] is one]:
            tracks.update(one.read(sensors))
            starts.append(one.started())

    known = [start for start in starts if start is not None]
    if known and max(known) - min(known) > 1:
        raise different_runs(export, f"they were started {max(known) - min(known):,.0f} s apart")

    for sensor, track in tracks.items():
        factor = export.app.factor(sensor, settings)
        if factor is None:
            raise HarTidyError(
                f"{export.path} has no Metadata.csv that names its platform. iOS and Android give "
                "acceleration opposite signs, so keep that file with the others."
            )
        tracks[sensor] = track._replace(values=track.values * factor)
    return tracks


def _settings(file: File | None) -> dict[str, str]:
    """The two entries of Sensor Logger's Metadata.csv that the units depend on."""
    rows = _cells(file, ("platform", "standardisation"))
    return rows[0][1] if rows else {}


def _pauses(file: File | None) -> list[float]:
    """phyphox stops its clock during a pause, so only its list of events shows one."""
    starts = []
    for line, cells in _cells(file, ("event", "experiment time")):
        time = parse_number(cells.get("experiment time", ""))
        if time is None or "event" not in cells:
            raise HarTidyError(
                f"{file}, line {line}: expected an event and its experiment time. Without them, "
                "pauses cannot be found. Export the recording again."
            )
        if cells["event"] == "start":
            starts.append(time)
    return sorted(starts)[1:]


def _cells(file: File | None, headings: tuple[str, ...]) -> list[tuple[int, dict[str, str]]]:
    """Each row of a small table: its line, and its cells under these headings, in lower case."""
    if file is None:
        return []
    file.refuse_above(limits.NAME_FILE_BYTES)
    lines = [(number, line.lower()) for number, line in text.lines(file)]
    if not lines:
        return []
    separator = header_separator(lines[0][1])
    header = split(lines[0][1], separator)
    rows = []
    for number, line in lines[1:]:
        cells = zip(header, split(line, separator), strict=False)
        rows.append((number, {heading: cell for heading, cell in cells if heading in headings}))
    return rows
