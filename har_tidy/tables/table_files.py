"""A table with a header, as text or Parquet: what its columns are, and how to read some."""

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from har_tidy.catalog import PAIR
from har_tidy.catalog.frames import column_at, columns_of, headings_of
from har_tidy.catalog.published import HOME_PAGE, SPLITS
from har_tidy.errors import HarTidyError
from har_tidy.reading.files import TABLE_SUFFIXES, File
from har_tidy.support.arrays import Floats
from har_tidy.tables import parquet, text
from har_tidy.tables.columns import Columns, find_columns
from har_tidy.tables.dialect import sniff, split
from har_tidy.tables.numbers import COPY_AGAIN, Coder, Rows, data_lines, line_of_row

WHERE_THE_FULL_SET_IS = (
    f"The full data set is at {HOME_PAGE}, and `har-tidy download` fetches it and prints its "
    "folder."
)
NO_SUBJECTS = f"has no subjects, so it cannot give averages per subject. {WHERE_THE_FULL_SET_IS}"

_SAMPLE_ROWS = 200  # more than the 180 pairs, so that windows must repeat one
_MOST_TABLES = 200
_ROW_NAME = re.compile(r"\D*\d+\D*")
_PART_OF_A_FEATURE = re.compile(r"(body|gravity)[\W_]*(acc|gyro|ang|lin|mean)|to_gravity")


class TableFile(ABC):
    title: str  # what to call it in a message
    headings: list[str]
    file: File | None = None
    attrs: Mapping[Hashable, object] = {}  # what a DataFrame remembers of its scale and origin

    @abstractmethod
    def cells(self, position: int) -> list[str]:
        """The first values of a column."""

    @abstractmethod
    def read(self, positions: Sequence[int], coders: Mapping[int, Coder]) -> Floats:
        """These columns as numbers. A coder gives the number for each word of its column."""

    @abstractmethod
    def where(self, row: int, position: int) -> str:
        """How a message points to one value."""

    @cached_property
    def columns(self) -> Columns:
        return find_columns(self.headings, self.cells)

    @property
    def advice(self) -> str:
        """What to do about a fault in a value."""
        return COPY_AGAIN if self.file else "Correct it, or drop that row."

    @property
    def has_pairs(self) -> bool:
        return all(key in self.columns.keys for key in PAIR)

    @property
    def names_a_feature(self) -> bool:
        features = self.columns.features.values()
        return self.columns.variable is not None or any(f.number for f in features)

    @property
    def holds_averages(self) -> bool:
        """Whether no subject and activity has more than one row."""
        if not self.has_pairs or (self.file is not None and self.file.stem in SPLITS):
            return False
        subjects, activities = (self.cells(self.columns.keys[key]) for key in PAIR)
        is_long = self.columns.variable is not None
        return is_long or len(set(zip(subjects, activities, strict=True))) == len(subjects)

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
        key = "subject" if "subject" not in self.columns.keys else "activity"
        start = f"Expected one column named {key}, found 0: {self.title}"
        if self.columns.doubts:
            return " ".join([f"{start} may have it under another heading.", *self.columns.doubts])
        if key == "subject":
            return f"{start} {NO_SUBJECTS}"
        return f"{start} has no activities. {WHERE_THE_FULL_SET_IS}"


class _TextTable(TableFile):
    def __init__(self, file: File) -> None:
        self.file: File = file
        self.title = str(file)
        self._dialect = dialect = sniff(file)
        lines = islice(data_lines(file, dialect), _SAMPLE_ROWS)
        self._sample = [split(line, dialect.separator) for _, line in lines]
        self.headings = dialect.header
        are_distinct = len(set(dialect.first_column)) == len(dialect.first_column)
        has_row_names = are_distinct and all(map(_ROW_NAME.fullmatch, dialect.first_column))
        if dialect.width == len(self.headings) + 1 and has_row_names:
            self.headings = ["", *self.headings]  # R leaves its row names without a heading

    def cells(self, position: int) -> list[str]:
        return [row[position] if position < len(row) else "" for row in self._sample]

    def read(self, positions: Sequence[int], coders: Mapping[int, Coder]) -> Floats:
        if len(self.headings) != self._dialect.width:
            raise HarTidyError(
                f"{self.file}, line {self._dialect.first_line}: expected {len(self.headings)} "
                f"values, one for each name in the header, found {self._dialect.width}. "
                f"{COPY_AGAIN}"
            )
        return Rows(self.file, self._dialect, positions, coders).read()

    def where(self, row: int, position: int) -> str:
        line = line_of_row(self.file, self._dialect, row)
        return f"{self.file}, line {line:,}, column {position + 1}"


class FrameTable(TableFile):
    """A user's DataFrame, or that of a Parquet file. The levels of its index count as columns."""

    def __init__(self, frame: pd.DataFrame, file: File | None = None) -> None:
        self.file, self.title = file, str(file or "The DataFrame")
        if frame.empty:
            raise HarTidyError(f"{self.title} is empty.")
        self._frame = frame
        self.headings = ["" if name is None else str(name) for name in headings_of(frame)]
        self.attrs = frame.attrs

    @cached_property
    def columns(self) -> Columns:
        return columns_of(self._frame)

    def cells(self, position: int) -> list[str]:
        return [str(value) for value in column_at(self._frame, position).iloc[:_SAMPLE_ROWS]]

    def read(self, positions: Sequence[int], coders: Mapping[int, Coder]) -> Floats:
        values = np.empty((len(self._frame), len(positions)), order="F")
        for index, position in enumerate(positions):
            column = column_at(self._frame, position)
            if position in coders:
                cells = column.astype(object).where(column.notna(), "")
                values[:, index] = [coders[position](str(cell)) for cell in cells.tolist()]
            elif column.dtype.kind in "mM":  # pandas would turn times into numbers
                values[:, index] = np.nan
            else:
                numbers = pd.to_numeric(column, errors="coerce")
                values[:, index] = numbers.to_numpy(float, na_value=np.nan)
            wrong = ~np.isfinite(values[:, index])
            if wrong.any():
                row = int(wrong.argmax())
                raise HarTidyError(
                    f"{self.where(row, position)}: expected a finite number, found "
                    f"{str(column.iloc[row])!r}. {self.advice}"
                )
        return values

    def where(self, row: int, position: int) -> str:
        return f"{self.title}, row {row + 1:,}, column {position + 1}"


def open_table(file: File) -> TableFile:
    return FrameTable(parquet.read(file), file) if parquet.is_parquet(file) else _TextTable(file)


def tables_among(files: list[File], source: Path | File) -> list[TableFile]:
    """The files that are tables of this data set. Other people's tables are everywhere."""
    given = [file for file in files if file.path == source]
    others = [file for file in files if file.suffix in TABLE_SUFFIXES and file not in given]
    tables = []
    for file in [*given, *others[:_MOST_TABLES]]:
        try:
            if not mentions_keys_or_features(file):
                continue
            table = open_table(file)
        except HarTidyError:
            if file in given:
                raise
            continue  # a file that the search only came across
        is_meant = file in given or file.stem in SPLITS
        if table.names_a_feature or (is_meant and table.has_pairs):
            tables.append(table)
    return tables


def mentions_keys_or_features(file: File) -> bool:
    """A quick look at the top of a file, which saves reading most of those that a search meets."""
    if parquet.is_parquet(file):
        lines = parquet.headings(file)
    else:
        lines = [line for _, line in islice(text.lines(file), 10)]
    top = " ".join(lines).lower()
    has_keys = "subj" in top and ("activ" in top or "560" in top)  # as in V1 to V561
    return file.stem != "features" and (has_keys or bool(_PART_OF_A_FEATURE.search(top)))


def use_one_split(split: str) -> str:
    """The end of a sentence about a data set that lacks the other split."""
    return f"pass --split {split} (split={split!r}) to use that split alone."
