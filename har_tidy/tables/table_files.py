"""Open a table that is a source, as text, Parquet or a DataFrame, and find those in a folder."""

import logging
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from har_tidy.catalog import PAIR, Feature
from har_tidy.catalog.published import NO_SUBJECTS, SPLITS, WHERE_THE_FULL_SET_IS
from har_tidy.codebook.datapackage import scale_stated_for
from har_tidy.errors import HarTidyError
from har_tidy.finding.listing import Listing
from har_tidy.reading.files import TABLE_SUFFIXES, File
from har_tidy.support.number_text import MISSING, parse_number
from har_tidy.tables import parquet
from har_tidy.tables.columns import find_columns
from har_tidy.tables.dialect import data_lines, sniff, split
from har_tidy.tables.door import OtherTable
from har_tidy.tables.numbers import Rows, line_of_row

FIRST_ROWS = 200  # enough to tell what a table is
_MOST_TABLES = 200
_SAVE_AGAIN = "Correct that line, or save the table again."
_ROW_NAME = re.compile(r"\D*\d+\D*")
log = logging.getLogger(__name__)


class Table:
    """A user's DataFrame, or that of a Parquet file."""

    decimal = "."
    stated_scale: str | None = None

    def __init__(self, frame: pd.DataFrame, file: File | None = None) -> None:
        self.frame, self.file, self.title = frame, file, str(file or "The DataFrame")
        if frame.empty:
            raise HarTidyError(f"{self.title} is empty.")

    @cached_property
    def door(self) -> OtherTable:
        return OtherTable(self.frame)

    def read(self, features: Sequence[Feature]) -> OtherTable:
        """All the rows, with the values of at least these features."""
        self.door.refuse_a_cut_off_row([feature.original for feature in features], self.title)
        return self.door

    def where(self, row: int, position: int) -> str:
        """How a message points to one value."""
        return f"{self.title}, row {row + 1:,}, column {position + 1}"

    def gap_at(self, row: int, position: int) -> str:
        """How a missing value was spelt, such as NA. A DataFrame does not know."""
        return ""

    @property
    def has_pairs(self) -> bool:
        return set(PAIR) <= set(self.door.keys)

    @property
    def names_a_feature(self) -> bool:
        return self.door.is_long or any(one.number for one in self.door.features.values())

    @cached_property
    def holds_averages(self) -> bool:
        """Whether no subject and activity has more than one row."""
        if not self.has_pairs or (self.file is not None and self.file.stem in SPLITS):
            return False
        if self.door.is_long:
            return True
        seen = set()
        for pair in self._pairs():
            if pair in seen:
                return False
            seen.add(pair)
        return True

    def _pairs(self) -> Iterator[tuple[str, str]]:
        """The subject and the activity of each row."""
        for subject, activity in self.door.table[PAIR].itertuples(index=False):
            yield str(subject), str(activity)

    @property
    def holds_windows(self) -> bool:
        return self.has_pairs and not self.holds_averages

    def why_not_windows(self) -> str:
        if self.holds_averages:
            command = f'run `har-tidy check "{self.file}"`' if self.file else "call har.check"
            return (
                f"{self.title} is a table of averages, not of windows. To see whether it is right, "
                f"{command}, with the data set as the source."
            )
        key = "subject" if "subject" not in self.door.keys else "activity"
        start = f"Expected one column named {key}, found 0: {self.title}"
        if self.door.doubts:
            return " ".join([f"{start} may have it under another heading.", *self.door.doubts])
        if key == "subject":
            return f"{start} {NO_SUBJECTS}"
        return f"{start} has no activities. {WHERE_THE_FULL_SET_IS}"


class _TextTable(Table):
    """Its `frame` has only the first rows, as text. They are enough to tell what the file is."""

    file: File

    def __init__(self, file: File) -> None:
        self._dialect = dialect = sniff(file)
        self.decimal, self.stated_scale = dialect.decimal, scale_stated_for(file)
        headings = dialect.header or [""]
        are_distinct = len(set(dialect.first_column)) == len(dialect.first_column)
        has_row_names = are_distinct and all(map(_ROW_NAME.fullmatch, dialect.first_column))
        if dialect.width == len(headings) + 1 and has_row_names:
            headings = ["", *headings]  # R leaves its row names without a heading

        self.file, self._width = file, len(headings)
        rows = list(islice(self._rows(), FIRST_ROWS))
        self._first_row = rows[0]
        super().__init__(pd.DataFrame(rows, columns=headings, dtype=object), file)

    def _rows(self) -> Iterator[list[str]]:
        for _, line in data_lines(self.file, self._dialect):
            cells = split(line, self._dialect.separator) + [""] * self._width
            yield cells[: self._width]

    def _pairs(self) -> Iterator[tuple[str, str]]:
        subject, activity = (list(self.door.headings).index(key) for key in PAIR)
        for cells in self._rows():
            yield cells[subject], cells[activity]

    def gap_at(self, row: int, position: int) -> str:
        return next(islice(self._rows(), row, None))[position]

    def read(self, features: Sequence[Feature]) -> OtherTable:
        """The file as a DataFrame, which then goes through the same door as a user's own."""
        width = self._width
        if width != self._dialect.width:
            raise HarTidyError(
                f"{self.file}, line {self._dialect.first_line}: expected {width} values, one for "
                f"each name in the header, found {self._dialect.width}. {_SAVE_AGAIN}"
            )
        self._warn_of_lines_below_the_header()

        # Of the 561 features, those that are not wanted are left empty, which saves time.
        # Any column that may not be all numbers is read as text, so that the door sees all of it.
        wanted, as_numbers, as_text = set(features), [], []
        names = list(self.door.headings)
        for position, first in enumerate(self._first_row):
            feature = self.door.features.get(names[position], Feature(names[position]))
            if feature in wanted and feature.number and parse_number(first) is not None:
                as_numbers.append(position)
            elif feature in wanted or not feature.number:
                as_text.append(position)

        # `Rows` gives only numbers. So while the file is read, each different text gets a number.
        texts: dict[str, int] = {}

        def number_of(cell: str) -> int:
            if cell not in texts:
                texts[cell] = len(texts)
            return texts[cell]

        coders = {position: number_of for position in as_text}  # noqa: C420 (plainer so)
        rows = Rows(self.file, self._dialect, as_numbers + as_text, coders, advice=_SAVE_AGAIN)
        values = rows.read()
        cells = np.array([None if MISSING.fullmatch(cell) else cell for cell in texts], object)

        columns = dict.fromkeys(range(width), np.full(len(values), np.nan))
        for position, column in zip(as_numbers + as_text, values.T, strict=True):
            columns[position] = cells[column.astype(int)] if position in coders else column
        frame = pd.DataFrame(columns, copy=False)
        frame.columns = self.frame.columns
        return OtherTable(frame)

    def where(self, row: int, position: int) -> str:
        line = line_of_row(self.file, self._dialect, row)
        return f"{self.file}, line {line:,}, column {position + 1}"

    def _warn_of_lines_below_the_header(self) -> None:
        """A line of units cannot always be told from a window that has words for its values."""
        dialect = self._dialect
        for line, fields in zip(reversed(dialect.above), reversed(dialect.headers), strict=True):
            if fields == dialect.header:
                break
            if not line.startswith("#"):
                log.warning(
                    "%s: the line %r below the header has no measurements, so it was left out. "
                    "If it is a window, correct it.",
                    self.file,
                    line[:40],
                )


def tables_among(listing: Listing, source: Path | File) -> list[Table]:
    """The files that are tables of this data set. Other people's tables are everywhere."""
    given = [file for file in listing.files if file.path == source]
    others = [file for file in listing.files if file.suffix in TABLE_SUFFIXES and file not in given]
    tables = []
    for file in [*given, *others[:_MOST_TABLES]]:
        is_meant = file in given or file.stem in SPLITS
        try:
            if not is_meant and _is_other_parquet(file):
                continue
            table = open_table(file)
        except HarTidyError as error:
            if is_meant or file.suffix == ".parquet":  # and not just any text that the search met
                listing.unreadable_tables.append(error)
            continue
        if table.names_a_feature or (is_meant and table.has_pairs):
            tables.append(table)
    return tables


def open_table(file: File) -> Table:
    return Table(parquet.read(file), file) if parquet.is_parquet(file) else _TextTable(file)


def _is_other_parquet(file: File) -> bool:
    """Parquet is read whole, so a file that the search only came across goes by its headings."""
    if not parquet.is_parquet(file):
        return False
    columns = find_columns(parquet.headings(file))
    names_a_feature = any(feature.number for feature in columns.features.values())
    return not names_a_feature and "subject" not in columns.keys
