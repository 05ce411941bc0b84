"""Find the exports under a path, and decide which files belong to each."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from har_tidy.errors import HarTidyError, some
from har_tidy.finding.listing import Listing, list_files
from har_tidy.phones.apps import (
    OTHER_FILE_IN_NAME,
    PHYPHOX,
    SENSOR_IN_NAME,
    SENSOR_LOGGER,
    App,
    Sensor,
)
from har_tidy.phones.refusals import (
    OTHER_FORMATS,
    is_sensor_loggers_json,
    other_format,
    unknown_app,
    why_not_an_export,
)
from har_tidy.phones.sensor_files import (
    SensorFile,
    header_of,
    is_of_a_watch,
    may_hold_motion,
    recognise,
)
from har_tidy.reading.files import EXCEL_SUFFIXES, File, existing_file


class Group(NamedTuple):
    """What the files of one export have in common."""

    folder: Path
    label: str  # what the name says besides the sensor: "walk" in walk_gyroscope.csv


@dataclass(frozen=True)
class Export:
    """The files of one recording."""

    path: Path  # of its folder or zip if it has one to itself, and else of its main file
    app: App
    sensors: list[SensorFile]
    settings: File | None  # Sensor Logger's Metadata.csv
    events: File | None  # phyphox's meta/time.csv
    stray_gyroscopes: list[Path]  # if it has none: those beside it that have no accelerometer
    unrecognised: list[File]  # those that are named for one of its sensors, but have other headings

    @property
    def has_the_apps_names(self) -> bool:
        return _has_the_apps_name(self.sensors[0].file)

    @property
    def has_its_own_settings(self) -> bool:
        """Whether Metadata.csv is named as the sensors' files are."""
        if self.settings is None:
            return False
        return _group_of(self.settings) == _group_of(self.sensors[0].file)


@contextmanager
def open_export(path: Path) -> Iterator[Export]:
    """The one export in a folder or zip, or the one that a file is part of."""
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        file = existing_file(path)
        if file.suffix in (*EXCEL_SUFFIXES, *OTHER_FORMATS):
            raise other_format(path)
        if not file.is_zip():
            yield export_with(file, _files_beside(file))
            return
    with list_files(path) as listing:
        yield only_export(path, listing)


def only_export(path: Path, listing: Listing) -> Export:
    """The export at a path among the listed files, where it may be a file, a folder or a zip."""
    for file in listing.files:
        if file.path == path:
            return export_with(file, listing.files)
    files = [file for file in listing.files if path in file.path.parents]
    exports = exports_among(files)
    if len(exports) == 1:
        return exports[0]
    if exports:
        names = some(export.path.relative_to(path).as_posix() for export in exports)
        raise HarTidyError(
            f"{path} holds {len(exports)} recordings: {names}. Pass one of them, or give the "
            "whole folder to `har-tidy extract`."
        )
    for workbook in listing.workbooks:
        if path == workbook or path in workbook.parents:
            raise other_format(workbook)
    if listing.problems:
        raise listing.problems[0]
    for file in files:
        if is_sensor_loggers_json(file) or is_of_a_watch(file):
            raise why_not_an_export(file)
    tables = [file for file in files if may_hold_motion(file)]
    raise why_not_an_export(tables[0]) if len(tables) == 1 else unknown_app(path)


def export_with(file: File, near: Iterable[File]) -> Export:
    """The export that a file is part of, as Accelerometer.csv goes with Gyroscope.csv."""
    given = None if file.suffix == ".json" else recognise(file)
    if given is None:
        raise why_not_an_export(file)
    if given.app.exports_one_file:
        return _export(file.path, [given], [])
    others = [other for other in near if other.path != file.path]
    namesakes = [other for other in others if _group_of(other) == _group_of(file)]
    sensors = [given, *(one for one in _sensor_files(namesakes) if one.app is given.app)]
    return _export(file.path, sensors, others)


def exports_among(files: list[File]) -> list[Export]:
    recordings = _without_leftovers(_grouped(_sensor_files(files)))
    main_files = [_main_file(sensors) for sensors in recordings]
    exports_under = Counter(folder for main in main_files for folder in main.file.path.parents)
    by_folder: dict[Path, list[File]] = defaultdict(list)
    for file in files:
        by_folder[file.path.parent].append(file)

    exports = []
    for main, sensors in zip(main_files, recordings, strict=True):
        folders = main.file.path.parents
        own_folders = [folder for folder in folders if exports_under[folder] == 1]
        near = by_folder[folders[0]] + by_folder[folders[0] / "meta"]
        exports.append(_export(_known_by(main, own_folders), sensors, near))
    return sorted(exports, key=lambda export: export.path)


def _grouped(sensor_files: Iterable[SensorFile]) -> list[list[SensorFile]]:
    """The files of each recording."""
    groups: dict[object, list[SensorFile]] = defaultdict(list)
    for sensor_file in sensor_files:
        if sensor_file.app.exports_one_file:
            groups[sensor_file.file.path].append(sensor_file)
        else:
            groups[sensor_file.app, _group_of(sensor_file.file)].append(sensor_file)
    return list(groups.values())


def _main_file(sensors: list[SensorFile]) -> SensorFile:
    """The first that is not a gyroscope's, if there is such a file."""
    return next((one for one in sensors if not one.has_only_a_gyroscope), sensors[0])


def _without_leftovers(groups: list[list[SensorFile]]) -> list[list[SensorFile]]:
    """Beside a phone's recording, a lone gyroscope or a watch's sensors are not another one."""

    def is_leftover(main: SensorFile) -> bool:
        if main.app.exports_one_file:
            return False
        return main.has_only_a_gyroscope or is_of_a_watch(main.file)

    def app_and_folder(main: SensorFile) -> tuple[App, Path]:
        return main.app, main.file.path.parent

    main_files = [_main_file(sensors) for sensors in groups]
    with_a_recording = {app_and_folder(main) for main in main_files if not is_leftover(main)}
    return [
        sensors
        for main, sensors in zip(main_files, groups, strict=True)
        if not (is_leftover(main) and app_and_folder(main) in with_a_recording)
    ]


def _known_by(main: SensorFile, own_folders: list[Path]) -> Path:
    """The path that a user would give for an export: its zip, its folder or its main file.

    `own_folders` are those around it that hold no other export, from the nearest outwards.
    """
    for folder in own_folders:
        if folder.suffix.lower() == ".zip" and not folder.is_dir():
            return folder
    if own_folders and not main.app.exports_one_file and _has_the_apps_name(main.file):
        return own_folders[0]
    return main.file.path


def _has_the_apps_name(file: File) -> bool:
    """As Accelerometer.csv has, and walk_Accelerometer.csv has not."""
    return _group_of(file).label in ("", "watch", "raw data.csv")


def _export(path: Path, sensors: list[SensorFile], near: list[File]) -> Export:
    """Add to the sensors' files those of the files `near` them that bear on the recording."""
    app, group = sensors[0].app, _group_of(sensors[0].file)
    settings = events = None
    if app is SENSOR_LOGGER:
        metadata = {_group_of(file): file for file in near if "metadata" in file.stem}
        settings = metadata.get(group) or metadata.get(Group(group.folder, ""))
    if app is PHYPHOX:
        in_meta = {file.name: file for file in near if file.path.parent == group.folder / "meta"}
        events = in_meta.get("time.csv")
    strays = []
    if not app.exports_one_file and not any(Sensor.GYROSCOPE in one.columns for one in sensors):
        strays = _lone_gyroscopes(near, group)
    unrecognised = [file for file in near if _is_unrecognised_sensor(file, sensors)]
    return Export(path, app, sensors, settings, events, strays, unrecognised)


def _is_unrecognised_sensor(file: File, sensors: list[SensorFile]) -> bool:
    is_known = any(file.path == one.file.path for one in sensors)
    if is_known or not may_hold_motion(file) or OTHER_FILE_IN_NAME.search(file.stem):
        return False
    if _group_of(file) != _group_of(sensors[0].file) or not file.size:
        return False
    try:
        header = header_of(file)
    except HarTidyError:  # it is damaged, which is reported when the export is opened
        return False
    return header is None or bool(header.first_rows)


def _lone_gyroscopes(near: list[File], own: Group) -> list[Path]:
    """By their names, the gyroscopes' files in an export's folder that have no accelerometer's."""
    files = [file for file in near if file.path.parent == own.folder]
    with_an_accelerometer = {own} | {_group_of(file) for file in files if "accel" in file.stem}
    gyroscopes = [file for file in files if "gyro" in file.stem and may_hold_motion(file)]
    return [file.path for file in gyroscopes if _group_of(file) not in with_an_accelerometer]


def _group_of(file: File) -> Group:
    if not SENSOR_IN_NAME.search(file.stem):  # such as Raw Data.csv, which is a group by itself
        return Group(file.path.parent, file.name)
    without_sensor = SENSOR_IN_NAME.sub(" ", file.stem, count=1)
    return Group(file.path.parent, re.sub(r"[\W_]+", " ", without_sensor).strip())


def _sensor_files(files: Iterable[File]) -> Iterator[SensorFile]:
    for file in filter(may_hold_motion, files):
        try:
            if found := recognise(file):
                yield found
        except HarTidyError:
            # A stray file may be anything, but a damaged sensor file must not pass for no file.
            if SENSOR_IN_NAME.search(file.stem):
                raise


def _files_beside(file: File) -> Iterator[File]:
    folder = file.path.parent
    for path in [*sorted(folder.glob("[!.]*")), folder / "meta" / "time.csv"]:
        with suppress(OSError, HarTidyError):  # it may not be looked at, or has just gone
            if path.is_file():
                yield File.on_disk(path).unpacked()
