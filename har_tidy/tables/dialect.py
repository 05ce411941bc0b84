"""Work out how a table was saved: its separator, quotes, decimal mark and header.

The rows further down show which columns hold numbers, and a line stands above the data only if it
has words in those columns. Blank cells and NA say nothing either way. So a row with gaps is data
wherever it stands, and its gaps are reported like any others.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from har_tidy.errors import HarTidyError
from har_tidy.reading.files import File
from har_tidy.support import limits
from har_tidy.support.number_text import NUMBER, is_word, parse_number
from har_tidy.tables import text

SPACES = " "  # as a separator, stands for any run of spaces and tabs

_SEPARATORS = ("|", ";", "\t", SPACES, ",")  # the first wins a tie, as a bar between blanks must
_ASCII_BLANKS = [chr(code) for code in range(128) if chr(code).isspace()]
_SAMPLE_LINES = 40
_SPACED_FIELD = re.compile(r""""((?:\\"|""|[^"])*)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")

Row = Sequence[str]  # the fields of one line

_COLUMNS_LOOKED_AT = 40
_MANY_COLUMNS = 10
_DECIMAL_NUMBER = re.compile(r"[0-9][.,][0-9]")


@dataclass(frozen=True)
class Dialect:
    separator: str
    decimal: str
    above: tuple[str, ...]  # the titles and headers
    first_line: int  # the number of the first line of data
    width: int  # fields in a row, up to the last one that holds something
    padding: int  # empty fields after those
    first_column: tuple[str, ...]  # its first few values

    @property
    def headers(self) -> list[list[str]]:
        return [trimmed(split(line, self.separator)) for line in self.above]

    @property
    def header(self) -> list[str]:
        """The names of the columns, or none if the file has no header."""
        return header_among(self.headers, self.width)

    @property
    def has_row_names(self) -> bool:
        return counts_rows([parse_number(name) for name in self.first_column])


def split(line: str, separator: str) -> list[str]:
    """A line's fields, without their quotes and surrounding spaces."""
    if separator == SPACES:
        line = line.rstrip(",; \t")  # the empty cells that a spreadsheet saved beside the line
        if '"' not in line and "'" not in line:
            return line.split()
        # The pattern is slow, and is not needed past the field that has the last quote.
        last_quote = max(line.rfind('"'), line.rfind("'"))
        end = last_quote + len(line[last_quote:].split(maxsplit=1)[0])
        quoted = [
            (unescaped(double_quoted) or single_quoted or bare).strip()
            for double_quoted, single_quoted, bare in _SPACED_FIELD.findall(line[:end])
        ]
        return quoted + line[end:].split()
    if '"' in line:
        try:
            fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:  # an unclosed quote on a very long line
            fields = [line]
    else:
        fields = line.split(separator)
        has_blanks = any(blank in line for blank in _ASCII_BLANKS if blank != separator)
        if line.isascii() and not has_blanks:  # there is nothing to strip
            return fields
    return list(map(str.strip, fields))


def header_separator(line: str) -> str:
    """The separator of a line of headings, which may hold spaces but no numbers to go by."""
    return max(",;\t|", key=lambda separator: len(trimmed(split(line, separator))))


def unescaped(quoted: str) -> str:
    """Inside quotes, R puts a backslash before a quote, and spreadsheets double it."""
    return re.sub(r'\\"|""', '"', quoted) if '"' in quoted else quoted


def trimmed(fields: list[str]) -> list[str]:
    """The fields without the empty ones at the end."""
    end = len(fields)
    while end > 0 and fields[end - 1] == "":
        end -= 1
    return fields[:end]


def sniff(file: File, *, width: int | None = None) -> Dialect:
    """Read the dialect off the first lines. `width` is the number of columns expected."""
    sample = list(islice(text.lines(file), _SAMPLE_LINES))
    if not sample:
        raise HarTidyError(f"{file} is empty. Copy or unzip it again.")
    separator = _separator([line for _, line in sample], width)
    rows = [split(line, separator) for _, line in sample]
    top = lines_above_the_data(rows, width)
    if top == len(rows):
        number, line = sample[-1]
        raise HarTidyError(
            f"{file}, line {number}: expected rows of numbers by here, found {line[:40]!r}. "
            "Check that this is the right file."
        )
    above, rows = [trimmed(row) for row in rows[:top]], rows[top:]
    filled, total = _usual_size(rows, width)
    headings = len(header_among(above, total))
    if filled < headings <= total:  # the last columns are mostly blank
        filled = headings
    return Dialect(
        separator=separator,
        decimal=_decimal_mark(rows),
        above=tuple(line for _, line in sample[:top]),
        first_line=sample[top][0],
        width=filled,
        padding=total - filled,
        first_column=tuple(row[0] for row in rows),
    )


def data_lines(file: File, dialect: Dialect) -> Iterator[tuple[int, str]]:
    """Each line below the titles and the header, with its number."""
    for number, line in text.lines(file):
        if number >= dialect.first_line:
            yield number, line


def data_blocks(file: File, dialect: Dialect, size: int) -> Iterator[tuple[int, bytes]]:
    """The same lines in blocks, each with the number of its first line."""
    most_bytes = limits.UNPACKED_BYTES if file.is_gzipped else file.size
    if most_bytes > limits.ROWS * dialect.width:  # each field takes a byte at least
        text.refuse_too_many_rows(file, len(dialect.above))
    for first, block in text.blocks(file, size):
        while first < dialect.first_line and block:
            first, block = first + 1, block.partition(b"\n")[2]
        yield first, block


def _usual_size(rows: list[list[str]], expected_width: int | None) -> tuple[int, int]:
    """How many fields most rows have: up to their last filled one, and in all.

    On a tie the expected width wins, and then the longer rows, as a file is more often cut off
    than added to.
    """
    counts = Counter((len(trimmed(row)), len(row)) for row in rows)
    return max(counts, key=lambda size: (counts[size], size[0] == expected_width, size))


def _decimal_mark(rows: list[list[str]]) -> str:
    numbers = ""
    for row in rows:
        numbers += "".join(field for field in row[:12] if NUMBER.fullmatch(field))
    return "," if numbers.count(",") > numbers.count(".") else "."


def _separator(lines: list[str], width: int | None) -> str:
    separator = max(_SEPARATORS, key=lambda separator: _fit(lines[-4:], separator))
    if width != 1 or separator != ",":
        return separator
    # In a file of one column, 5,0 is a label with a decimal comma, but 7,5 may be row 7.
    firsts = [parse_number(split(line, ",")[0]) for line in lines]
    for header_lines in range(len(lines) // 2 + 1):
        if counts_rows(firsts[header_lines:]):
            return ","
    return SPACES if parse_number(lines[-1].strip()) else ","


def _fit(lines: list[str], separator: str) -> tuple[int, bool, bool]:
    """The right separator frees the most numbers, and gives rows of one length."""
    starts = [field for line in lines for field in split(line[:300], separator)]
    lengths = {len(split(line, separator)) for line in lines[-3:]}
    splits = separator == SPACES or separator in lines[-1]
    return sum(parse_number(field) is not None for field in starts), splits, len(lengths) == 1


def lines_above_the_data(rows: Sequence[Row], expected_width: int | None = None) -> int:
    """How many of a file's first rows are titles and headers. All of them, if it has no numbers."""
    body = rows[len(rows) // 2 :]
    numeric = _columns_of_numbers(body)
    if not numeric:
        return len(rows)
    width = Counter(len(row) for row in reversed(body)).most_common(1)[0][0]

    above, has_header = 0, False
    for index, row in enumerate(rows):
        cells = [row[column] for column in numeric if column < len(row)]
        numbers = sum(parse_number(cell) is not None for cell in cells)
        words = sum(is_word(cell) for cell in cells)
        is_mostly_numbers = 2 * numbers > len(numeric)
        is_comment = row[0].startswith("#") and is_word(row[0])

        if is_comment:  # but a row of data may begin with a note such as "#1"
            is_above = not (has_header and len(row) == width and is_mostly_numbers)
        elif _numbers_the_columns(rows[index:], expected_width):
            is_whole = len(row) >= width - 1 and all(row[1:])
            is_above = is_whole or not has_header  # below a header, 0,1,2 and then gaps is data
        elif has_header:  # such as a line of units, or "Training set"
            is_above = words > 0 and numbers == 0 and not _shows_data(row, rows, width)
        elif len(row) == width:
            is_above = words > numbers
        elif len(row) == width - 1 and 0 not in numeric and not is_word(row[0]):
            is_above = True  # R's header: row names have none, and the others may be numbers
        else:  # a title, such as "Table 1", does not keep to the columns
            is_above = sum(is_word(cell) for cell in row) >= max(1, numbers)

        if is_above:
            above = index + 1
            has_header = has_header or (not is_comment and _is_as_wide_as_the_data(row, width))
        elif is_mostly_numbers or (has_header and len(row) == width):
            break
        # Any other line is in doubt. It is a title if a header follows it, and else data.
    return above


def header_among(lines_above: Sequence[Row], width: int) -> list[str]:
    """Of the titles, the group names, the units and the header itself, the header.

    It is the line with a name for each column, and of several the one whose names differ most.
    """

    def merit(row: Row) -> tuple[bool, int]:
        return len(row) in (width - 1, width), len(set(row))

    if not lines_above:
        return []
    header: Row = max(reversed(lines_above), key=merit)  # on a tie, the line nearest to the data
    return list(header)


def counts_rows(values: Sequence[float | None]) -> bool:
    """Whether these are row numbers, as R (from 1) or pandas (from 0) writes them."""
    return any(list(values) == list(range(start, start + len(values))) for start in (0, 1))


def _columns_of_numbers(rows: Sequence[Row]) -> list[int]:
    columns = []
    for column in range(min(max(map(len, rows)), _COLUMNS_LOOKED_AT)):
        cells = [row[column] for row in rows if column < len(row)]
        numbers = sum(parse_number(cell) is not None for cell in cells)
        if numbers > 0 and numbers >= sum(is_word(cell) for cell in cells):
            columns.append(column)
    return columns


def _shows_data(row: Row, rows: Sequence[Row], width: int) -> bool:
    """Whether a row has a measurement, or a label such as WALKING that a row of data has too."""
    if len(row) < width - 1:  # a stray quote or another separator may have kept it in one piece
        return bool(_DECIMAL_NUMBER.search(" ".join(row)))
    if len(row) != width:
        return False
    if _has_a_number(row):
        return True
    for other in filter(_has_a_number, rows):
        for cell, other_cell in zip(row, other, strict=False):
            if cell == other_cell and cell[:1].isalpha() and is_word(cell):
                return True
    return False


def _has_a_number(row: Row) -> bool:
    return any(parse_number(cell) is not None for cell in row)


def _is_as_wide_as_the_data(row: Row, width: int) -> bool:
    """R leaves out the heading of its row names, and a spreadsheet pads a title with blanks."""
    return len(row) >= width - 1 and 2 * sum(cell != "" for cell in row) > width


def _numbers_the_columns(rows: Sequence[Row], expected_width: int | None) -> bool:
    """Whether the first row is 0, 1, 2 and so on, as pandas heads columns that have no names."""
    if len(rows) < 2 or rows[1] == rows[0]:
        return False
    filled = [cell for cell in rows[0] if cell]
    if filled and filled == [str(number) for number in range(len(filled))]:
        # In a file of one column, 0,1 may also be row 0 and its value.
        first_column = [parse_number(row[0]) for row in rows]
        return not (len(filled) - 1 == expected_width and counts_rows(first_column))
    # Many running numbers are headings whatever they start at, and even with subject beside them.
    numbers = [parse_number(cell) for cell in filled[:_COLUMNS_LOOKED_AT] if not is_word(cell)]
    if len(numbers) < _MANY_COLUMNS or numbers[0] is None:
        return False
    return numbers == [numbers[0] + step for step in range(len(numbers))]
