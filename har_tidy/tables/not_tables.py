"""Say what a file is that only looks like a saved table, such as console output."""

import re
from itertools import islice, pairwise

from har_tidy.errors import HarTidyError
from har_tidy.reading.files import HOW_TO_SAVE_A_TABLE, File
from har_tidy.support.number_text import is_word
from har_tidy.tables import text
from har_tidy.tables.dialect import split
from har_tidy.tables.name_claims import claim_of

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


def refuse_shortened_output(file: File) -> None:
    previous = ""
    for number, line in islice(text.lines(file), _FIRST_LINES):
        # data.table prints --- between numbered rows. Anywhere else it is only a rule.
        skips_rows = line.strip() == "---" and re.match(r"\s*\d+: ", previous)
        if skips_rows or _SHORTENED.match(line[:300]):
            raise _console_output(f"{file}, line {number:,}", "leaves out rows or columns")
        previous = line


def refuse_conflict_markers(file: File) -> None:
    for first, block in text.blocks(file):
        if b"<<<<<<<" in block or b">>>>>>>" in block:
            for number, line in text.lines_of(block, first):
                if re.match("(<{7}|>{7})( |$)", line):
                    raise HarTidyError(
                        f"{file}, line {number:,}: this is one of git's conflict markers, so the "
                        "file has two versions of the table in it. Run your script again to "
                        "write the file anew, and commit that."
                    )


def refuse_repeated_headers(file: File) -> None:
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
