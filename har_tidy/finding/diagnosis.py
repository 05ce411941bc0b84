"""Say why a source holds no data set that can be used, and what to do instead."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from har_tidy.catalog.published import NO_SUBJECTS, SPLITS, WHERE_THE_FULL_SET_IS
from har_tidy.errors import HarTidyError, some
from har_tidy.finding.dataset import NAME_FILES, Dataset
from har_tidy.finding.listing import Listing
from har_tidy.reading.files import File
from har_tidy.tables.table_files import Table

# UCI data set 364 and mlcourse.ai's copy, whose files have no header to tell them by.
_COPY_WITHOUT_SUBJECTS = re.compile(r"final_[xy]_(train|test)|samsung_(train|test)(_labels)?")
_OPENML_COPY = re.compile(rb"(?is)\bV561\W+(numeric\s+@attribute\W+)?class\b")
_MOST_FILES = 50


def why_no_dataset(
    source: Path | File, listing: Listing, groups: list[Dataset], tables: list[Table]
) -> str:
    """The most specific of the reasons that apply."""
    return next(_reasons(source, listing, groups, tables))


def why_no_recordings(source: Path, listing: Listing, groups: list[Dataset]) -> str:
    from har_tidy.phones.apps import APP_NAMES  # only here, so that a run does not import it

    if listing.problems:
        return str(listing.problems[0])
    reason = (
        f"{source} has no recordings. Expected exports of {APP_NAMES}, or else "
        "RawData/acc_expNN_userMM.txt, RawData/gyro_expNN_userMM.txt and RawData/labels.txt, as in "
        "UCI data set 341. For another app, pass its samples to har.extract_features."
    )
    if any(group.splits for group in groups):
        reason += f' It has features already, which `har-tidy run "{source}"` averages.'
    return reason


def _reasons(
    source: Path | File, listing: Listing, groups: list[Dataset], tables: list[Table]
) -> Iterator[str]:
    """The reasons, most specific first. Only the first is asked for, so the rest never run."""
    from har_tidy.phones.exports import exports_among  # only here, as above

    for file in listing.files[:_MOST_FILES]:
        with suppress(HarTidyError):  # an unreadable file gets its turn below
            if _OPENML_COPY.search(file.head()):
                yield f"{file} is OpenML's copy of the data set, and {NO_SUBJECTS}"
    for file in listing.files:
        if _COPY_WITHOUT_SUBJECTS.fullmatch(file.stem):
            yield f"{file} belongs to a copy that {NO_SUBJECTS}"
    for group in groups:
        if group.has_recordings:
            yield (
                f"{group.root} holds the recordings of UCI data set 341 (HAPT), not data set 240. "
                f'Compute their features first: har-tidy extract "{source}" --out DIR'
            )
    with suppress(HarTidyError):  # an unreadable file gets its turn below
        for export in exports_among(listing.files[:_MOST_FILES]):
            yield (
                f"{export.path} is a recording from {export.app.name}, not a data set. "
                f'Compute its features first: har-tidy extract "{source}" --out DIR'
            )
    for table in sorted(tables, key=lambda table: table.holds_averages):
        yield table.why_not_windows()
    is_one_file = any(file.path == source for file in listing.files)
    for group in sorted(groups, key=lambda group: len(group.by_stem), reverse=True):
        yield from _part_of_the_data_set(group, is_one_file)
    yield from _lookalikes(listing)
    yield from map(str, listing.unreadable_tables)
    if len(listing.files) == 1 and not listing.files[0].size:
        yield f"{listing.files[0]} is empty. Copy or download it again."

    if listing.limit_reached:
        yield (
            f"{source} is too large to search: it goes past the limit of {listing.limit_reached}, "
            "and the part within that holds no data set. Pass the data set's own folder or zip."
        )
    nothing = (
        f"Found no data set in {source}. Expected a folder or zip with features.txt, train and "
        "test, or a table with a subject, an activity and features for each window."
    )
    yield " ".join([nothing, *map(str, listing.problems[:3])])


def _part_of_the_data_set(group: Dataset, is_one_file: bool) -> Iterator[str]:
    expected = group.files_for(SPLITS)
    present = [name for name in expected if group.has(name)]
    if not present or (is_one_file and present == ["activity_labels.txt"]):
        return
    has_windows = any(group.has(f"X_{split}") and group.has(f"y_{split}") for split in SPLITS)
    if has_windows and not any("subject" in name for name in present):
        yield f"{group.root} {NO_SUBJECTS}"
    missing = some((name for name in expected if name not in present), most=8)
    advice = f"Unzip it again. {WHERE_THE_FULL_SET_IS}"
    if not any(name in present for name in NAME_FILES) or is_one_file:
        advice = "Pass the folder that holds features.txt, train and test, or unzip it again."
    yield f"{group.root} is only part of the data set: it has no {missing}. {advice}"


def _lookalikes(listing: Listing) -> Iterator[str]:
    tables = [file for file in listing.files if file.suffix not in (".txt", ".json")]
    for file in tables[:_MOST_FILES]:
        try:
            file.refuse_lookalike()
        except HarTidyError as error:
            yield str(error)
