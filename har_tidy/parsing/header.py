"""Where the data of a table begins, and which of the lines above it is the header.

The rows further down show which columns hold numbers, and a line stands above the data only if it
has words in those columns. Blank cells and NA say nothing either way. So a row with gaps is data
wherever it stands, and its gaps are reported like any others.
"""

import re
from collections import Counter
from collections.abc import Sequence

from har_tidy.support.number_text import is_word, parse_number

Row = Sequence[str]  # the fields of one line

_COLUMNS_LOOKED_AT = 40
_MANY_COLUMNS = 10
_DECIMAL_NUMBER = re.compile(r"[0-9][.,][0-9]")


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
