"""Sort the files under a path into exports and unusable files, so that none is passed over."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path

from har_tidy.codebook import datapackage
from har_tidy.errors import HarTidyError, some
from har_tidy.finding.listing import Listing, list_files
from har_tidy.phones.apps import OTHER_FILE_IN_NAME, SENSOR_IN_NAME, SENSOR_LOGGER, App, Sensor
from har_tidy.phones.sensor_files import (
    OTHER_FORMATS,
    TEXT_SUFFIXES,
    OtherFile,
    SensorFile,
    examine,
    is_of_a_watch,
    may_hold_motion,
    why_unusable,
)
from har_tidy.reading.files import File, existing_file
from har_tidy.reading.origin import MANIFEST
from har_tidy.support import limits
from har_tidy.support.repeated_warnings import bullets

# Files that show a folder to hold results, which a user may well keep among the recordings.
_RESULTS = (MANIFEST, datapackage.FILE_NAME)
_NOT_SEARCHED = (".", "__", "site-packages", "node_modules")  # how such folders' names begin


@dataclass(frozen=True)
class Export:
    """The files of one recording. Only their headings have been read."""

    path: Path  # of its folder or zip if it has one to itself, and else of its first file
    sensors: list[SensorFile]  # a gyroscope's comes last
    beside: list[OtherFile]  # the rest of its folder, but for what belongs to other recordings

    @property
    def app(self) -> App:
        return self.sensors[0].app

    @cached_property
    def paths(self) -> set[Path]:
        """Its sensors' files, and the folders and zips around them."""
        return {*(one.file.path for one in self.sensors), *self.sensors[0].file.path.parents}

    @property
    def settings(self) -> File | None:
        """Sensor Logger's Metadata.csv. One that is named as the sensors' files are comes first."""
        files = [other.file for other in self.beside if "metadata" in other.file.stem]
        by_label = {_label(file): file for file in files}
        return by_label.get(_label(self.sensors[0].file)) or by_label.get("")

    @property
    def events(self) -> File | None:
        """phyphox's list of starts and pauses."""
        path = self.sensors[0].file.path.parent / "meta" / "time.csv"
        files = [other.file for other in self.beside if other.file.path.parent == path.parent]
        return next((file for file in files if file.name == path.name), None)

    def is_named_like(self, file: File | None) -> bool:
        return file is not None and _label(file) == _label(self.sensors[0].file)

    def owns(self, other: OtherFile) -> bool:
        """Whether the app wrote this file as part of the export, so that it needs no mention."""
        file = other.file
        if other.is_damaged or file.suffix not in TEXT_SUFFIXES:
            return False
        if file.path.parent.name == "meta" or OTHER_FILE_IN_NAME.search(file.stem):
            return True
        if is_of_a_watch(file):
            return self.app is SENSOR_LOGGER
        if other.has_angular_velocity:  # a recording without a gyroscope gets a warning of its own
            return not any(Sensor.GYROSCOPE in one.columns for one in self.sensors)
        # The apps have many more sensors, whose files begin with the same column, or are empty.
        if not _has_the_apps_name(self.sensors[0].file) or not may_hold_motion(file):
            return False
        return not file.size or self.sensors[0].header.headings[0].encode() in file.head(40).lower()


@dataclass
class Contents:
    """What a folder or zip holds."""

    exports: list[Export] = field(default_factory=list)
    unusable: list[tuple[Path, str]] = field(default_factory=list)  # each with the reason
    paths: set[Path] = field(default_factory=set)  # of all files, and of the folders around them
    closed_zips: list[Path] = field(default_factory=list)  # those past the limit of one search

    def export_at(self, path: Path) -> Export:
        """The one export in a folder or zip, or the one that a file is part of."""
        exports = [export for export in self.exports if path in export.paths]
        if len(exports) == 1:
            return exports[0]
        if exports:
            names = some(export.path.relative_to(path).as_posix() for export in exports)
            raise HarTidyError(
                f"{path} holds {len(exports)} recordings: {names}. Pass one of them, or give the "
                "whole folder to `har-tidy extract`."
            )
        reasons = [reason for file, reason in self.unusable if file.is_relative_to(path)]
        if len(reasons) == 1:
            raise HarTidyError(reasons[0])
        raise HarTidyError(f"{path} holds no motion data that can be read.{bullets(reasons)}")

    @contextmanager
    def open(self, path: Path) -> Iterator[Export]:
        """As `export_at`, with the export's zip open. The path may also lie outside the search."""
        is_known = any(path in export.paths for export in self.exports)
        if not is_known and os.path.exists(path):  # noqa: PTH110 (Path.exists raises on long names)
            with open_contents(path) as contents:
                yield contents.export_at(path)
            return
        export = self.export_at(path)
        closed = [archive for archive in self.closed_zips if archive in export.paths]
        if closed:
            with open_contents(closed[0]) as contents:
                yield contents.export_at(export.path)
        else:
            yield export


@contextmanager
def open_contents(path: Path) -> Iterator[Contents]:
    """What a folder, a zip or a single file holds. Zips stay open until the block ends."""
    if path.suffix.lower() in OTHER_FORMATS and not os.path.isdir(path):  # noqa: PTH112 (as above)
        raise HarTidyError(why_unusable(existing_file(path)))
    with list_files(path) as listing:
        yield contents_of(path, listing)


def contents_of(source: Path, listing: Listing) -> Contents:
    if listing.files and listing.files[0].path == source and source.is_file():
        return _contents_of_one_file(listing.files[0])
    results = {file.path.parent for file in listing.files if file.name in _RESULTS}
    files = [file for file in listing.files if not _is_a_result(file, results)]
    contents = _sorted(map(examine, [*files, *_not_listed(source, listing)]))
    contents.unusable += [(source, str(problem)) for problem in listing.problems]
    for path in listing.unopened_zips:
        _add_zip(contents, path)
    if listing.limit_reached and not listing.unopened_zips:
        reason = (
            f"{source} is too large to search: it is past the limit of {listing.limit_reached}."
        )
        contents.unusable.append((source, reason))
    contents.exports.sort(key=lambda export: export.path)
    return contents


def exports_among(files: Iterable[File]) -> list[Export]:
    return _sorted(map(examine, files)).exports


def _sorted(examined: Iterable[SensorFile | OtherFile]) -> Contents:
    """Join the sensors' files into exports. Any other file belongs to one, or is unusable."""
    contents = Contents()
    by_folder = defaultdict(list)
    for one in examined:
        contents.paths |= {one.file.path, *one.file.path.parents}
        folder = one.file.path.parent
        is_about_its_parent = folder.name == "meta" and isinstance(one, OtherFile)
        by_folder[folder.parent if is_about_its_parent else folder].append(one)

    exports = []
    for files in by_folder.values():
        in_folder, others = _exports_in_one_folder(files)
        exports += in_folder
        owned = {one.file.path for export in in_folder for one in export.beside if export.owns(one)}
        for other in others:
            if not other.is_a_note and other.file.path not in owned:
                contents.unusable.append((other.file.path, other.reason))

    exports_under = Counter(folder for export in exports for folder in export.path.parents)
    for export in exports:
        own_folders = [folder for folder in export.path.parents if exports_under[folder] == 1]
        contents.exports.append(replace(export, path=_known_by(export, own_folders)))
    return contents


def _exports_in_one_folder(
    files: list[SensorFile | OtherFile],
) -> tuple[list[Export], list[OtherFile]]:
    """The exports, and the files that are no export's sensors."""
    others = [one for one in files if isinstance(one, OtherFile)]
    sensor_files = [one for one in files if isinstance(one, SensorFile)]
    groups = defaultdict(list)
    for one in sorted(sensor_files, key=lambda one: one.has_only_a_gyroscope):
        name = one.file.path.name if one.app.exports_one_file else _label(one.file)
        groups[one.app, name].append(one)

    # Beside a phone's recording, a lone gyroscope or a watch's sensors are not another one.
    leftovers = [key for key, sensors in groups.items() if _is_a_leftover(sensors[0])]
    if any(not app.exports_one_file for app, _ in groups.keys() - leftovers):
        others += [one.as_a_leftover() for key in leftovers for one in groups.pop(key)]

    exports, labels = [], {label for _, label in groups}
    for (app, label), sensors in groups.items():
        other_labels = labels - {label}
        beside = [one for one in others if _may_belong(one.file, other_labels)]
        exports.append(
            Export(sensors[0].file.path, sensors, [] if app.exports_one_file else beside)
        )
    return exports, others


def _may_belong(file: File, other_labels: set[str]) -> bool:
    """Unless its name assigns it to another recording. A plain Metadata.csv may be anyone's."""
    return file.name == "metadata.csv" or _label(file) not in other_labels


def _is_a_leftover(first: SensorFile) -> bool:
    if first.app.exports_one_file:
        return False
    return first.has_only_a_gyroscope or is_of_a_watch(first.file)


def _known_by(export: Export, own_folders: list[Path]) -> Path:
    """The path that a user would give for an export: its zip, its folder or its first file.

    `own_folders` are those around it that hold no other export, from the nearest outwards.
    """
    for folder in own_folders:
        if folder.suffix.lower() == ".zip" and not folder.is_dir():
            return folder
    first = export.sensors[0].file
    if own_folders and not export.app.exports_one_file and _has_the_apps_name(first):
        return own_folders[0]
    return first.path


def _label(file: File) -> str:
    """What a name says besides the sensor, as "walk" in walk_gyroscope.csv. An export has one."""
    if not SENSOR_IN_NAME.search(file.stem):  # such as Raw Data.csv, which is an export by itself
        return file.name
    without_sensor = SENSOR_IN_NAME.sub(" ", file.stem, count=1)
    return re.sub(r"[\W_]+", " ", without_sensor).strip()


def _has_the_apps_name(file: File) -> bool:
    """As Accelerometer.csv has, and walk_Accelerometer.csv has not."""
    return _label(file) in ("", "watch", "raw data.csv")


def _contents_of_one_file(file: File) -> Contents:
    """The export that a file is part of, as Accelerometer.csv goes with Gyroscope.csv."""
    given = examine(file, whatever_its_name=True)
    if isinstance(given, OtherFile):
        return Contents(unusable=[(file.path, given.reason)])
    beside = [] if given.app.exports_one_file else _files_beside(file)
    contents = _sorted([given, *map(examine, beside)])
    exports = [replace(one, path=file.path) for one in contents.exports if file.path in one.paths]
    unusable = [] if exports else [(file.path, given.as_a_leftover().reason)]
    return Contents(exports, unusable, contents.paths)


def _files_beside(file: File) -> list[File]:
    """Those in its folder that their names do not assign to another recording."""
    files = []
    for path in [*sorted(file.path.parent.glob("[!.]*")), file.path.parent / "meta" / "time.csv"]:
        with suppress(OSError, HarTidyError):  # it may not be looked at, or has just gone
            if path != file.path and path.is_file():
                files.append(File.on_disk(path).unpacked())
    other_labels = {_label(other) for other in files if "accel" in other.stem} - {_label(file)}
    return [one for one in files if _may_belong(one, other_labels)]


def _is_a_result(file: File, results: set[Path]) -> bool:
    is_ours = file.suffix == ".txt" or file.name.startswith("tidy_")
    return file.name in _RESULTS or (is_ours and not results.isdisjoint(file.path.parents))


def _not_listed(source: Path, listing: Listing) -> Iterator[File]:
    """The files that may have been handed in as recordings, but that a search for data skips."""
    listed = [*(file.path for file in listing.files), *listing.unopened_zips]
    seen = {part for path in listed for part in (path, *path.parents)}
    problems = " ".join(map(str, listing.problems))
    for parent, folders, names in islice(os.walk(source), limits.SEARCH_ENTRIES):
        folders[:] = [name for name in folders if not name.startswith(_NOT_SEARCHED)]
        for path in [Path(parent, name) for name in names if not name.startswith(".")]:
            if path in seen or path.suffix.lower() not in ("", ".zip", *OTHER_FORMATS):
                continue
            with suppress(OSError):  # it may not be looked at, or has just gone
                if path.is_file() and str(path) not in problems:
                    file = File.on_disk(path)
                    if file.suffix or isinstance(examine(file, whatever_its_name=True), SensorFile):
                        yield file


def _add_zip(contents: Contents, path: Path) -> None:
    """A class may hand in more zips than can be open at once, so each is closed again."""
    try:
        if not path.is_file():
            raise HarTidyError(f"{path} is one zip too many inside another. Unpack the outer one.")
        with open_contents(path) as inner:
            contents.exports += inner.exports
            contents.unusable += inner.unusable
            contents.paths |= inner.paths
            contents.closed_zips.append(path)
    except HarTidyError as error:
        contents.unusable.append((path, str(error)))
        contents.paths.add(path)
