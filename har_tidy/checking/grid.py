"""A table as named columns of text, which keeps the digits as they were written."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from har_tidy.checking import remedies
from har_tidy.checking.coded import Coded
from har_tidy.checking.report import Finding
from har_tidy.options import PathLike, as_path
from har_tidy.standard import expect_a_frame, is_a_table
from har_tidy.support.number_text import parse_number
from har_tidy.tables.cells import cells_of_file, cells_of_frame
from har_tidy.tables.parquet import existing_table

MOST_LABELS = 2000  # no column of subjects, activities or feature names has more distinct values


@dataclass(frozen=True)
class Grid:
    """Each column is one text with a line per cell. Separate strings take six times the memory."""

    title: str
    names: list[str]
    columns: list[str]
    notes: tuple[Finding, ...] = ()  # on how the file was read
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


def read_grid(table: PathLike | pd.DataFrame) -> Grid:
    if isinstance(table, pd.DataFrame) or is_a_table(table):
        title, names, columns, fault = cells_of_frame(expect_a_frame(table), "The table")
    else:
        title, names, columns, fault = cells_of_file(existing_table(as_path(table)))
    notes = (Finding("header", fault, fix=str(remedies.QUOTE)),) if fault else ()
    return Grid(title, names, columns, notes)
