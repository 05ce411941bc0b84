"""Decide which of the files under a source make up the data set."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from har_tidy.catalog.published import SPLITS
from har_tidy.errors import HarTidyError, NoDatasetError
from har_tidy.finding.dataset import NAME_FILES, RECORDING, Dataset, same_content
from har_tidy.finding.listing import Listing, list_files, other_half
from har_tidy.reading.files import EXCEL_SUFFIXES, TABLE_SUFFIXES, File

if TYPE_CHECKING:
    from har_tidy.tables.table_files import Table

_SUBFOLDER = re.compile(r"(?i)(x_)?(train|test|inertial.?signals|raw.?data)((\.txt|\.csv)?\.zip)?")
_LABELS_OF_RECORDINGS = re.compile(r"(activity_)?labels|subject(_id)?_(train|test)")


@contextmanager
def open_dataset(source: Path | File, *, needs_x: bool = True) -> Iterator[Dataset]:
    """The one data set under a folder, in a zip or in a table."""
    with list_files(source) as listing:
        groups = [replace(group, needs_x=needs_x) for group in _group(listing.files, source)]
        found = [group for group in groups if _is_in_uci_layout(group)]
        tables: list[Table] = []
        if not any(dataset.is_whole for dataset in found):
            from har_tidy.tables.table_files import tables_among

            tables = tables_among(listing, source)
            found += _in_tables(groups, tables)
        if not found:
            from har_tidy.finding.diagnosis import why_no_dataset

            raise NoDatasetError(why_no_dataset(source, listing, groups, tables))
        best = min(_rank(dataset) for dataset in found)
        yield _only([dataset for dataset in found if _rank(dataset) == best], _data_files)


def only_recordings(source: Path, listing: Listing) -> Dataset:
    """The one set of raw recordings among the listed files."""
    groups = _group(listing.files, source)
    found = [group for group in groups if group.has_recordings]
    if not found:
        from har_tidy.finding.diagnosis import why_no_recordings

        raise HarTidyError(why_no_recordings(source, listing, groups))
    return _only(found, _recording_files)


def _group(files: list[File], source: Path | File) -> list[Dataset]:
    """Gather files by the folder that they share once train/, test/ and the like are set aside."""
    top = source.path if isinstance(source, File) else source
    # A folder with features.txt in it is a data set's own, even if it is called "test".
    homes = {file.path.parent for file in files if file.name in NAME_FILES}
    roots = {top} | {home for home in homes if home.parent not in homes}
    groups: dict[Path, dict[str, list[File]]] = defaultdict(dict)
    for file in files:
        if file.suffix in EXCEL_SUFFIXES:  # it is listed only so that a message can name it
            continue
        root = file.path.parent
        while root not in roots and _SUBFOLDER.fullmatch(root.name) and top in root.parents:
            root = root.parent
        groups[root].setdefault(file.stem, []).append(file)
    return [Dataset(root, by_stem) for root, by_stem in groups.items()]


def _is_in_uci_layout(group: Dataset) -> bool:
    return all(group.has(name) for name in group.files_for([])) and bool(group.splits)


def _in_tables(groups: list[Dataset], tables: list["Table"]) -> list[Dataset]:
    """The data sets that are one table of windows, or a table for each split."""
    windows = {table.file: table for table in tables if table.file and table.holds_windows}
    found = []
    for group in groups:
        for stem, files in group.by_stem.items():
            copies = [file for file in files if file in windows]
            if not copies:
                continue
            name = min(copies, key=_preference).name
            has_another_half = other_half(stem) != stem and other_half(stem) in group.by_stem
            if stem in SPLITS or has_another_half:
                train = name if "train" in stem else other_half(name)
                names = {"train": train, "test": other_half(train)}
            else:
                names = {"train": name, "test": name}
            dataset = replace(group, tables=names, opened=windows)
            if dataset not in found:
                found.append(dataset)
    return found


def _preference(file: File) -> int:
    """Of one table in several formats, the file with the lowest number is read."""
    return TABLE_SUFFIXES.index(file.suffix) if file.suffix in TABLE_SUFFIXES else 0


def _rank(dataset: Dataset) -> int:
    """The lowest is taken: whole before partial, and UCI's files before tables made from them."""
    if dataset.is_one_table:
        is_our_own_output = dataset.tables["train"].startswith("tidy_windows.")
        return 6 if is_our_own_output else 5
    if dataset.is_whole:
        return 2 if dataset.tables else 1
    return 4 if dataset.tables else 3


def _data_files(dataset: Dataset) -> list[str]:
    return dataset.files_for(dataset.splits)


def _recording_files(dataset: Dataset) -> list[str]:
    names = []
    for stem in sorted(dataset.by_stem):
        if RECORDING.fullmatch(stem) or _LABELS_OF_RECORDINGS.fullmatch(stem):
            names.append(f"{stem}.txt")
    return names


def _only(found: list[Dataset], names_in: Callable[[Dataset], list[str]]) -> Dataset:
    """Copies of one data set, such as a zip beside its unpacked folder, count as one."""
    first, *others = sorted(found, key=lambda dataset: -len(dataset.by_stem))
    for other in others:
        for name in names_in(other):
            own_name = first.tables["train"] if first.is_one_table else name
            if not first.has(own_name) or not same_content(first.file(own_name), other.file(name)):
                titles = "".join(f"\n  {dataset.title}" for dataset in found)
                raise HarTidyError(
                    f"Found data sets that differ. Pass the one that you mean:{titles}"
                )
    return first
