"""The ``extract`` command. It takes phone exports, or recordings in the study's own layout."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from har_tidy.catalog import CATALOG
from har_tidy.catalog.bounds import normalize
from har_tidy.catalog.published import SPLITS
from har_tidy.errors import HarTidyError, counted, require, some
from har_tidy.finding.dataset import RECORDING
from har_tidy.finding.listing import Listing, list_files
from har_tidy.options import PathLike, as_path
from har_tidy.phones.contents import Contents, contents_of
from har_tidy.phones.folder import Folder
from har_tidy.phones.proposal import missing_list
from har_tidy.phones.recording import Recording, filtered_runs
from har_tidy.phones.recording_list import (
    LIST_NAME,
    Entry,
    ListFault,
    coded_activities,
    is_empty,
    read_list,
)
from har_tidy.reading.files import File
from har_tidy.reading.origin import Origin, PhoneExport
from har_tidy.sensors.dataset_writer import Batch, output_folder, write_dataset
from har_tidy.sensors.experiments import extract_experiments
from har_tidy.sensors.features import WITHOUT_GYROSCOPE, compute_features
from har_tidy.sensors.filters import cut_windows
from har_tidy.support.progress import progress
from har_tidy.support.repeated_warnings import which_recordings

log = logging.getLogger(__name__)


def extract_dataset(recordings: PathLike, *, out: PathLike | None, force: bool = False) -> Path:
    """Do what ``har-tidy extract`` does: compute a data set from raw recordings. Needs SciPy.

    Windows start at the first sample of each recording or labelled segment, and step by 64.

    Parameters
    ----------
    recordings : path
        A folder or zip in one of two layouts. The first has exports of the phone apps that
        `read_recording` reads, and a ``recordings.csv`` with the columns ``file``, ``subject``,
        ``activity``, and optionally ``up``, ``split`` and ``platform``. Without that list, the
        error names every unusable file, and its ``proposal`` is the text of a list of the others.
        The second layout is that of UCI data set 341: ``acc_expNN_userMM.txt``,
        ``gyro_expNN_userMM.txt`` and ``labels.txt``, and optionally ``activity_labels.txt`` and
        ``subject_id_test.txt``. Subjects are train by default.
    out : path
        Gets the data set, in the UCI layout. It is returned, to pass on as a source. It may be
        None if you only want the proposal.
    force : bool
        Replace a data set that is already there.
    """
    require("scipy", "Extracting features")
    source = as_path(recordings)
    folder = None if out is None else as_path(out)
    if source.name.lower() == LIST_NAME and source.is_file():
        source = source.parent
    with list_files(source) as listing:
        if any(RECORDING.fullmatch(file.stem) for file in listing.files):
            return extract_experiments(source, listing, folder, force)
        contents = contents_of(source, listing)
        if list_file := _find_list(source, listing):
            return _extract_exports(list_file, listing, contents, folder, force)
        if not _may_be_from_phones(contents, listing):
            return extract_experiments(source, listing, folder, force)  # says what was expected
        root = source
        if source.is_file() and list(contents.exports) == [source]:
            root = source.parent  # the list goes beside a single export
        raise missing_list(source, Folder(root, listing), contents)


def _may_be_from_phones(contents: Contents, listing: Listing) -> bool:
    """Whether there are exports, or unusable files that are not part of a UCI data set."""
    has_features = any(file.stem == "features" for file in listing.files)
    has_tables = any(path.suffix.lower() != ".txt" for path in contents.unusable)
    return bool(contents.exports or ((has_tables or contents.unopened) and not has_features))


def _find_list(source: Path, listing: Listing) -> File | None:
    lists = [file for file in listing.files if file.name == LIST_NAME]
    at_the_top = [file for file in lists if file.path.parent == source]
    lists = [file for file in at_the_top or lists if not is_empty(file)]
    if len(lists) > 1:
        folders = some(file.path.parent for file in lists)
        raise HarTidyError(f"There is a {LIST_NAME} in each of {folders}. Pass one of these.")
    return lists[0] if lists else None


def _extract_exports(
    list_file: File, listing: Listing, contents: Contents, out: Path | None, force: bool
) -> Path:
    """Write the data set into `out`. It has the features that all the recordings have."""
    root = list_file.path.parent
    folder = output_folder(root, out)
    entries, recordings = _read_all(list_file, Folder(root, listing), contents)
    activities, codes = coded_activities(entries)

    features = CATALOG
    pairs = zip(entries, recordings, strict=True)
    lacking = [entry.file for entry, recording in pairs if not recording.gyroscope_rate]
    if lacking:
        features = WITHOUT_GYROSCOPE
        recordings = [_without_gyroscope(recording) for recording in recordings]
        log.warning(
            "There is no gyroscope to use in %s, so the data set has the %d features that need "
            "only the accelerometer.",
            which_recordings(lacking),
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


def _read_all(
    list_file: File, folder: Folder, contents: Contents
) -> tuple[list[Entry], list[Recording]]:
    """Read every line and file before giving up, so that one message names all that is wrong."""
    listed, faults = read_list(list_file)
    log.info("Extracting %s from %s", counted(len(listed), "recording"), folder.root)
    entries, recordings, paths = [], [], set()
    with progress("Reading", len(listed), "recording") as advance:
        for entry in listed:
            path = folder.find(entry.file)
            paths.add(path)
            try:
                recordings.append(folder.read(path, entry.up, entry.platform, entry.line))
                entries.append(replace(entry, file=folder.readable_name_of(path)))
            except HarTidyError as error:
                faults.append(ListFault(entry.line, f"{list_file}, line {entry.line}: {error}"))
            advance(1)
    folder.log_warnings()
    _warn_of_unlisted(list_file, folder, contents, paths, [fault.message for fault in faults])
    if faults:
        messages = [fault.message for fault in sorted(faults, key=lambda fault: fault.line)]
        advice = "Nothing was written. Mend each line above, or take it out of the list."
        raise HarTidyError("\n".join([*messages, advice]))
    return entries, recordings


def _warn_of_unlisted(
    list_file: File, folder: Folder, contents: Contents, listed: set[Path], faults: list[str]
) -> None:
    unlisted = [
        folder.name_of(path)
        for path, files in sorted(contents.exports.items())
        if path not in listed and not any(file.resolve() in folder.lines for file in files)
    ]
    if unlisted:
        names = some(unlisted, most=10)
        log.warning("%s does not list %s, which the data set therefore lacks.", list_file, names)
    reasons = sorted([*contents.unusable.values(), *contents.unopened])
    reasons = [reason for reason in reasons if not any(reason in fault for fault in faults)]
    if reasons:
        log.warning("These files are not used:%s", "".join(f"\n- {reason}" for reason in reasons))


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
        platform=recording.platform,
        negated=recording.negated,
        sign_source=recording.sign_source,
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
