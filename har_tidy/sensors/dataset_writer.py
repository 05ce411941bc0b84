"""Write a data set in the UCI layout, a batch of windows at a time."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from har_tidy.catalog import CATALOG, Feature
from har_tidy.catalog.bounds import normalize
from har_tidy.catalog.published import CHANNELS, SPLITS
from har_tidy.errors import HarTidyError
from har_tidy.finding.dataset import NAME_FILES, signal_file, split_files
from har_tidy.reading.fixed_width import encode
from har_tidy.reading.origin import MANIFEST, Origin
from har_tidy.sensors.features import features_at
from har_tidy.sensors.signals import Signals, cut_windows
from har_tidy.support.arrays import Floats, Integers
from har_tidy.support.atomic import staging, write_text


class Batch(NamedTuple):
    """Some windows of one split."""

    split: str
    subjects: Sequence[int]
    codes: Sequence[int]
    features: Floats  # windows x features, normalised
    signals: dict[str, Floats]  # each channel's windows x samples


def batch_of(
    signals: Signals, starts: Integers, split: str, subject: int, codes: list[int]
) -> Batch:
    features = normalize(features_at(starts, signals), signals.features)
    channels = cut_windows(signals, starts).channels()
    return Batch(split, [subject] * len(starts), codes, features, channels)


def write_dataset(
    folder: Path,
    batches: Iterable[Batch],
    activities: dict[int, str],
    origin: Origin,
    force: bool,
    features: Sequence[Feature] = CATALOG,
) -> None:
    existing = existing_files(folder)
    if existing and not force:
        raise HarTidyError(
            f"{folder} already holds a data set ({existing[0].relative_to(folder)}). Choose "
            "another folder, or pass --force (force=True) to replace it."
        )
    with staging(folder, replaces=existing) as scratch:
        for batch in batches:
            x, y, subject = split_files(batch.split)
            _append(scratch / x, encode(batch.features))
            _append(scratch / y, _one_per_line(batch.codes))
            _append(scratch / subject, _one_per_line(batch.subjects))
            for channel, samples in batch.signals.items():
                _append(scratch / signal_file(channel, batch.split), encode(samples))
        names = {n: feature.published_name for n, feature in enumerate(features, start=1)}
        for file, entries in zip(NAME_FILES, (names, activities), strict=True):
            write_text(scratch / file, "".join(f"{n} {name}\n" for n, name in entries.items()))
        origin.save(scratch)


def output_folder(recordings: Path, out: Path | None) -> Path:
    """The folder that the user chose, which must not be that of the recordings."""
    if out is None:
        raise HarTidyError(
            f'Say where to write the data set: har-tidy extract "{recordings}" --out DIR'
        )
    if out.resolve() == recordings.resolve():
        raise HarTidyError(f"{out} holds the recordings' own files. Choose another --out.")
    return out


def existing_files(folder: Path) -> list[Path]:
    """The files in `folder` that a new data set would clash with, in any letter case."""
    if not any(folder.glob("*")):
        return []
    names = [MANIFEST, *NAME_FILES]
    for split in SPLITS:
        names += [*split_files(split), *(signal_file(channel, split) for channel in CHANNELS)]
    return [path for name in names for path in folder.glob(_in_any_case(name))]


def _in_any_case(name: str) -> str:
    """A glob pattern: ``y.txt`` becomes ``[yY].[tT][xX][tT]``."""
    return re.sub("[A-Za-z]", lambda letter: f"[{letter[0].lower()}{letter[0].upper()}]", name)


def _one_per_line(numbers: Sequence[int]) -> bytes:
    # A first line of 0 could be read as the header that pandas writes, but 00 cannot.
    return b"".join(b"%d\n" % number if number else b"00\n" for number in numbers)


def _append(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab") as stream:
        stream.write(content)
