"""Name what people hand in that is not a saved table: console output and decorated numbers."""

import re
from itertools import islice, pairwise

from har_tidy.catalog.name_claims import claim_of
from har_tidy.errors import HarTidyError
from har_tidy.parsing import text
from har_tidy.parsing.dialect import split
from har_tidy.parsing.files import File
from har_tidy.parsing.lookalikes import HOW_TO_SAVE_A_TABLE
from har_tidy.support.number_text import is_word

_LINES = 400  # more than two printed pages of 180 rows
# What consoles print in place of the rows and columns that do not fit.
_SHORTENED = re.compile(
    r"#.* more (rows|variables?)\b"  # a tibble
    r"|Variables not shown"  # an older tibble
    r"|\s*\[ reached .*max\.print"  # R's print
    r"|\s*---\s*$|\s*\d+ variables?(\(s\))? not shown"  # data.table
    r"|.*\s(\.\.\.|…)\s+(\.\.\.|…)(\s|$)|\d+\s.*\s\.\.\.\s+-?\d"  # pandas and Polars
    r"|'data\.frame':|tibble \[|Classes .*data\.frame"  # R's str
    r"|\s*(1st Qu\.|Min\.)\s*:"  # R's summary
)
_DECORATED_NUMBER = re.compile(
    r"[\w.]{0,12}[^\w\s]{0,3}\s?"  # a type's name, a bracket or a sign
    r"\d*[.,·\N{FULLWIDTH FULL STOP}]\d+([eE][+-]?\d+)?"
    r"\s?\W{0,3}[a-zA-Z/²]{0,7}"  # a bracket or a unit
    r"|-?\d+\s?%"
)


def refuse_shortened_output(file: File) -> None:
    for number, line in islice(text.lines(file), _LINES):
        if _SHORTENED.match(line[:300]):
            raise _console_output(f"{file}, line {number:,}", "leaves out rows or columns")


def refuse_wrapped_output(file: File) -> None:
    """A console prints a wide table in pages. Each has a header, then the same row names."""
    rows = [line.split() for _, line in islice(text.lines(file), _LINES)]
    first_row_names = [
        below[0]
        for above, below in pairwise(rows)
        if all(map(is_word, above)) and not all(map(is_word, below))
    ]
    if len(first_row_names) > 1 and len(set(first_row_names)) == 1:
        raise _console_output(str(file), "breaks a wide table into pages")


def refuse_other_notation(file: File) -> None:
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
