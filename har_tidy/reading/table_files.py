"""A table with a header, as text or Parquet: what its columns are, and how to read some."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from har_tidy.catalog import PAIR
from har_tidy.catalog.columns import Columns, find_columns, whole_number
from har_tidy.catalog.published import HOME_PAGE, SPLITS
from har_tidy.errors import HarTidyError
from har_tidy.parsing import parquet, text
from har_tidy.parsing.delimited import COPY_AGAIN, Rows, data_lines, line_of_row
from har_tidy.parsing.dialect import sniff, split
from har_tidy.parsing.fast_parser import Coder
from har_tidy.parsing.files import TABLE_SUFFIXES, File
from har_tidy.support.arrays import Floats

WHERE_THE_FULL_SET_IS = (
    f"The full data set is at {HOME_PAGE}, and `har-tidy download` fetches it and prints its "
    "folder."
)
NO_SUBJECTS = f"has no subjects, so it cannot give averages per subject. {WHERE_THE_FULL_SET_IS}"

_SAMPLE_ROWS = 200  # more than the 180 pairs, so that windows must repeat one
_MOST_TABLES = 200
_PART_OF_A_FEATURE = re.compile(r"(body|gravity)[\W_]?(acc|gyro|ang|mean)|to_gravity")


class TableFile(ABC):
    file: File
    headings: list[str]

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
    def has_pairs(self) -> bool:
        return all(key in self.columns.keys for key in PAIR)

    @property
    def names_a_feature(self) -> bool:
        features = self.columns.features.values()
        return self.columns.variable is not None or any(f.number for f in features)

    @property
    def holds_averages(self) -> bool:
        """Whether no subject and activity has more than one row."""
        if not self.has_pairs or self.file.stem in SPLITS:
            return False
        subjects, activities = (self.cells(self.columns.keys[key]) for key in PAIR)
        is_long = self.columns.variable is not None
        return is_long or len(set(zip(subjects, activities, strict=True))) == len(subjects)

    @property
    def holds_windows(self) -> bool:
        return self.has_pairs and not self.holds_averages

    def why_not_windows(self) -> str:
        if self.holds_averages:
            return (
                f"{self.file} is a table of averages, not of windows. To see whether it is right, "
                f'run `har-tidy check "{self.file}"`, with the data set as the source.'
            )
        if "subject" not in self.columns.keys:
            return f"Expected one column named subject, found 0: {self.file} {NO_SUBJECTS}"
        return (
            f"Expected one column named activity, found 0: {self.file} has no activities. "
            f"{WHERE_THE_FULL_SET_IS}"
        )


class _TextTable(TableFile):
    def __init__(self, file: File) -> None:
        self.file = file
        self._dialect = dialect = sniff(file)
        lines = islice(data_lines(file, dialect), _SAMPLE_ROWS)
        self._sample = [split(line, dialect.separator) for _, line in lines]
        self.headings = dialect.header
        row_names = {whole_number(cell) for cell in dialect.first_column} - {None}
        if dialect.width == len(self.headings) + 1 and len(row_names) == len(dialect.first_column):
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


class _ParquetTable(TableFile):
    def __init__(self, file: File) -> None:
        self.file = file
        self._frame = parquet.read(file)
        self.headings = [str(heading) for heading in self._frame.columns]

    def cells(self, position: int) -> list[str]:
        return [str(value) for value in self._frame.iloc[:_SAMPLE_ROWS, position]]

    def read(self, positions: Sequence[int], coders: Mapping[int, Coder]) -> Floats:
        values = np.empty((len(self._frame), len(positions)), order="F")
        for index, position in enumerate(positions):
            column = self._frame.iloc[:, position]
            if position in coders:
                values[:, index] = [coders[position](str(value)) for value in column]
            else:
                numbers = pd.to_numeric(column, errors="coerce")
                values[:, index] = numbers.to_numpy(float, na_value=np.nan)
            wrong = ~np.isfinite(values[:, index])
            if wrong.any():
                row = int(wrong.argmax())
                raise HarTidyError(
                    f"{self.where(row, position)}: expected a finite number, found "
                    f"{str(column.iloc[row])!r}. {COPY_AGAIN}"
                )
        return values

    def where(self, row: int, position: int) -> str:
        return f"{self.file}, row {row + 1:,}, column {position + 1}"


def open_table(file: File) -> TableFile:
    return _ParquetTable(file) if parquet.is_parquet(file) else _TextTable(file)


def tables_among(files: list[File], source: Path | File) -> list[TableFile]:
    """The files that are tables of this data set. Other people's tables are everywhere."""
    given = [file for file in files if file.path == source]
    others = [file for file in files if file.suffix in TABLE_SUFFIXES and file not in given]
    tables = []
    for file in [*given, *others[:_MOST_TABLES]]:
        try:
            if not _mentions_keys_or_features(file):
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


def _mentions_keys_or_features(file: File) -> bool:
    """A quick look at the top of a file, which saves reading most of those that a search meets."""
    if parquet.is_parquet(file):
        lines = parquet.headings(file)
    else:
        lines = [line for _, line in islice(text.lines(file), 10)]
    top = " ".join(lines).lower()
    has_keys = "subj" in top and "activ" in top
    return file.stem != "features" and (has_keys or bool(_PART_OF_A_FEATURE.search(top)))


def use_one_split(split: str) -> str:
    """The end of a sentence about a data set that lacks the other split."""
    return f"pass --split {split} (split={split!r}) to use that split alone."
