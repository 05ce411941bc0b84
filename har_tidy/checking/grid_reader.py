"""Read a file or a DataFrame into a grid."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import pandas as pd

from har_tidy.catalog.frames import expect_a_frame, is_a_table
from har_tidy.checking import not_tables, remedies
from har_tidy.checking.grid import JOINED_CODES, Grid, packed
from har_tidy.checking.plain_lines import split_plain_lines
from har_tidy.checking.report import Finding
from har_tidy.errors import HarTidyError, counted
from har_tidy.options import PathLike, as_path
from har_tidy.reading.files import File
from har_tidy.support import limits
from har_tidy.support.table_formats import formatted_rows
from har_tidy.tables import parquet, text
from har_tidy.tables.columns import role_of
from har_tidy.tables.dialect import SPACES, Dialect, sniff, split, trimmed
from har_tidy.tables.parquet import existing_table

_SPACED_ACTIVITY = re.compile(r"(?i)\b(walking|walk) (up|down) ?(stairs)?\b(?=\s)")
_SAMPLE_ROWS = 200
_BLOCK_BYTES = 2**19  # few enough to stay in the processor's cache
_FRAME_ROWS_AT_ONCE = 100_000

Row = tuple[int, list[str]]  # a line's number and its fields


def read_grid(table: PathLike | pd.DataFrame) -> Grid:
    if isinstance(table, pd.DataFrame) or is_a_table(table):
        return _from_frame(expect_a_frame(table), "The table")
    file = existing_table(as_path(table))  # a file, or a partitioned Parquet folder
    file.refuse_above(limits.TABLE_BYTES)
    if parquet.is_parquet(file):
        frame = parquet.read(file, limits.TABLE_BYTES, limits.TABLE_VALUE_BYTES)
        return _from_frame(frame, str(file))
    not_tables.refuse_shortened_output(file)
    try:
        return _from_text(file)
    except HarTidyError:  # the error may be only a symptom of what the file really is
        not_tables.refuse_conflict_markers(file)
        not_tables.refuse_repeated_headers(file)
        not_tables.refuse_other_notation(file)
        raise


def _from_frame(frame: pd.DataFrame, title: str) -> Grid:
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
        starts = range(0, len(values), _FRAME_ROWS_AT_ONCE)
        parts = (values.iloc[start : start + _FRAME_ROWS_AT_ONCE] for start in starts)
        columns.append("\n".join(map(_as_text, parts)))
    return Grid(title, names, columns)


def _as_text(values: pd.Series) -> str:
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


def _from_text(file: File) -> Grid:
    dialect = sniff(file)
    lines = (line for line in text.lines(file) if line[0] >= dialect.first_line)
    sample = list(islice(_rows(lines, dialect), _SAMPLE_ROWS))
    if not sample:
        raise HarTidyError(f"{file} has no rows of numbers. Check that it is the right file.")
    width = Counter(len(fields) for _, fields in sample).most_common(1)[0][0]
    columns = _columns(file, dialect, width)
    header, (_, first_row) = dialect.header, sample[0]
    if not header and len(sample) > 1 and _are_joined_codes(first_row):
        header, columns = first_row, [column.partition("\n")[2] for column in columns]
    filled = len(trimmed([column.strip("\n") for column in columns]))
    names, notes = _names(header, filled, width, dialect)
    return Grid(str(file), names, columns[: len(names)], tuple(notes))


def _are_joined_codes(cells: list[str]) -> bool:
    """R's split() heads its groups 1.1, 2.1 and so on, which look like a row of numbers."""
    return len(set(cells)) == len(cells) > 2 and all(map(JOINED_CODES.fullmatch, cells))


def _rows(lines: Iterable[tuple[int, str]], dialect: Dialect) -> Iterator[Row]:
    for number, line in lines:
        if line.startswith(("```", "#")):
            continue
        if dialect.separator == SPACES and re.search("walk(ing)? [ud]", line.lower()):
            line = _SPACED_ACTIVITY.sub(r"\1_\2\3", line)
        fields = split(line, dialect.separator)
        if any(fields):
            yield number, fields


def _columns(file: File, dialect: Dialect, width: int) -> list[str]:
    pieces: list[list[str]] = [[] for _ in range(width)]
    for number, block in text.blocks(file, _BLOCK_BYTES):
        while number < dialect.first_line and block:
            number, block = number + 1, block.partition(b"\n")[2]
        cells = split_plain_lines(block, dialect.separator, width)
        if cells is None:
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


def _names(
    header: list[str], filled: int, width: int, dialect: Dialect
) -> tuple[list[str], list[Finding]]:
    """One name for each column, and a note if the header does not have just that many."""
    if len(header) > width:  # unquoted names such as angle(X,gravityMean) came apart
        joined = re.sub(r"\n(?=gravity(Mean)?\)|(?:\d+|[YZ])(\n|$))", ",", "\n".join(header))
        header = joined.split("\n")
    if len(header) == filled - 1:  # R leaves its row names without a heading
        return ["", *header], []
    if filled <= len(header) <= width:
        return header, []
    if not header:
        return [""] * filled, []

    misfit = f"The header has {counted(len(header), 'word')} for {counted(filled, 'column')}"
    names = _with_key_headings_joined(header) if dialect.separator == SPACES else header
    if len(names) in (filled - 1, filled):
        unquoted = " and ".join(f"`{name}`" for name in names if name not in header)
        message = f"{misfit}, as there are no quotes around {unquoted}."
        names = [""] * (filled - len(names)) + names
    else:
        message = f"{misfit}, so the names were not checked."
        names = [""] * filled
    return names, [Finding("header", message, fix=str(remedies.QUOTE))]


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
