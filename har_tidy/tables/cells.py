"""Read a file or a DataFrame as cells of text, which keep the digits as they were written."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from har_tidy.errors import HarTidyError, counted
from har_tidy.reading.files import File
from har_tidy.support import limits
from har_tidy.support.table_formats import formatted_rows
from har_tidy.tables import not_tables, parquet, text
from har_tidy.tables.columns import role_of
from har_tidy.tables.dialect import SPACES, Dialect, data_blocks, data_lines, sniff, split, trimmed

JOINED_CODES = re.compile(r"(?m)^X?([1-9]\d?)[._ :-]([1-9]\d?)$")  # 12.3 is subject 12, activity 3

_SPACED_ACTIVITY = re.compile(r"(?i)\b(walking|walk) (up|down) ?(stairs)?\b(?=\s)")
_SAMPLE_ROWS = 200
_BLOCK_BYTES = 2**19  # few enough to stay in the processor's cache

Row = tuple[int, list[str]]  # a line's number and its fields


@dataclass(frozen=True)
class Cells:
    """Each column is one text with a line per cell. Separate strings take six times the memory."""

    title: str
    names: list[str]
    columns: list[str]
    header_fault: str = ""  # if the header does not have one name for each column


def cells_of_file(file: File) -> Cells:
    """The cells of a text or Parquet file, or else an error that says what the file is."""
    file.refuse_above(limits.TABLE_BYTES)
    if parquet.is_parquet(file):
        frame = parquet.read(file, limits.TABLE_BYTES, limits.TABLE_VALUE_BYTES)
        return cells_of_frame(frame, str(file))
    not_tables.refuse_shortened_output(file)
    try:
        return _cells_of_text(file)
    except HarTidyError:  # the error may be only a symptom of what the file really is
        not_tables.refuse_conflict_markers(file)
        not_tables.refuse_repeated_headers(file)
        not_tables.refuse_other_notation(file)
        raise


def cells_of_frame(frame: pd.DataFrame, title: str) -> Cells:
    if frame.empty:
        raise HarTidyError(f"{title} is empty.")
    named: list[tuple[object, pd.Series]] = []
    if frame.index.nlevels > 1 or frame.index.name or frame.index.dtype.kind not in "iu":
        for number in range(frame.index.nlevels):
            level = frame.index.get_level_values(number)
            named.append((level.name or "", level.to_series()))
    named += frame.items()

    names, columns = [], []
    for name, values in named:
        names.append(" ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name))
        columns.append(as_text(values))
    return Cells(title, names, columns)


def as_text(values: pd.Series) -> str:
    """A column as one text, with a line for each cell, as a file would have it."""
    array = np.asarray(values)
    if array.dtype == np.float64:  # as `write` saves them, which is far quicker than str()
        (row,) = formatted_rows(array.reshape(1, -1))
        return row.decode().replace(",", "\n").replace("NA", "")
    if array.dtype == object:  # its cells can be anything, such as lists or bytes
        cells = [c.decode(errors="replace") if isinstance(c, bytes) else str(c) for c in array]
    elif array.dtype.kind in "iu":
        cells = list(map(str, array.tolist()))  # the same text as below, but sooner
    else:
        cells = array.astype(str).tolist()
    for position in np.flatnonzero(values.isna()):
        cells[position] = ""
    return packed(cells)


def packed(cells: Sequence[str]) -> str:
    """Some cells as one column."""
    column = "\n".join(cells)
    if column.count("\n") < len(cells):
        return column
    return "\n".join(cell.replace("\n", " ") for cell in cells)  # some cell has several lines


def _cells_of_text(file: File) -> Cells:
    dialect = sniff(file)
    sample = list(islice(_rows(data_lines(file, dialect), dialect), _SAMPLE_ROWS))
    if not sample:
        raise HarTidyError(f"{file} has no rows of numbers. Check that it is the right file.")
    width = Counter(len(fields) for _, fields in sample).most_common(1)[0][0]
    columns = _columns(file, dialect, width)
    header, (_, first_row) = dialect.header, sample[0]
    if not header and len(sample) > 1 and _are_joined_codes(first_row):
        header, columns = first_row, [column.partition("\n")[2] for column in columns]
    filled = len(trimmed([column.strip("\n") for column in columns]))
    names, fault = _names(header, filled, width, dialect)
    return Cells(str(file), names, columns[: len(names)], fault)


def _are_joined_codes(cells: list[str]) -> bool:
    """R's split() heads its groups 1.1, 2.1 and so on, which look like a row of numbers."""
    return len(set(cells)) == len(cells) > 2 and all(map(JOINED_CODES.fullmatch, cells))


def _rows(lines: Iterable[tuple[int, str]], dialect: Dialect) -> Iterator[Row]:
    for number, line in lines:
        if line.startswith("#"):
            continue
        if dialect.separator == SPACES and re.search("walk(ing)? [ud]", line.lower()):
            line = _SPACED_ACTIVITY.sub(r"\1_\2\3", line)
        fields = split(line, dialect.separator)
        if any(fields):
            yield number, fields


def _columns(file: File, dialect: Dialect, width: int) -> list[str]:
    pieces: list[list[str]] = [[] for _ in range(width)]
    for number, block in data_blocks(file, dialect, _BLOCK_BYTES):
        cells = []
        for row in _rows(text.lines_of(block, number), dialect):
            cells += _of_width(row, width, dialect, file)
        if cells:
            for position in range(width):
                pieces[position].append("\n".join(cells[position::width]))
    # Each column's pieces are freed as soon as they are joined.
    return ["\n".join(pieces.pop(0)) for _ in range(width)]


def _of_width(row: Row, width: int, dialect: Dialect, file: File) -> list[str]:
    number, fields = row
    if len(fields) < width - dialect.padding or any(fields[width:]):
        raise HarTidyError(
            f"{file}, line {number:,}: expected {counted(width, 'field')} as on the other lines, "
            f"found {len(fields)}. Look at that line, and write the table again with its labels "
            "in quotes and a whole row on each line."
        )
    return fields[:width] + [""] * (width - len(fields))


def _names(header: list[str], filled: int, width: int, dialect: Dialect) -> tuple[list[str], str]:
    """One name for each column, and a remark if the header does not have just that many."""
    if len(header) > width:  # unquoted names such as angle(X,gravityMean) came apart
        joined = re.sub(r"\n(?=gravity(Mean)?\)|(?:\d+|[YZ])(\n|$))", ",", "\n".join(header))
        header = joined.split("\n")
    if len(header) == filled - 1:  # R leaves its row names without a heading
        return ["", *header], ""
    if filled <= len(header) <= width:
        return header, ""
    if not header:
        return [""] * filled, ""

    misfit = f"The header has {counted(len(header), 'word')} for {counted(filled, 'column')}"
    names = _with_key_headings_joined(header) if dialect.separator == SPACES else header
    if len(names) in (filled - 1, filled):
        unquoted = " and ".join(f"`{name}`" for name in names if name not in header)
        message = f"{misfit}, as there are no quotes around {unquoted}."
        names = [""] * (filled - len(names)) + names
    else:
        message = f"{misfit}, so the names were not checked."
        names = [""] * filled
    return names, message


def _with_key_headings_joined(words: list[str]) -> list[str]:
    """Put ``Activity Name`` and ``Subject ID`` together again."""
    names = words[:1]
    for word in words[1:]:
        joined = f"{names[-1]} {word}"
        if role_of(joined) in ("subject", "activity"):
            names[-1] = joined
        else:
            names.append(word)
    return names
