"""List the files under a folder or in a zip, within bounds, without unpacking to disk."""

import io
import os
import re
import zipfile
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from har_tidy.errors import HarTidyError, NoDatasetError
from har_tidy.reading.files import (
    EXCEL_SUFFIXES,
    PARQUET_PART,
    PARTITION,
    R_SUFFIXES,
    TABLE_SUFFIXES,
    UNPACKING_ERRORS,
    File,
    existing_file,
)
from har_tidy.support import limits

if TYPE_CHECKING:
    from har_tidy.tables.parquet import ParquetFolder

_DATA_SUFFIXES = (*TABLE_SUFFIXES, *R_SUFFIXES, *EXCEL_SUFFIXES, ".arff", ".json")
_OPENING_ERRORS: tuple[type[Exception], ...] = (OSError, *UNPACKING_ERRORS)
_SKIPPED = re.compile(r"\.[^.].*|~\$.*|__MACOSX|__pycache__|node_modules|site-packages")
_PROMISING = re.compile(r"(?i)(?<![a-z])har(?![a-z])|human|^(train|test|inertial|rawdata)")


class Listing:
    """The data files under a source, and what got in the way of finding more.

    Of `someones_work`, every file is listed that is not hidden, and links to folders are not
    followed, as they may lead to another's work.
    """

    def __init__(self, stack: ExitStack, *, someones_work: bool = False) -> None:
        self._is_someones_work = someones_work
        self.files: list[File] = []
        self.problems: list[HarTidyError] = []
        self.unreadable_tables: list[HarTidyError] = []
        self.limit_reached = ""  # the one that ended the search early, if any did
        self.unopened_zips: list[Path] = []  # those past the limit
        self._stack = stack
        self._zips_left = limits.SEARCH_ZIPS
        self._bytes_in_memory = 0

    def add_folder(self, root: Path) -> None:
        """Search breadth first, promising names ahead of the rest."""
        queue = deque([(root, 0)])
        visited = set()
        zips: list[File] = []
        entries_left = limits.SEARCH_ENTRIES
        while queue and entries_left > 0:
            folder, depth = queue.popleft()
            real = os.path.realpath(folder)
            if real in visited:  # links may lead in a circle
                continue
            visited.add(real)
            entries = self._entries(folder, entries_left)
            entries_left -= len(entries)
            taken = self._add_parquet_folder(folder, [entry.name for entry in entries])
            for entry in entries:
                if entry.name in taken:
                    continue
                with suppress(OSError):  # a broken link, or a file that has just gone
                    name = entry.name.lower()
                    if entry.is_dir() and entry.is_symlink() and self._is_someones_work:
                        continue
                    if entry.is_dir() and depth >= limits.SEARCH_DEPTH:
                        self.limit_reached = f"{limits.SEARCH_DEPTH} levels of folders"
                    elif entry.is_dir() and _PROMISING.search(name):
                        queue.appendleft((folder / entry.name, depth + 1))
                    elif entry.is_dir():
                        queue.append((folder / entry.name, depth + 1))
                    elif name.endswith(".zip") and entry.is_file():
                        zips.append(File.on_disk(folder / entry.name))
                    elif self._is_wanted(name) and entry.is_file():
                        self.add_file(File.on_disk(folder / entry.name))
        if entries_left <= 0:
            self.limit_reached = f"{limits.SEARCH_ENTRIES:,} files and folders"
        self._add_zips(zips, depth=1)

    def add_file(self, file: File) -> None:
        try:
            self.files.append(file.unpacked(whatever_its_name=self._is_someones_work))
        except HarTidyError as problem:
            self.problems.append(problem)

    def add_companions(self, file: File) -> None:
        """Add what belongs with a table that was passed alone: its other half, and its labels."""
        stems = {"activity_labels", other_half(file.stem)} - {file.stem}
        for entry in self._entries(file.path.parent, limits.SEARCH_ENTRIES):
            stem = Path(entry.name.lower().removesuffix(".gz")).stem
            path = file.path.parent / entry.name
            if stem in stems and _is_data(entry.name) and entry.is_file():
                self.add_file(File.on_disk(path))
            elif stem in stems and file.path.is_dir() and entry.is_dir():
                names = [inner.name for inner in self._entries(path, limits.SEARCH_ENTRIES)]
                self._add_parquet_folder(path, names)

    def add_zip(self, file: File, depth: int = 1) -> None:
        members = [member for member in self.members_of(file, depth).values() if member]
        self.add_members(members, file.path, depth)

    def members_of(self, file: File, depth: int) -> dict[Path, File | None]:
        """What a zip holds, by path. A folder that has an entry of its own is None."""
        archive = self._open_zip(file, depth)
        members: dict[Path, File | None] = {}
        for info in archive.infolist():
            parts = [part for part in re.split(r"[/\\]", _name_of(info)) if part not in ("", ".")]
            is_folder = info.filename.endswith(("/", "\\"))
            if not parts or any(map(is_skipped, parts)):
                continue
            path = file.path.joinpath(*parts)
            if is_folder:
                members.setdefault(path, None)
            else:
                members[path] = File(path, info.file_size, partial(archive.open, info), info.CRC)
        return members

    def add_members(self, members: list[File], folder: Path, depth: int) -> None:
        """Add the files of a zip, or of one folder in it."""
        tables = _parquet_folders_among(members, folder)
        self.files += tables
        taken = {part for table in tables for part in table.parts}
        inner_zips = []
        for member in members:
            name = member.path.name.lower()
            if member in taken:
                continue
            if name.endswith(".zip") and member.size:
                inner_zips.append(member)
            elif self._is_wanted(name):
                self.add_file(member)
        self._add_zips(inner_zips, depth + 1)

    def _is_wanted(self, name: str) -> bool:
        return self._is_someones_work or _is_data(name)

    def _add_parquet_folder(self, folder: Path, names: list[str]) -> set[str]:
        """If a folder is one table, add it, and return those of its entries that belong to that."""
        if not _may_be_one_table(folder, names):
            return set()
        from har_tidy.tables.parquet import parquet_folder_on_disk

        try:
            table = parquet_folder_on_disk(folder)
        except HarTidyError as problem:
            self.problems.append(problem)
            return set(names)  # a part of the table must not pass for the whole
        if table is None:
            return set()
        self.files.append(table)
        return {part.path.relative_to(table.path).parts[0] for part in table.parts}

    def _entries(self, folder: Path, most: int) -> list[os.DirEntry[str]]:
        try:
            with os.scandir(folder) as entries:
                first = list(islice(entries, most))
        except OSError as error:
            self.problems.append(HarTidyError(f"Cannot read {folder}: {error.strerror}."))
            return []
        wanted = [entry for entry in first if not is_skipped(entry.name)]
        return sorted(wanted, key=lambda entry: entry.name)

    def _add_zips(self, zips: list[File], depth: int) -> None:
        """A broken zip that the search only came across matters if nothing else turns up."""
        for file in sorted(zips, key=lambda file: not _PROMISING.search(file.path.name)):
            self._zips_left -= 1
            if self._zips_left < 0:
                self.limit_reached = f"{limits.SEARCH_ZIPS} zips"
                self.unopened_zips.append(file.path)
                continue
            try:
                if self._is_someones_work and file.head(2) != b"PK":
                    self.add_file(file)  # it is no zip, but it may be a table all the same
                else:
                    self.add_zip(file, depth)
            except HarTidyError as problem:
                self.problems.append(problem)

    def _open_zip(self, file: File, depth: int) -> zipfile.ZipFile:
        if depth > limits.ZIP_DEPTH:
            raise HarTidyError(
                f"{file} lies past the limit of {limits.ZIP_DEPTH} zips inside one another. "
                "Unpack the outer ones first."
            )
        head = file.head()
        if not head.startswith(b"PK"):
            file.refuse_lookalike()
            found = "is not a zip" if head else "is empty"
            raise NoDatasetError(f"{file} {found}. Download it again.")
        try:
            if depth == 1:
                return self._stack.enter_context(
                    zipfile.ZipFile(self._stack.enter_context(file.opener()))
                )
            # In memory, because a zip needs seeks and nothing may be unpacked outside the cache.
            together = self._bytes_in_memory + file.size
            if together > limits.INNER_ZIP_BYTES:
                excess = limits.past_the_limit(together, limits.INNER_ZIP_BYTES)
                raise HarTidyError(
                    f"With {file}, the zips inside zips come to {excess}. "
                    "Unpack the outer ones first."
                )
            self._bytes_in_memory = together
            memory = io.BytesIO()
            memory.writelines(file.chunks())
            return zipfile.ZipFile(memory)
        except _OPENING_ERRORS as error:
            raise NoDatasetError(
                f"{file} is only part of a zip: its table of contents is missing or damaged. "
                "The download was probably cut off; download it again."
            ) from error


@contextmanager
def list_files(source: Path | File) -> Iterator[Listing]:
    """List a folder, a zip or a single file. Zips stay open until the block ends."""
    with ExitStack() as stack:
        listing = Listing(stack)
        if isinstance(source, File):
            listing.add_zip(source)
        elif os.path.isdir(source):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
            listing.add_folder(source)
            if listing.files and listing.files[0].path == source:  # the folder is one table
                listing.add_companions(listing.files[0])
        else:
            file = existing_file(source)
            if file.is_zip():
                listing.add_zip(file)
            else:
                file.refuse_lookalike()
                listing.files.append(file)
                listing.add_companions(file)
        yield listing


def is_skipped(name: str) -> bool:
    """Whether a file or a folder is hidden, or is one that a tool such as Excel keeps."""
    return bool(_SKIPPED.fullmatch(name))


def other_half(stem: str) -> str:
    """``har_test`` for ``har_train``, and the reverse."""
    if "train" in stem:
        return stem.replace("train", "test")
    return stem.replace("test", "train")


def _name_of(member: zipfile.ZipInfo) -> str:
    """macOS writes names in UTF-8 without saying so, and zipfile then takes them for DOS's."""
    is_marked_as_utf_8 = member.flag_bits & 0x800
    if not is_marked_as_utf_8:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode()
    return member.filename


def _parquet_folders_among(members: list[File], archive: Path) -> list["ParquetFolder"]:
    """The folders in a zip that are each one table."""
    by_folder = defaultdict(list)
    for member in members:
        if not member.path.is_relative_to(archive):  # on Windows, its name may begin with a drive
            continue
        path = archive
        for name in member.path.relative_to(archive).parts:
            if _may_be_one_table(path, [name]):
                by_folder[path].append(member)
                break
            path /= name
    if not by_folder:
        return []
    from har_tidy.tables.parquet import parquet_folder

    tables = [parquet_folder(folder, files) for folder, files in by_folder.items()]
    return [table for table in tables if table is not None]


def _may_be_one_table(folder: Path, names: list[str]) -> bool:
    """Whether a folder is named as a Parquet file is, or has partitions or parts among these."""
    has_parts = any(PARQUET_PART.fullmatch(name) and name.endswith(".parquet") for name in names)
    return folder.suffix.lower() == ".parquet" or has_parts or any(map(PARTITION.fullmatch, names))


def _is_data(name: str) -> bool:
    return name.lower().removesuffix(".gz").endswith(_DATA_SUFFIXES)
