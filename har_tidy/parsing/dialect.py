"""Work out how a table was saved: its separator, quotes, decimal mark and header."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from har_tidy.errors import HarTidyError
from har_tidy.parsing import text
from har_tidy.parsing.files import File
from har_tidy.parsing.header import counts_rows, header_among, lines_above_the_data
from har_tidy.support.number_text import NUMBER, parse_number

SPACES = " "  # as a separator, stands for any run of spaces and tabs

_SEPARATORS = (";", "\t", SPACES, ",", "|")  # the first wins a tie
_ASCII_BLANKS = [chr(code) for code in range(128) if chr(code).isspace()]
_SAMPLE_LINES = 40
_SPACED_FIELD = re.compile(r""""((?:\\"|""|[^"])*)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")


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


def header_fields(line: str) -> list[str]:
    return trimmed(split(line, header_separator(line)))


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
