"""Search what someone handed in for tables, in folders and in zips alike. Nothing is run."""

import os
import re
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from har_tidy.catalog import CATALOG
from har_tidy.checking.candidates import MOST_AVERAGES, may_be_a_table
from har_tidy.errors import HarTidyError
from har_tidy.finding.listing import Listing, is_skipped
from har_tidy.reading.files import EXCEL_SUFFIXES, R_SUFFIXES, TABLE_SUFFIXES, File, existing_file
from har_tidy.support import limits
from har_tidy.support.number_text import natural_order

DOCUMENT_SUFFIXES = (".doc", ".docx", ".odt", ".pages", ".pdf", ".rtf", ".htm", ".html")
# Formats that can hold a table, and that har_tidy does not read.
_UNREAD_SUFFIXES = (
    *DOCUMENT_SUFFIXES,
    *EXCEL_SUFFIXES,
    *R_SUFFIXES,
    *(".xlsm", ".ods", ".numbers", ".feather", ".pkl", ".pickle"),
    *(".zip", ".7z", ".rar", ".tar", ".tgz", ".bz2", ".xz"),
)


@dataclass(frozen=True)
class Entry:
    """A file or a folder, on disk or in a zip."""

    path: Path
    is_folder: bool
    depth: int = 0  # how many zips lie around it
    members: dict[Path, File | None] = field(default_factory=dict)  # of the zip, at and below it

    @classmethod
    def on_disk(cls, path: Path) -> "Entry":
        return cls(path, os.path.isdir(path))  # noqa: PTH112 (Path.is_dir raises on a long name)

    @property
    def is_zip(self) -> bool:
        return not self.is_folder and self.path.suffix.lower() == ".zip"

    @property
    def has_entries(self) -> bool:
        """A zip counts as a folder."""
        return self.is_folder or self.is_zip

    @property
    def stem(self) -> str:
        """A folder has no suffix, even if it is called ann.lee."""
        return self.path.name if self.is_folder else self.path.stem

    def file(self) -> File:
        return self.members.get(self.path) or existing_file(self.path)

    def entries(self, stack: ExitStack) -> list["Entry"]:
        """What lies directly in a folder or a zip, and is not hidden. `stack` keeps a zip open."""
        if not self.is_folder:
            listing = Listing(stack, someones_work=True)
            members = listing.members_of(self.file(), self.depth + 1)
            entries = _entries_among(members, self.path, self.depth + 1)
        elif self.depth:
            entries = _entries_among(self.members, self.path, self.depth)
        else:
            try:
                paths = list(self.path.iterdir())
            except OSError as error:
                raise HarTidyError(f"Cannot read {self.path}: {error.strerror}.") from error
            entries = [Entry.on_disk(path) for path in paths]
        entries = [entry for entry in entries if not is_skipped(entry.path.name)]
        return sorted(entries, key=lambda entry: natural_order(entry.path.name))

    def entries_if_any(self, stack: ExitStack) -> list["Entry"]:
        """None for a plain file, or for what cannot be opened. A search of it will say why."""
        try:
            return self.entries(stack) if self.has_entries else []
        except HarTidyError:
            return []


def _entries_among(members: dict[Path, File | None], folder: Path, depth: int) -> list[Entry]:
    groups: dict[Path, dict[Path, File | None]] = defaultdict(dict)
    for path, file in members.items():
        if folder in path.parents:
            groups[folder / path.relative_to(folder).parts[0]][path] = file
    return [Entry(path, group.get(path) is None, depth, group) for path, group in groups.items()]


@dataclass
class Found:
    """The files of an entry, sorted out."""

    tables: list[File] = field(default_factory=list)  # those that can be a table of this data set
    others: list[File] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # why some part could not be searched


def search(entry: Entry, stack: ExitStack) -> Found:
    """`stack` keeps any zips open, for as long as their files are needed."""
    listing = Listing(stack, someones_work=True)
    try:
        if entry.depth:
            files = [file for file in entry.members.values() if file]
            folder = entry.path if entry.is_folder else entry.path.parent
            listing.add_members(files, folder, entry.depth)
        elif entry.is_folder:
            listing.add_folder(entry.path)
        elif entry.is_zip and entry.file().head(2) == b"PK":
            listing.add_zip(entry.file())
        else:
            listing.files.append(entry.file())
    except HarTidyError as problem:
        listing.problems.append(problem)

    found = Found(problems=[str(problem) for problem in listing.problems])
    if listing.limit_reached:
        found.problems.append(f"{entry.path} goes past the limit of {listing.limit_reached}.")
    for file in sorted(listing.files, key=lambda file: natural_order(str(file))):
        try:
            if may_be_a_table(file) and not _is_a_copy_of_the_data_set(file):
                found.tables.append(file)
            elif file.path.suffix.lower() == ".zip":
                found.problems.append(f"{file} is not a zip, or is a damaged one.")
            else:
                found.others.append(file)
        except HarTidyError as problem:
            found.problems.append(str(problem))
    return found


def _is_a_copy_of_the_data_set(file: File) -> bool:
    """Kaggle's train.csv and test.csv are tables of windows, but they are nobody's work."""
    if not re.search("(?<![a-z])(train|test)(?![a-z])", file.stem):
        return False
    lines = file.head(4 * limits.MIB).splitlines()
    return len(lines) > MOST_AVERAGES and len(re.findall(rb"[^\s,;]+", lines[1])) >= len(CATALOG)


def may_hold_a_table(file: File) -> bool:
    """Whether a file that is no table itself is of a kind that could have one inside."""
    if file.suffix in _UNREAD_SUFFIXES:
        return True
    if file.suffix not in TABLE_SUFFIXES:
        return False
    try:
        file.refuse_lookalike()  # such as a web page, or a pointer of Git LFS
    except HarTidyError:
        return True
    return file.size == 0
