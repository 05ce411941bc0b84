"""The files that make up one data set, and the names that they are published under."""

import re
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from har_tidy.catalog.published import SPLITS
from har_tidy.errors import HarTidyError, some
from har_tidy.reading.files import File
from har_tidy.reading.origin import MANIFEST, Origin

if TYPE_CHECKING:
    from har_tidy.tables.table_files import Table

NAME_FILES = ("features.txt", "activity_labels.txt")
RECORDING = re.compile(r"(acc|gyro)_exp([0-9]+)_user([0-9]+)")


def use_one_split(split: str) -> str:
    """The end of a sentence about a data set that lacks the other split."""
    return f"pass --split {split} (split={split!r}) to use that split alone."


def split_files(split: str) -> tuple[str, str, str]:
    """The published names of a split's features, activities and subjects."""
    return f"{split}/X_{split}.txt", f"{split}/y_{split}.txt", f"{split}/subject_{split}.txt"


def signal_file(channel: str, split: str) -> str:
    return f"{split}/Inertial Signals/{channel}_{split}.txt"


@dataclass
class Dataset:
    """The files that belong together, known by their stems in lower case.

    In UCI's layout, `tables` is empty. In the others, it names the table that holds each split.
    That is one and the same file if the copy is a single table.
    """

    root: Path
    by_stem: dict[str, list[File]] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)
    opened: dict[File, "Table"] = field(default_factory=dict)  # the tables that the search read
    needs_x: bool = True  # the Inertial Signals can do without the X files and features.txt

    def has(self, name: str) -> bool:
        return Path(name).stem.lower() in self.by_stem

    def file(self, name: str) -> File:
        """The file that stands for a name, whatever its folder, case and suffix."""
        if self.is_data_set_341 and not self.has(name):
            name = re.sub(r"subject_(?=train|test)", "subject_id_", name)
        if not self.has(name):
            raise HarTidyError(f"{self.root} has no {name}. Unzip the whole data set again.")
        found = self.by_stem[Path(name).stem.lower()]
        with_that_suffix = [file for file in found if file.suffix == Path(name).suffix.lower()]
        first, *others = with_that_suffix or found
        for other in others:
            if not same_content(first, other):
                raise HarTidyError(f"{first} and {other} differ. Remove the one that is wrong.")
        return first

    def splits_for(self, split: str, origin: Origin | None) -> Sequence[str]:
        """The splits that the option stands for. Half a data set is never taken for the whole."""
        names: Sequence[str] = [split]
        if split == "all":
            names = origin.splits if origin else SPLITS
        for name in names:
            if name not in self.splits:
                raise HarTidyError(
                    f"{self.root} has no {some(self.missing_from(name))}. Unzip the whole data "
                    f"set again, or {use_one_split(self.splits[0])}"
                )
        return names

    def names_for(self, split: str) -> tuple[str, ...]:
        """The names of the files that hold a split's windows."""
        if self.tables:
            return (self.tables[split],)
        x, y, subject = split_files(split)
        if self.is_data_set_341:
            subject = f"{split}/subject_id_{split}.txt"
        return (x, y, subject) if self.needs_x else (y, subject)

    def missing_from(self, split: str) -> list[str]:
        return [name for name in self.names_for(split) if not self.has(name)]

    def files_for(self, splits: Iterable[str]) -> list[str]:
        """The names of the files that are read to get these splits."""
        names = list(NAME_FILES) if self.needs_x else ["activity_labels.txt"]
        if self.tables:
            names = []
        for split in splits:
            names += [name for name in self.names_for(split) if name not in names]
        return names

    def files_read_for(self, splits: Iterable[str]) -> list[str]:
        """The files as the code book lists them. UCI's go by their published names."""
        if not self.tables:
            return self.files_for(splits)
        files = [self.file(name) for name in self.files_for(splits)]
        return [file.path.name for file in [*files, self.labels_file] if file is not None]

    @property
    def manifest(self) -> File | None:
        """The file in which har_tidy describes a data set that it wrote."""
        namesakes = self.by_stem.get(Path(MANIFEST).stem, [])
        files = [file for file in namesakes if file.path.suffix.lower() == ".json"]
        return files[0] if files and not self.tables else None

    @property
    def labels_file(self) -> File | None:
        """activity_labels.txt, which a table need not have beside it."""
        return self.file("activity_labels.txt") if self.has("activity_labels.txt") else None

    @property
    def splits(self) -> list[str]:
        """The splits whose files are all there."""
        return [split for split in SPLITS if not self.missing_from(split)]

    @property
    def is_whole(self) -> bool:
        """Our own data sets may have one split only, and their manifest says so."""
        return len(self.splits) == len(SPLITS) or self.has(MANIFEST)

    @property
    def is_one_table(self) -> bool:
        return len(set(self.tables.values())) == 1

    @property
    def is_data_set_341(self) -> bool:
        """That data set calls its files of subjects subject_id_train.txt and so on."""
        return any(self.has(f"subject_id_{s}") and not self.has(f"subject_{s}") for s in SPLITS)

    @property
    def has_recordings(self) -> bool:
        return any(RECORDING.fullmatch(stem) for stem in self.by_stem)

    @property
    def title(self) -> Path:
        """What to call it in a message."""
        return self.file(self.tables["train"]).path if self.is_one_table else self.root


def same_content(one: File, other: File) -> bool:
    if checksum_of_bytes(one) == checksum_of_bytes(other):
        return True
    if ".parquet" in (one.suffix, other.suffix):
        return False
    # Git changes line ends, and that does not make it another data set.
    return _checksum_of_text(one) == _checksum_of_text(other)


def checksum_of_bytes(file: File) -> int:
    return file.zipped_crc or _checksum(file.chunks())  # a zip has worked it out already


def _checksum_of_text(file: File) -> int:
    from har_tidy.tables import text

    return _checksum(block for _, block in text.blocks(file))


def _checksum(chunks: Iterable[bytes]) -> int:
    crc = 0
    for chunk in chunks:
        crc = zlib.crc32(chunk, crc)
    return crc
