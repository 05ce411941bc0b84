"""Turn labelled recordings in the layout of UCI data set 341 into a data set."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from har_tidy.catalog.published import SPLITS, STEP, WINDOW
from har_tidy.errors import HarTidyError, counted, some
from har_tidy.finding.dataset import RECORDING, Dataset
from har_tidy.finding.listing import Listing
from har_tidy.finding.search import only_recordings
from har_tidy.reading.origin import Origin
from har_tidy.reading.uci_files import NumberFile, expect_known_activities, read_activities
from har_tidy.sensors.dataset_writer import Batch, batch_of, output_folder, write_dataset
from har_tidy.sensors.extraction import checked_samples
from har_tidy.sensors.signals import SETTLED, Signals, filter_recording
from har_tidy.support import limits
from har_tidy.support.progress import progress
from har_tidy.support.repeated_warnings import once_each

# The study began its own windows this early, a little before its filters had settled.
_STUDYS_EARLIEST_START = 135
log = logging.getLogger(__name__)


@dataclass
class Experiment:
    """One recording in the layout of UCI data set 341: its two files, and its labelled windows."""

    experiment: int
    subject: int
    stems: dict[str, str] = field(default_factory=dict)  # by sensor
    starts: list[int] = field(default_factory=list)
    codes: list[int] = field(default_factory=list)
    last_labelled: tuple[int, int] = (0, 0)  # the sample, and the row of labels.txt that says so

    @property
    def name(self) -> str:
        return f"exp{self.experiment:02}_user{self.subject:02}"

    def signals(self, dataset: Dataset, warnings: list[tuple[str, str]] | None = None) -> Signals:
        """The filtered recording. What is implausible in it is added to `warnings`."""
        stems = [self.stems.get(sensor, f"{sensor}_{self.name}") for sensor in ("acc", "gyro")]
        files = [dataset.file(f"{stem}.txt") for stem in stems]
        acc, gyro = (NumberFile(file, 3, because=" (X, Y and Z)").values for file in files)
        try:
            acceleration, angular_velocity, doubts = checked_samples(acc, gyro)
        except HarTidyError as error:
            raise HarTidyError(f"{files[0]} and {files[1].path.name}: {error}") from error
        if warnings is not None:
            warnings += [(self.name, doubt) for doubt in doubts]
        return filter_recording(acceleration, angular_velocity)


def extract_experiments(source: Path, listing: Listing, out: Path | None, force: bool) -> Path:
    dataset = only_recordings(source, listing)
    folder = output_folder(dataset.root, out)
    labels = NumberFile(dataset.file("RawData/labels.txt"), 5)
    labelled = _label(find_recordings(dataset), labels)
    activities = _activities(dataset, labels)
    test_subjects = _test_subjects(dataset)
    splits = {one.subject: "test" if one.subject in test_subjects else "train" for one in labelled}
    used = tuple(split for split in SPLITS if split in splits.values())
    origin = Origin("extracted", used, len(labelled), source.resolve().name)
    log.info("Extracting %s from %s", counted(len(labelled), "recording"), dataset.root)
    write_dataset(folder, _batches(dataset, labelled, labels, splits), activities, origin, force)
    log.info("Wrote %s to %s", counted(sum(len(one.starts) for one in labelled), "window"), folder)
    return folder


def find_recordings(dataset: Dataset) -> dict[tuple[int, int], Experiment]:
    """Each recording, by experiment and subject."""
    found: dict[tuple[int, int], Experiment] = {}
    for stem in sorted(dataset.by_stem):
        if match := RECORDING.fullmatch(stem):
            sensor, experiment, subject = match[1], int(match[2]), int(match[3])
            recording = found.setdefault((experiment, subject), Experiment(experiment, subject))
            recording.stems[sensor] = stem
    return found


def _label(recordings: dict[tuple[int, int], Experiment], labels: NumberFile) -> list[Experiment]:
    """Give each recording the windows of its segments, and return those that get any."""
    segments = labels.integers("a whole number").tolist()
    for row, (experiment, subject, code, first, last) in enumerate(segments):
        if (recording := recordings.get((experiment, subject))) is None:
            raise HarTidyError(
                f"{labels.where(row)}: there is no acc_exp{experiment:02}_user{subject:02}.txt. "
                "Add that recording, or remove its labels."
            )
        if not 1 <= first <= last <= limits.ROWS:
            raise HarTidyError(
                f"{labels.where(row, 3)}: expected a first and a last sample, counted from 1, "
                f"found {first} and {last}. Correct them."
            )
        starts = range(first - 1, last - WINDOW + 1, STEP)
        recording.starts += starts
        recording.codes += [code] * len(starts)
        recording.last_labelled = max(recording.last_labelled, (last, row))
    labelled = [recording for _, recording in sorted(recordings.items()) if recording.starts]
    if not labelled:
        raise HarTidyError(f"{labels.file} has no segment as long as a window ({WINDOW} samples).")
    if skipped := [one.experiment for one in recordings.values() if not one.starts]:
        log.warning("No labelled window, and so no rows, for experiment %s.", some(skipped))
    if early := [one.experiment for one in labelled if min(one.starts) < _STUDYS_EARLIEST_START]:
        log.warning(
            "In experiment %s, a window begins before the filters have settled, which distorts its "
            "gravity and body acceleration. Begin the labels after sample %d.",
            some(early),
            SETTLED,
        )
    return labelled


def _activities(dataset: Dataset, labels: NumberFile) -> dict[int, str]:
    codes = labels.integers("a whole number")[:, 2].tolist()
    if not dataset.has("activity_labels.txt"):
        log.warning("Found no activity_labels.txt, so the activities are named by their codes.")
        return {code: f"ACTIVITY_{code}" for code in sorted(set(codes))}
    activities = read_activities(dataset.file("activity_labels.txt"))
    expect_known_activities(labels, activities, column=2)
    return activities


def _test_subjects(dataset: Dataset) -> set[int]:
    train, test = _subjects_in(dataset, "train"), _subjects_in(dataset, "test")
    if train & test:
        raise HarTidyError(
            f"{dataset.root} lists subject {some(sorted(train & test))} under both train and "
            "test. Keep each subject in one."
        )
    return test


def _subjects_in(dataset: Dataset, split: str) -> set[int]:
    subjects: set[int] = set()
    for name in (f"subject_id_{split}.txt", f"subject_{split}.txt"):
        if dataset.has(name):
            numbers = NumberFile(dataset.file(name), 1).integers("a whole subject number")
            subjects.update(numbers[:, 0].tolist())
    return subjects


def _batches(
    dataset: Dataset, recordings: list[Experiment], labels: NumberFile, splits: dict[int, str]
) -> Iterator[Batch]:
    warnings: list[tuple[str, str]] = []
    with progress("Extracting", len(recordings), "recording") as advance:
        for recording in recordings:
            signals = recording.signals(dataset, warnings)
            length, (last, row) = signals.gravity.shape[1], recording.last_labelled
            if last > length:
                raise HarTidyError(
                    f"{labels.where(row, 4)}: the segment ends at sample {last:,} but its "
                    f"recording has {length:,}. That looks cut off: copy it again."
                )
            # A window that ends the recording has no 129th sample. Repeating the last stands in.
            signals = signals.each(lambda x: np.pad(x, [(0, 0), (0, 1)], mode="edge"))
            starts, subject = np.array(recording.starts), recording.subject
            yield batch_of(signals, starts, splits[subject], subject, recording.codes)
            advance(1)
    for line in once_each(warnings):
        log.warning("%s", line)
