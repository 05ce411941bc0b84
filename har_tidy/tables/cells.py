"""Read a file or a DataFrame as cells of text, or say what it is if it is no saved table."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np
import pandas as pd

from har_tidy.errors import HarTidyError, counted
from har_tidy.reading.files import HOW_TO_SAVE_A_TABLE, File
from har_tidy.support import limits
from har_tidy.support.number_text import is_word
from har_tidy.support.table_formats import formatted_rows
from har_tidy.tables import parquet, text
from har_tidy.tables.columns import role_of
from har_tidy.tables.dialect import SPACES, Dialect, data_blocks, data_lines, sniff, split, trimmed
from har_tidy.tables.name_claims import claim_of

JOINED_CODES = re.compile(r"(?m)^X?([1-9]\d?)[._ :-]([1-9]\d?)$")  # 12.3 is subject 12, activity 3

_SPACED_ACTIVITY = re.compile(r"(?i)\b(walking|walk) (up|down) ?(stairs)?\b(?=\s)")
_SAMPLE_ROWS = 200
_BLOCK_BYTES = 2**19  # few enough to stay in the processor's cache

_FIRST_LINES = 400  # more than two printed pages of 180 rows
# What consoles print in place of the rows and columns that do not fit.
_SHORTENED = re.compile(
    r"#.* more (rows|variables?)\b"  # a tibble
    r"|Variables not shown"  # an older tibble
    r"|\s*\[ reached .*max\.print"  # R's print
    r"|\s*\d+ variables?(\(s\))? not shown"  # data.table
    r"|.*\s(\.\.\.|…)\s+(\.\.\.|…)(\s|$)|\d+\s.*\s\.\.\.\s+-?\d"  # pandas and Polars
    r"|'data\.frame':|tibble \[|Classes .*data\.frame"  # R's str
    r"|\s*(1st Qu\.|Min\.)\s*:"  # R's summary
)
_DECORATED_NUMBER = re.compile(
    r"([\w.]{1,12}\()?[^\w\s]{0,3}\s?"  # a type's name, a bracket or a sign
    r"\d*[.,·\N{FULLWIDTH FULL STOP}]\d+([eE][+-]?\d+)?"
    r"\s?\W{0,3}[a-zA-Z/²]{0,7}"  # a bracket or a unit
    r"|-?\d+\s?%"
)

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
    _refuse_shortened_output(file)
    try:
        return _cells_of_text(file)
    except HarTidyError:  # the error may be only a symptom of what the file really is
        _refuse_conflict_markers(file)
        _refuse_repeated_headers(file)
        _refuse_other_notation(file)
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


def _refuse_shortened_output(file: File) -> None:
    previous = ""
    for number, line in islice(text.lines(file), _FIRST_LINES):
        # data.table prints --- between numbered rows. Anywhere else it is only a rule.
        skips_rows = line.strip() == "---" and re.match(r"\s*\d+: ", previous)
        if skips_rows or _SHORTENED.match(line[:300]):
            raise _console_output(f"{file}, line {number:,}", "leaves out rows or columns")
        previous = line


def _refuse_conflict_markers(file: File) -> None:
    for first, block in text.blocks(file):
        if b"<<<<<<<" in block or b">>>>>>>" in block:
            for number, line in text.lines_of(block, first):
                if re.match("(<{7}|>{7})( |$)", line):
                    raise HarTidyError(
                        f"{file}, line {number:,}: this is one of git's conflict markers, so the "
                        "file has two versions of the table in it. Run your script again to "
                        "write the file anew, and commit that."
                    )


def _refuse_repeated_headers(file: File) -> None:
    """The same header again is a second table. Other headers over the same rows are pages."""
    lines = list(islice(text.lines(file), _FIRST_LINES))
    tops = [  # each header's line number, its words, and the first word of the row below it
        (number, above.split(), below.split()[0])
        for (number, above), (_, below) in pairwise(lines)
        if all(map(is_word, above.split())) and not all(map(is_word, below.split()))
    ]
    if len(tops) < 2:
        return
    (_, header, row_name), (number, next_header, next_row_name) = tops[:2]
    if header == next_header:
        raise HarTidyError(
            f"{file}, line {number:,}: the header stands here a second time, so the file has more "
            f"than one table in it. Write one table, without appending. {HOW_TO_SAVE_A_TABLE}"
        )
    is_aligned = any("  " in line for _, line in lines)  # a console pads its columns
    if row_name == next_row_name and is_aligned:
        raise _console_output(str(file), "breaks a wide table into pages")


def _refuse_other_notation(file: File) -> None:
    for number, line in islice(text.lines(file), 5):
        for separator in ";\t, ":
            decorated = [cell for cell in split(line, separator) if is_decorated_number(cell)]
            if len(decorated) > 2:
                raise other_notation(f"{file}, line {number}", decorated[0])


def is_decorated_number(cell: str) -> bool:
    """Whether a cell is a number with something added, such as ``(0.25)`` or ``25%``."""
    is_decorated = is_word(cell) and _DECORATED_NUMBER.fullmatch(cell[:60])
    return bool(is_decorated) and not claim_of(cell).features


def other_notation(where: str, cell: str) -> HarTidyError:
    return HarTidyError(
        f"{where}: {cell!r} is a number in a notation that cannot be read, so the table was not "
        "checked. Save the values as plain numbers, such as -0.25."
    )


def _console_output(where: str, fault: str) -> HarTidyError:
    return HarTidyError(
        f"{where}: this is console output, which {fault}, and not a saved table. "
        f"{HOW_TO_SAVE_A_TABLE}"
    )
