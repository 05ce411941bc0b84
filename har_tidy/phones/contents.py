"""Sort a folder's files into exports and unusable files, so that none is passed over."""

import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from har_tidy.errors import HarTidyError
from har_tidy.finding.listing import Listing, list_files
from har_tidy.phones.apps import OTHER_FILE_IN_NAME, SENSOR_LOGGER
from har_tidy.phones.exports import Export, exports_among
from har_tidy.phones.recording_list import LIST_NAME
from har_tidy.phones.refusals import OTHER_FORMATS, other_format, why_not_an_export
from har_tidy.phones.sensor_files import header_of, is_of_a_watch, may_hold_motion, recognise
from har_tidy.reading.files import File
from har_tidy.reading.origin import MANIFEST
from har_tidy.support import limits
from har_tidy.support.number_text import parse_number

# Files that show a folder to hold results, which a user may well keep among the recordings.
_RESULTS = (MANIFEST, "datapackage.json")


@dataclass
class Contents:
    """What a folder holds. The exports have been recognised by their headings, but not read."""

    exports: dict[Path, list[Path]] = field(default_factory=dict)  # each with its sensors' files
    unusable: dict[Path, str] = field(default_factory=dict)  # each with a sentence that names it
    unopened: list[str] = field(default_factory=list)  # why a zip or a folder could not be listed


def contents_of(source: Path, listing: Listing) -> Contents:
    contents = Contents(unopened=[str(problem) for problem in listing.problems])
    results = {file.path.parent for file in listing.files if file.name in _RESULTS}
    readable = []
    for file in listing.files:
        if file.name == LIST_NAME or _is_a_result(file, results):
            continue
        try:
            _expect_to_open(file)
            readable.append(file)
        except HarTidyError as error:
            contents.unusable[file.path] = str(error)

    in_folder: dict[Path, list[Export]] = defaultdict(list)
    for export in exports_among(readable):
        # A file that was passed alone is known by its own name, whatever else is in its folder.
        path = source if export.path in source.parents else export.path
        contents.exports[path] = [one.file.path for one in export.sensors]
        in_folder[export.sensors[0].file.path.parent].append(export)
    for file in readable:
        folder = file.path.parent.parent if file.path.parent.name == "meta" else file.path.parent
        is_accounted_for = any(_belongs_to(export, file) for export in in_folder[folder])
        if not is_accounted_for and not _is_a_note(file):
            contents.unusable[file.path] = str(why_not_an_export(file))
    for path in listing.workbooks:
        contents.unusable[path] = str(other_format(path))
    contents.unusable |= _missed_by_the_listing(source, listing)
    for path in listing.unopened_zips:
        _add_zip(contents, path)
    if listing.limit_reached and not listing.unopened_zips:
        contents.unopened.append(f"{source} is too large or too deep to be searched to its end.")
    return contents


def _expect_to_open(file: File) -> None:
    """Raise an error if a file is damaged, locked, or in a zip with a password."""
    if may_hold_motion(file):
        recognise(file)
    elif file.suffix == ".json":
        file.head()


def _missed_by_the_listing(source: Path, listing: Listing) -> dict[Path, str]:
    """The files that may have been handed in as recordings, but have no suffix of a data file."""
    listed = [*(file.path for file in listing.files), *listing.workbooks]
    with_listed_files = {parent for path in listed for parent in path.parents}
    problems = " ".join(map(str, listing.problems))
    reasons = {}
    for path in _visible_files(source):
        suffix = path.suffix.lower()
        if suffix in OTHER_FORMATS:
            reasons[path] = str(other_format(path))
        elif suffix == ".zip" and path not in with_listed_files:
            if path not in listing.unopened_zips and str(path) not in problems:
                reasons[path] = f"{path} holds no CSV file. Export the recording as CSV."
        elif not suffix and _has_an_apps_headings(path):
            reasons[path] = f"{path} is not read, because its name has no suffix. Add .csv to it."
    return reasons


def _visible_files(folder: Path) -> Iterator[Path]:
    for parent, folders, names in islice(os.walk(folder), limits.SEARCH_ENTRIES):
        folders[:] = [name for name in folders if not name.startswith((".", "__", "site-packages"))]
        yield from (Path(parent, name) for name in names if not name.startswith("."))


def _has_an_apps_headings(path: Path) -> bool:
    try:
        return path.is_file() and recognise(File.on_disk(path)) is not None
    except (OSError, HarTidyError):  # it is not text
        return False


def _add_zip(contents: Contents, path: Path) -> None:
    """A class may hand in more zips than one search opens."""
    if not path.is_file():
        contents.unopened.append(
            f"{path} is one zip too many inside another. Unpack the outer one."
        )
        return
    try:
        with list_files(path) as listing:
            inner = contents_of(path, listing)
    except HarTidyError as error:
        contents.unopened.append(str(error))
        return
    contents.exports |= inner.exports
    contents.unusable |= inner.unusable
    contents.unopened += inner.unopened


def _is_a_result(file: File, results: set[Path]) -> bool:
    if file.name in _RESULTS:
        return True
    is_ours = file.suffix == ".txt" or file.name.startswith("tidy_")
    return is_ours and not results.isdisjoint(file.path.parents)


def _belongs_to(export: Export, file: File) -> bool:
    """Whether a file in the export's folder is one of its own, used or not."""
    if file.path in [one.file.path for one in export.sensors]:
        return True
    if export.app.exports_one_file or file.suffix == ".json":
        return False
    if file.path in export.stray_gyroscopes or file.path.parent.name == "meta":
        return True
    if OTHER_FILE_IN_NAME.search(file.stem):
        return True
    if export.app is SENSOR_LOGGER and is_of_a_watch(file):
        return True
    # The apps have many more sensors, whose files begin with the same column, or are empty.
    if not export.has_the_apps_names or not may_hold_motion(file) or recognise(file):
        return False
    first_heading = export.sensors[0].header.headings[0].encode()
    return not file.size or first_heading in file.head(40).lower()


def _is_a_note(file: File) -> bool:
    """Whether this is a text file without a table of numbers, or one that is never opened."""
    if file.suffix != ".txt":
        return False
    header = header_of(file) if may_hold_motion(file) else None
    cells = [cell for row in header.first_rows for cell in row] if header else []
    return all(parse_number(cell) is None for cell in cells)
