"""The ``extract`` command. It takes phone exports, or recordings in the study's own layout."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from har_tidy.catalog import CATALOG
from har_tidy.catalog.published import SPLITS
from har_tidy.errors import HarTidyError, counted, require, some
from har_tidy.finding.dataset import RECORDING
from har_tidy.finding.listing import Listing, list_files
from har_tidy.options import PathLike, as_path
from har_tidy.phones.exports import Contents, contents_of
from har_tidy.phones.motion import read_motion
from har_tidy.phones.proposal import missing_list, proposed_entry
from har_tidy.phones.recording import Recording, filtered_runs, recording_of
from har_tidy.phones.recording_list import (
    LIST_NAME,
    Entry,
    coded_activities,
    composed,
    is_empty,
    listed_path,
    read_list,
)
from har_tidy.reading.files import File
from har_tidy.reading.origin import Origin, PhoneExport
from har_tidy.sensors.dataset_writer import Batch, batch_of, output_folder, write_dataset
from har_tidy.sensors.experiments import extract_experiments
from har_tidy.sensors.signals import WITHOUT_GYROSCOPE
from har_tidy.support.progress import progress
from har_tidy.support.repeated_warnings import bullets, once_each, which_recordings, without_repeats

log = logging.getLogger(__name__)


def extract_dataset(recordings: PathLike, *, out: PathLike | None, force: bool = False) -> Path:
    """Do what ``har-tidy extract`` does: compute a data set from raw recordings. Needs SciPy.

    Windows start at the first sample of each recording or labelled segment, and step by 64.

    Parameters
    ----------
    recordings : path
        A folder or zip in one of two layouts. The first has exports of Physics Toolbox, phyphox or
        Sensor Logger, and a ``recordings.csv`` with the columns ``file``, ``subject``,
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

    Examples
    --------
    >>> import har_tidy as har
    >>> import pandas as pd
    >>> from pathlib import Path
    >>> Path("example").mkdir(exist_ok=True)
    >>> rows = {"time": [n / 100 for n in range(1000)], "gFx": 1, "gFy": 0, "gFz": 0, "TgF": 1}
    >>> pd.DataFrame(rows).to_csv("example/a.csv", index=False)  # as Physics Toolbox does
    >>> labels = pd.DataFrame({"file": ["a.csv"], "subject": [1], "activity": ["standing"]})
    >>> labels.to_csv("example/recordings.csv", index=False)
    >>> har.averages(har.extract_dataset("example", out="example_dataset", force=True)).shape
    (1, 42)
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
        contents.unusable = [one for one in contents.unusable if one[0].name.lower() != LIST_NAME]
        if list_file := _find_list(source, listing):
            return _extract_exports(list_file, contents, folder, force)
        if not _may_be_from_phones(contents, listing):
            return extract_experiments(source, listing, folder, force)  # says what was expected
        raise _propose_a_list(source, contents)


class _Reader:
    """Reads every entry before giving up, so that one message can name all that is wrong."""

    def __init__(self, root: Path, contents: Contents) -> None:
        self.root, self.contents = root, contents
        self.recordings: dict[Entry, Recording] = {}  # each entry has its file's stored name
        self.errors: dict[int, str] = {}  # by line
        self.lines: dict[Path, int] = {}  # for each sensor's file, the line that lists it
        self._with_same_samples: dict[int, list[str]] = defaultdict(list)
        self._warnings: list[tuple[str, str]] = []

    def read_all(self, entries: list[Entry]) -> None:
        with progress("Reading", len(entries), "recording") as advance:
            for entry in entries:
                try:
                    self._read(entry)
                except HarTidyError as error:
                    self.errors[entry.line] = str(error)
                advance(1)
        for line in once_each(self._warnings):
            log.warning("%s", line)
        copies = [names for names in self._with_same_samples.values() if len(names) > 1]
        if copies:
            log.warning(
                "These files hold the same samples: %s. Keep only one of each on the list, or the "
                "same movement counts more than once.",
                "; ".join(" and ".join(names) for names in copies),
            )

    def name_of(self, path: Path) -> str:
        """The same on every system, and valid text even if the stored name is not."""
        inside = path.relative_to(self.root) if path.is_relative_to(self.root) else path
        return composed(inside.as_posix().encode(errors="replace").decode())

    def _read(self, entry: Entry) -> None:
        path = listed_path(self.root, entry.file, self.contents.paths)
        name = self.name_of(path)
        with self.contents.open(path) as export:
            for one in export.sensors:
                first = self.lines.setdefault(one.file.path.resolve(), entry.line)
                if first != entry.line:
                    raise HarTidyError(f"{name} is the same recording as on line {first}.")
            motion = read_motion(export, entry.platform)
        recording = recording_of(export, motion, entry.up, entry.activity)
        self._warnings += [(name, warning) for warning in recording.warnings]
        alike = self._with_same_samples[motion.fingerprint]
        if alike:
            recording = _with_warning(recording, f"It holds the same samples as {alike[0]}.")
        alike.append(name)
        self.recordings[replace(entry, file=name)] = recording


def _may_be_from_phones(contents: Contents, listing: Listing) -> bool:
    """Whether there are exports, or unusable files that are not part of a UCI data set."""
    has_features = any(file.stem == "features" for file in listing.files)
    has_tables = any(path.suffix.lower() != ".txt" for path, _ in contents.unusable)
    return bool(contents.exports) or (has_tables and not has_features)


def _propose_a_list(source: Path, contents: Contents) -> HarTidyError:
    root = source
    if source.is_file() and [export.path for export in contents.exports] == [source]:
        root = source.parent  # the list goes beside a single export
    entries = [proposed_entry(line, one, root) for line, one in enumerate(contents.exports, 2)]
    reader = _Reader(root, contents)
    reader.read_all(entries)
    usable = [entry for entry in entries if entry.line not in reader.errors]
    reasons = {*reader.errors.values(), *(reason for _, reason in contents.unusable)}
    return missing_list(source, root, usable, reasons)


def _find_list(source: Path, listing: Listing) -> File | None:
    lists = [file for file in listing.files if file.name == LIST_NAME]
    at_the_top = [file for file in lists if file.path.parent == source]
    lists = [file for file in at_the_top or lists if not is_empty(file)]
    if len(lists) > 1:
        folders = some(file.path.parent for file in lists)
        raise HarTidyError(f"There is a {LIST_NAME} in each of {folders}. Pass one of these.")
    return lists[0] if lists else None


def _extract_exports(list_file: File, contents: Contents, out: Path | None, force: bool) -> Path:
    """Write the data set into `out`. It has the features that all the recordings have."""
    root = list_file.path.parent
    folder = output_folder(root, out)
    recordings = _read_listed(list_file, contents)
    activities, codes = coded_activities(list(recordings))

    features = CATALOG
    lacking = [entry.file for entry, one in recordings.items() if not one.gyroscope_rate]
    if lacking:
        features = WITHOUT_GYROSCOPE
        recordings = {entry: _without_gyroscope(one) for entry, one in recordings.items()}
        log.warning(
            "There is no gyroscope to use in %s, so the data set has the %d features that need "
            "only the accelerometer.",
            which_recordings(lacking),
            len(features),
        )

    exports = tuple(
        _described(entry, activities[codes[entry.activity]], recording)
        for entry, recording in recordings.items()
    )
    splits = tuple(split for split in SPLITS if any(entry.split == split for entry in recordings))
    origin = Origin("extracted", splits, len(recordings), root.resolve().name, exports)
    write_dataset(folder, _batches(recordings, codes), activities, origin, force, features)
    log.info('Wrote the data set to %s. For its table: har-tidy run "%s"', folder, folder)
    return folder


def _read_listed(list_file: File, contents: Contents) -> dict[Entry, Recording]:
    entries, faults = read_list(list_file)
    reader = _Reader(list_file.path.parent, contents)
    log.info("Extracting %s from %s", counted(len(entries), "recording"), reader.root)
    reader.read_all(entries)

    unlisted = [
        reader.name_of(export.path)
        for export in contents.exports
        if not any(one.file.path.resolve() in reader.lines for one in export.sensors)
    ]
    if unlisted:
        names = some(unlisted, most=10)
        log.warning("%s does not list %s, which the data set therefore lacks.", list_file, names)
    reasons = {reason for _, reason in contents.unusable} - set(reader.errors.values())
    if reasons:
        log.warning("These files are not used:%s", bullets(reasons))

    faults += [(line, f": {error}") for line, error in reader.errors.items()]
    if faults:
        faults.sort(key=lambda fault: fault[0])
        messages = [f"{list_file}, line {line}{problem}" for line, problem in faults]
        advice = "Nothing was written. Mend each line above, or take it out of the list."
        raise HarTidyError("\n".join([*without_repeats(messages), advice]))
    return reader.recordings


def _without_gyroscope(recording: Recording) -> Recording:
    if not recording.gyroscope_rate:
        return recording
    warning = "The gyroscope is left out, because other recordings have none."
    return replace(_with_warning(recording, warning), gyroscope_rate=None)


def _with_warning(recording: Recording, warning: str) -> Recording:
    return replace(recording, warnings=(*recording.warnings, warning))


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


def _batches(recordings: dict[Entry, Recording], codes: dict[str, int]) -> Iterator[Batch]:
    for entry, recording in recordings.items():
        for _, signals, starts in filtered_runs(recording):
            activities = [codes[entry.activity]] * len(starts)
            yield batch_of(signals, starts, entry.split, entry.subject, activities)
