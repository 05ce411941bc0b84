"""Find the exports under a path, and decide which files belong to each."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from har_tidy.errors import HarTidyError, some
from har_tidy.finding.listing import Listing, list_files
from har_tidy.parsing.files import EXCEL_SUFFIXES, File, existing_file
from har_tidy.phones.apps import (
    APP_NAMES,
    OTHER_FILE_IN_NAME,
    PHYPHOX,
    SENSOR_IN_NAME,
    SENSOR_LOGGER,
    WATCH_IN_NAME,
    App,
    Sensor,
)
from har_tidy.phones.sensor_files import SensorFile, header_of, recognise

_ARCHIVES = (".7z", ".rar", ".tar", ".tgz")
OTHER_FORMATS = (".sqlite", ".phyphox", ".numbers", ".ods", *_ARCHIVES)  # besides Excel and JSON

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_NEVER_OPENED = re.compile(r"(location|gps|device)(\W.*)?")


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
        if _is_sensor_loggers_json(file) or is_of_a_watch(file):
            raise why_not_an_export(file)
    tables = [file for file in files if may_hold_motion(file)]
    raise why_not_an_export(tables[0]) if len(tables) == 1 else _unknown_app(path)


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
    groups: dict[tuple[object, ...], list[SensorFile]] = defaultdict(list)
    for one in _sensor_files(files):
        stands_alone = one.app.exports_one_file
        groups[(one.file.path,) if stands_alone else (one.app, *_group_of(one.file))].append(one)

    recordings = _without_leftovers(list(groups.values()))
    mains = [min(sensors, key=_is_gyroscope).file.path for sensors in recordings]
    exports_under = Counter(folder for main in mains for folder in main.parents)
    by_folder: dict[Path, list[File]] = defaultdict(list)
    for file in files:
        by_folder[file.path.parent].append(file)

    exports = []
    for main, sensors in zip(mains, recordings, strict=True):
        own_folders = [folder for folder in main.parents if exports_under[folder] == 1]
        near = by_folder[main.parent] + by_folder[main.parent / "meta"]
        exports.append(_export(_known_by(main, sensors[0], own_folders), sensors, near))
    return sorted(exports, key=lambda export: export.path)


def may_hold_motion(file: File) -> bool:
    return file.suffix in _TEXT_SUFFIXES and not _NEVER_OPENED.fullmatch(file.stem)


def is_of_a_watch(file: File) -> bool:
    return WATCH_IN_NAME.search(file.stem) is not None


def _without_leftovers(groups: list[list[SensorFile]]) -> list[list[SensorFile]]:
    """Beside a phone's recording, a lone gyroscope or a watch's sensors are not another one."""

    def is_leftover(sensors: list[SensorFile]) -> bool:
        return all(map(_is_gyroscope, sensors)) or is_of_a_watch(sensors[0].file)

    def origin(sensors: list[SensorFile]) -> tuple[App, Path]:
        return sensors[0].app, sensors[0].file.path.parent

    taken = {origin(sensors) for sensors in groups if not is_leftover(sensors)}
    return [
        sensors
        for sensors in groups
        if sensors[0].app.exports_one_file
        or not is_leftover(sensors)
        or origin(sensors) not in taken
    ]


def _known_by(main: Path, one: SensorFile, own_folders: list[Path]) -> Path:
    """The path that a user would give for an export. `own_folders` hold no other export."""
    for folder in own_folders:
        if folder.suffix.lower() == ".zip" and not folder.is_dir():
            return folder
    is_a_folder = not one.app.exports_one_file and _has_the_apps_name(one.file)
    return own_folders[0] if own_folders and is_a_folder else main


def _has_the_apps_name(file: File) -> bool:
    """As Accelerometer.csv has, and walk_Accelerometer.csv has not."""
    return _group_of(file)[1] in ("", "watch", "raw data.csv")


def _export(path: Path, sensors: list[SensorFile], near: list[File]) -> Export:
    app, (folder, label) = sensors[0].app, _group_of(sensors[0].file)
    settings = events = None
    if app is SENSOR_LOGGER:
        candidates = {_group_of(file): file for file in near if "metadata" in file.stem}
        settings = candidates.get((folder, label)) or candidates.get((folder, ""))
    if app is PHYPHOX:
        in_meta = {file.name: file for file in near if file.path.parent == folder / "meta"}
        events = in_meta.get("time.csv")
    strays = []
    if not app.exports_one_file and not any(Sensor.GYROSCOPE in one.columns for one in sensors):
        strays = _lone_gyroscopes([file for file in near if file.path.parent == folder], label)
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


def _lone_gyroscopes(files: list[File], own_label: str) -> list[Path]:
    """By their names, the gyroscopes' files that go with no accelerometer's."""
    labels = {own_label} | {_group_of(file)[1] for file in files if "accel" in file.stem}
    gyroscopes = [file for file in files if "gyro" in file.stem and may_hold_motion(file)]
    return [file.path for file in gyroscopes if _group_of(file)[1] not in labels]


def _group_of(file: File) -> tuple[Path, str]:
    """Its folder, and what its name says besides the sensor: ``walk`` in walk_gyroscope.csv."""
    label, sensors_named = SENSOR_IN_NAME.subn(" ", file.stem, count=1)
    return file.path.parent, re.sub(r"[\W_]+", " ", label).strip() if sensors_named else file.name


def _is_gyroscope(one: SensorFile) -> bool:
    return list(one.columns) == [Sensor.GYROSCOPE]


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


def why_not_an_export(file: File) -> HarTidyError:
    """The true reason why a file is no recording, nor part of one."""
    if not file.size:
        return HarTidyError(f"{file} is empty. Export or copy it again.")
    if _is_sensor_loggers_json(file):
        return HarTidyError(
            f"{file} is Sensor Logger's JSON export, which har_tidy does not read. In the app, "
            "export the recording as CSV files in a zip."
        )
    if file.suffix not in _TEXT_SUFFIXES:
        return other_format(file.path)
    if is_of_a_watch(file):
        return watch_recording(file.path)
    if not may_hold_motion(file):
        return HarTidyError(
            f"{file} is not opened, because the apps give such names to files with a location or "
            "a device's details. If it is a recording, give it another name."
        )
    found_in_it = recognise(file)
    if found_in_it and _is_gyroscope(found_in_it):
        return HarTidyError(
            f"{file} holds only angular velocity, and no accelerometer's file beside it has a "
            "matching name, as walk_Accelerometer.csv has for walk_Gyroscope.csv."
        )
    header = header_of(file)
    found = f" Its headings are {some(header.headings, most=6)}." if header else ""
    return _unknown_app(file.path, found)


def other_format(path: Path) -> HarTidyError:
    suffix = path.suffix.lower()
    if suffix in EXCEL_SUFFIXES:
        return HarTidyError(
            f"{path} is an Excel workbook, which har_tidy does not read. Export the recording as "
            'CSV instead. In phyphox, choose "CSV (Comma, decimal point)".'
        )
    if suffix in _ARCHIVES:
        return HarTidyError(f"{path} is an archive other than a zip. Unpack it first.")
    kind = "JSON" if suffix == ".json" else "in a format"
    return HarTidyError(
        f"{path} is {kind} that har_tidy does not read. If it is a recording, export it as CSV."
    )


def watch_recording(path: Path) -> HarTidyError:
    return HarTidyError(
        f"{path} is a watch's recording. A wrist does not move as the waist does, where the study "
        "had its phone. Record with the phone's own sensors instead."
    )


def _is_sensor_loggers_json(file: File) -> bool:
    return file.suffix == ".json" and b'"sensor"' in file.head(4096)


def _unknown_app(path: Path, found: str = "") -> HarTidyError:
    return HarTidyError(
        f"{path} holds no motion data as {APP_NAMES} exports it.{found} If you renamed an export's "
        "files, give them their names back. For another app, load the samples yourself and pass "
        "them to har.extract_features, with their rate=."
    )
