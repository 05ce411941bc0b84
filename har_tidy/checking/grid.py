"""Read a file or a DataFrame as named columns of text, which keeps the digits as written."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pandas as pd

from har_tidy.checking import not_tables
from har_tidy.errors import HarTidyError
from har_tidy.options import PathLike, as_path
from har_tidy.parsing import parquet
from har_tidy.parsing.delimited import data_lines
from har_tidy.parsing.dialect import SPACES, Dialect, sniff, split, trimmed
from har_tidy.parsing.files import File, existing_file
from har_tidy.support import limits
from har_tidy.support.number_text import parse_number

_SPACED_ACTIVITY = re.compile(r"(?i)\b(walking|walk) (up|down) ?(stairs)?\b(?=\s)")
_JOINED_CODES = re.compile(r"(?m)^X?([1-9]\d?)[._ :-]([1-9]\d?)$")
_SAMPLE_ROWS = 200
_CELLS_AT_ONCE = 30_000  # few enough to stay in the processor's cache

Row = tuple[int, list[str]]  # a line's number and its fields


@dataclass(frozen=True)
class Grid:
    """Each column is one text with a line per cell. Separate strings take six times the memory."""

    title: str
    names: list[str]
    columns: list[str]

    @property
    def row_count(self) -> int:
        return self.columns[0].count("\n") + 1

    def cells(self, position: int) -> list[str]:
        return self.columns[position].split("\n")

    def first_cells(self, position: int, count: int) -> list[str]:
        start = self.columns[position][: count * 200]  # spares copying all the rest
        return start.split("\n", count)[:count]

    def has_measurements(self, position: int) -> bool:
        """Whether a column begins with mostly fractions, which no label is."""
        numbers = [parse_number(cell) for cell in self.first_cells(position, 9)]
        fractions = [number for number in numbers if number and not number.is_integer()]
        return 2 * len(fractions) > len(numbers)

    def transposed(self, names_at: int | None) -> "Grid":
        """Rows become columns. They take their names from the column at `names_at`, if any."""
        if names_at is None:
            names, others = [""] * self.row_count, range(len(self.names))
        else:
            names, others = self.cells(names_at), range(names_at + 1, len(self.names))
        rows = zip(*map(self.cells, others), strict=True)
        headings = _packed(self.names[position] for position in others)
        return Grid(self.title, ["", *names], [headings, *map(_packed, rows)])

    def with_joined_codes_apart(self) -> "Grid":
        """R's split() labels subject 12 with activity 3 as ``12.3``. Make that two columns."""
        matches = [_JOINED_CODES.fullmatch(cell) for cell in self.first_cells(0, 20)]
        if not all(matches):
            return self
        halves = [_JOINED_CODES.sub(half, self.columns[0]) for half in (r"\1", r"\2")]
        return Grid(self.title, ["", "", *self.names[1:]], [*halves, *self.columns[1:]])


def read_grid(table: PathLike | pd.DataFrame) -> Grid:
    if isinstance(table, pd.DataFrame):
        return _from_frame(table, "The table")
    file = existing_file(as_path(table))
    file.refuse_above(limits.TABLE_BYTES)
    if parquet.is_parquet(file):
        return _from_frame(parquet.read(file), str(file))
    not_tables.refuse_shortened_output(file)
    try:
        return _from_text(file)
    except HarTidyError:
        not_tables.refuse_wrapped_output(file)
        not_tables.refuse_other_notation(file)
        raise


def _packed(cells: Iterable[str]) -> str:
    return "\n".join(cell.replace("\n", " ") for cell in cells)


def _from_frame(frame: pd.DataFrame, title: str) -> Grid:
    if frame.empty:
        raise HarTidyError(f"{title} is empty.")
    named: list[tuple[object, pd.Index | pd.Series]] = []
    if frame.index.nlevels > 1 or frame.index.name or frame.index.dtype.kind not in "iu":
        for number in range(frame.index.nlevels):
            level = frame.index.get_level_values(number)
            named.append((level.name or "", level))
    named += frame.items()

    names, columns = [], []
    for name, values in named:
        names.append(" ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name))
        cells = np.where(values.isna(), "", np.asarray(values).astype(str))
        columns.append(_packed(cells.tolist()))
    return Grid(title, names, columns)


def _from_text(file: File) -> Grid:
    dialect = sniff(file, has_words=True)
    rows = _rows(file, dialect)
    sample = list(islice(rows, _SAMPLE_ROWS))
    if not sample:
        raise HarTidyError(f"{file} has no rows of numbers. Check that it is the right file.")
    width = Counter(len(fields) for _, fields in sample).most_common(1)[0][0]

    # Of titles, group names, units and the header itself, the header has the most to say.
    header = max(reversed(dialect.headers), key=lambda fields: len(set(fields)), default=[])
    if not header and len(sample) > 1 and _names_a_key(sample[0]) and not _names_a_key(sample[1]):
        _, header = sample.pop(0)

    columns = _columns(chain(sample, rows), width, dialect, file)
    filled = len(trimmed([column.strip("\n") for column in columns]))
    names = _fitted(header, filled, width)
    return Grid(str(file), names, columns[: len(names)])


def _rows(file: File, dialect: Dialect) -> Iterator[Row]:
    for number, line in data_lines(file, dialect):
        if line.startswith(("```", "#")):
            continue
        if dialect.separator == SPACES and re.search("walk(ing)? [ud]", line.lower()):
            line = _SPACED_ACTIVITY.sub(r"\1_\2\3", line)
        fields = split(line, dialect.separator)
        if any(fields):
            yield number, fields


def _names_a_key(row: Row) -> bool:
    _, fields = row
    return bool(re.search("(?i)subject|activity", " ".join(fields[:3])))


def _columns(rows: Iterator[Row], width: int, dialect: Dialect, file: File) -> list[str]:
    pieces: list[list[str]] = [[] for _ in range(width)]
    while batch := list(islice(rows, _CELLS_AT_ONCE // width + 1)):
        cells = []
        for number, fields in batch:
            if len(fields) < width - dialect.padding or any(fields[width:]):
                raise HarTidyError(
                    f"{file}, line {number:,}: expected {width} fields as on the other lines, "
                    f"found {len(fields)}. The file looks cut off or edited: write it again."
                )
            if len(fields) != width:
                fields = fields[:width] + [""] * (width - len(fields))
            cells += fields
        for position in range(width):
            pieces[position].append("\n".join(cells[position::width]))
    # Each column's pieces are let go as soon as they are joined.
    return ["\n".join(pieces.pop(0)) for _ in range(width)]


def _fitted(header: list[str], filled: int, width: int) -> list[str]:
    """One name for each column."""
    if len(header) > width:  # unquoted names such as angle(X,gravityMean) came apart
        joined = re.sub(r"\n(?=gravity(Mean)?\)|(?:\d+|[YZ])(\n|$))", ",", "\n".join(header))
        header = joined.split("\n")
    if len(header) == filled - 1:  # R leaves its row names without a heading
        header = ["", *header]
    if not filled <= len(header) <= width:
        header = [""] * filled
    return header
