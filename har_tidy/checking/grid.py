"""A table as named columns of text, which keeps the digits as they were written.

A long table can have millions of rows but few distinct labels. So a column of labels is `Coded`:
each label is read once, and the work on the rows is left to NumPy.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from har_tidy.options import PathLike, as_path
from har_tidy.reading.files import File
from har_tidy.standard import expect_a_frame, is_a_table
from har_tidy.support.number_text import parse_number
from har_tidy.tables.cells import Cells, cells_of_file, cells_of_frame
from har_tidy.tables.parquet import existing_table

Codes = NDArray[np.int32]  # half the memory of NumPy's usual integers
T = TypeVar("T", bound=Hashable)
U = TypeVar("U", bound=Hashable)
MOST_LABELS = 2000  # no column of subjects, activities or feature names has more distinct values


@dataclass(frozen=True, eq=False)
class Coded(Generic[T]):
    """A column of labels, as its distinct values and a code for each row."""

    distinct: list[T]  # in order of first appearance
    codes: Codes  # for each row, the position of its value in `distinct`

    @staticmethod
    def of(values: Iterable[U]) -> "Coded[U]":
        numbers: dict[U, int] = {}
        codes = [numbers.setdefault(value, len(numbers)) for value in values]
        return Coded(list(numbers), np.array(codes, np.int32))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> T:
        return self.distinct[int(self.codes[row])]

    def tolist(self) -> list[T]:
        return list(map(self.distinct.__getitem__, self.codes.tolist()))

    def counts(self) -> dict[T, int]:
        return dict(zip(self.distinct, np.bincount(self.codes).tolist(), strict=True))

    def map(self, function: Callable[[T], U]) -> "Coded[U]":
        results = Coded.of(function(value) for value in self.distinct)
        if len(results.distinct) == len(self.distinct):
            return Coded(results.distinct, self.codes)
        return Coded(results.distinct, results.codes[self.codes])

    def beside(self, other: "Coded[U]") -> "Coded[tuple[T, U]]":
        """The pair of values in each row of two columns."""
        codes, left, right = combined(self.codes, other.codes)
        pairs = [(self.distinct[i], other.distinct[j]) for i, j in zip(left, right, strict=True)]
        return Coded(pairs, codes)


def combined(one: Codes, other: Codes) -> tuple[Codes, list[int], list[int]]:
    """A code for each row's pair of codes, and for each new code the two that it stands for."""
    size = int(other.max()) + 1
    # One number stands for the pair, as 37 does for 3 and 7 when the size is 10.
    numbers = one.astype(np.int64) * size + other
    codes, distinct = pd.factorize(numbers, size_hint=size)
    return codes.astype(np.int32), (distinct // size).tolist(), (distinct % size).tolist()


@dataclass(frozen=True)
class Grid(Cells):
    _coded: dict[int, Coded[str]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def row_count(self) -> int:
        return self.columns[0].count("\n") + 1

    def cells(self, position: int) -> list[str]:
        return self.columns[position].split("\n")

    def coded(self, position: int) -> Coded[str]:
        if position not in self._coded:
            self._coded[position] = Coded.of(self.cells(position))
        return self._coded[position]

    def first_cells(self, position: int, count: int) -> list[str]:
        start = self.columns[position][: count * 200]  # spares copying all the rest
        return start.split("\n", count)[:count]

    def first_lines(self, count: int) -> list[str]:
        """The header, if there is one, and the first rows, as a file would have them."""
        columns = [self.first_cells(position, count) for position in range(len(self.names))]
        rows = [self.names] if any(self.names) else []
        rows += [[cell or "NA" for cell in row] for row in zip(*columns, strict=False)]
        return [" ".join(f'"{cell}"' if " " in cell else cell for cell in row) for row in rows]

    def has_measurements(self, position: int) -> bool:
        """Whether a column begins mostly with fractions or negative numbers, which no label is."""
        numbers = [parse_number(cell) for cell in self.first_cells(position, 9)]
        measured = [n for n in numbers if n and (n < 0 or not n.is_integer())]
        return 2 * len(measured) > len(numbers)

    def may_be_labels(self, position: int) -> bool:
        """False for measurements, and for the row numbers of a long table."""
        if self.has_measurements(position):
            return False
        return len(set(self.first_cells(position, 2 * MOST_LABELS))) <= MOST_LABELS


def read_grid(table: PathLike | File | pd.DataFrame) -> Grid:
    if isinstance(table, File):
        return Grid(**vars(cells_of_file(table)))
    if isinstance(table, pd.DataFrame) or is_a_table(table):
        return Grid(**vars(cells_of_frame(expect_a_frame(table), "The table")))
    return Grid(**vars(cells_of_file(existing_table(as_path(table)))))
