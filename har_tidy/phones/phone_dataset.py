"""Turn a folder of phone exports, with the list that labels them, into a data set."""

import logging
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path

from har_tidy.catalog import CATALOG
from har_tidy.catalog.bounds import normalize
from har_tidy.catalog.published import SPLITS
from har_tidy.errors import HarTidyError, counted, did_you_mean, some
from har_tidy.finding.listing import Listing
from har_tidy.parsing.files import File
from har_tidy.phones.exports import Export, exports_among, only_export, open_export
from har_tidy.phones.recording import Recording, filtered_runs, recording_of
from har_tidy.phones.recording_list import (
    LIST_NAME,
    Entry,
    MissingListError,
    coded_activities,
    list_to_fill_in,
    read_list,
)
from har_tidy.reading.origin import Origin, PhoneExport
from har_tidy.sensors.dataset_writer import Batch, output_folder, write_dataset
from har_tidy.sensors.features import WITHOUT_GYROSCOPE, compute_features
from har_tidy.sensors.filters import cut_windows
from har_tidy.support.progress import progress

log = logging.getLogger(__name__)


def extract_exports(source: Path, listing: Listing, out: Path | None, force: bool) -> Path:
    """Write the data set into `out`. It has the features that all the recordings have."""
    list_file = _find_list(source, listing)
    root = list_file.path.parent
    folder = output_folder(root, out)
    entries = read_list(list_file)
    activities, codes = coded_activities(entries)
    log.info("Extracting %s from %s", counted(len(entries), "recording"), root)
    recordings = _read_all(entries, list_file, listing)

    features = CATALOG
    lacking = [e.file for e, one in zip(entries, recordings, strict=True) if not one.gyroscope_rate]
    if lacking:
        features = WITHOUT_GYROSCOPE
        recordings = [_without_gyroscope(recording) for recording in recordings]
        log.warning(
            "There is no gyroscope to use in %s, so the data set has the %d features that need "
            "only the accelerometer.",
            some(lacking),
            len(features),
        )

    exports = tuple(
        _described(entry, activities[code], recording)
        for entry, code, recording in zip(entries, codes, recordings, strict=True)
    )
    splits = tuple(split for split in SPLITS if any(entry.split == split for entry in entries))
    origin = Origin("extracted", splits, len(entries), root.resolve().name, exports)
    write_dataset(folder, _batches(entries, codes, recordings), activities, origin, force, features)
    log.info('Wrote the data set to %s. For its table: har-tidy run "%s"', folder, folder)
    return folder


def has_exports(listing: Listing) -> bool:
    has_list = any(file.name == LIST_NAME for file in listing.files)
    return has_list or bool(listing.workbooks or exports_among(listing.files))


def _find_list(source: Path, listing: Listing) -> File:
    lists = [file for file in listing.files if file.name == LIST_NAME]
    at_the_top = [file for file in lists if file.path.parent == source]
    if len(at_the_top or lists) == 1:
        return (at_the_top or lists)[0]
    if lists:
        folders = some(file.path.parent for file in lists)
        raise HarTidyError(f"There is a {LIST_NAME} in each of {folders}. Pass one of these.")

    paths = [export.path for export in exports_among(listing.files)] + listing.unopened_zips
    if not paths:
        only_export(source, listing)  # says that these are Excel files
    root, first_step = source, ""
    if len(paths) == 1 and source.is_file():  # the list goes beside a single export
        root, paths = source.parent, [source]
    names = sorted(path.relative_to(root).as_posix() for path in paths)
    if not root.is_dir():
        root = source.with_suffix("")
        first_step = f"Unpack it into {root}. "
    raise MissingListError(
        f"{source} holds {counted(len(names), 'phone recording')}, but no {LIST_NAME} with the "
        f"labels. {first_step}Save the proposed list as {root / LIST_NAME}. On each line, give a "
        "number for the subject, the activity, and the phone's axis that pointed up (y for an "
        f'upright phone). Then run: har-tidy extract "{root}" --out DIR',
        list_to_fill_in(names),
    )


def _read_all(entries: list[Entry], list_file: File, listing: Listing) -> list[Recording]:
    """Read every entry before giving up, so that one message names all that must be mended."""
    recordings, problems = [], []
    lines: dict[Path, int] = {}  # for each sensor's file, the line that lists it
    with progress("Reading", len(entries), "recording") as advance:
        for entry in entries:
            try:
                with _opened(entry, list_file, listing) as export:
                    _expect_no_repeat(export, entry, lines)
                    recordings.append(recording_of(export, entry.up))
                for warning in recordings[-1].warnings:
                    log.warning("%s: %s", entry.file, warning)
            except HarTidyError as error:
                problems.append(f"{list_file}, line {entry.line}: {error}")
            advance(1)
    if problems:
        advice = "Nothing was written. Mend each line above, or take it out of the list."
        raise HarTidyError("\n".join([*problems, advice]))
    _warn_of_unlisted(list_file, listing, set(lines))
    return recordings


def _opened(entry: Entry, list_file: File, listing: Listing) -> AbstractContextManager[Export]:
    path = list_file.path.parent / entry.file
    if os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        return open_export(path)
    # It may be in a zip, which only the listing sees into.
    if not any(path == file.path or path in file.path.parents for file in listing.files):
        hint = " If it is in the zip, unpack that first." if listing.cut_short else ""
        names = {part for file in listing.files for part in file.path.parts}
        raise HarTidyError(f"{path} does not exist.{did_you_mean(path.name, sorted(names))}{hint}")
    return nullcontext(only_export(path, listing))


def _expect_no_repeat(export: Export, entry: Entry, lines: dict[Path, int]) -> None:
    for one in export.sensors:
        line = lines.setdefault(one.file.path.resolve(), entry.line)
        if line != entry.line:
            raise HarTidyError(f"{entry.file} is the same recording as on line {line}.")


def _warn_of_unlisted(list_file: File, listing: Listing, listed: set[Path]) -> None:
    root = list_file.path.parent
    others = [f for f in listing.files if root in f.path.parents and f.path.resolve() not in listed]
    try:
        paths = [export.path for export in exports_among(others)]
    except HarTidyError:  # a damaged file, which matters only if it is listed
        return
    for path in listing.unopened_zips:
        if root in path.parents and not any(path.resolve() in file.parents for file in listed):
            paths.append(path)
    if paths:
        names = some(path.relative_to(root).as_posix() for path in paths)
        log.warning("%s does not list %s, which the data set therefore lacks.", list_file, names)


def _without_gyroscope(recording: Recording) -> Recording:
    if not recording.gyroscope_rate:
        return recording
    warning = "The gyroscope is left out, because other recordings have none."
    return replace(recording, gyroscope_rate=None, warnings=(*recording.warnings, warning))


def _described(entry: Entry, activity: str, recording: Recording) -> PhoneExport:
    return PhoneExport(
        file=entry.file,
        subject=entry.subject,
        activity=activity,
        app=recording.app,
        rate=round(recording.rate, 1),
        gyroscope_rate=round(recording.gyroscope_rate or 0, 1),
        up=recording.up,
        runs=len(recording.runs),
        warnings=recording.warnings,
    )


def _batches(
    entries: list[Entry], codes: list[int], recordings: list[Recording]
) -> Iterator[Batch]:
    for entry, code, recording in zip(entries, codes, recordings, strict=True):
        for _, signals, starts in filtered_runs(recording):
            windows = cut_windows(signals, starts)
            values = normalize(compute_features(windows), windows.features)
            subjects, activities = [entry.subject] * len(starts), [code] * len(starts)
            yield Batch(entry.split, subjects, activities, values, windows.channels())
