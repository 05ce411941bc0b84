"""Can this file be a table of this data set? A quick look at its beginning says, not its name.

It can if it has rows of values near its top, and if its headings, its activities or its shape are
those of this data set. The look must take in a wrong table as well as a right one.
"""

import re
from collections.abc import Sequence

from har_tidy.catalog import CATALOG, PAIR
from har_tidy.catalog.published import WINDOW
from har_tidy.reading.files import File
from har_tidy.tables import parquet
from har_tidy.tables.columns import is_named_like_a_feature, role_of

LINES = 40  # as many as the look takes in

_BYTES = 2**16  # a header of 561 long names, and some rows below it
_LINE_CHARACTERS = 1500  # of each line, only the start is read
_MOST_LINES_ABOVE = 20  # titles, or the preamble of a document
_MANY_ROWS = 10
_MOST_WORDS = 12  # in one row; a long table may give each part of a feature's name a column
_MANY_VALUES = 20

_FIELD = re.compile(r'"[^"]*"|[^\s,;|"]+')
_FRACTION = re.compile(r"\d?\.\d")
_SMALL_FRACTION = re.compile(r"(?<![\d.])0?\.\d|\d[eE]-\d")  # between -1 and 1
_AS_PUBLISHED = re.compile(r"-?\d\.\d{7}e[-+]\d{3}")  # as 2.8858451e-001
_GAP = re.compile(r"(?i)\bna(n)?\b|,,|;;|\t\t")
_CODE_OR_CAPTION = re.compile(r"<-|=|[A-Za-z.]\s*:\s|\s:")  # as in a script, or in R's summary()
_REMARK = re.compile(r"#|```|\[|[\s|:=-]*$")  # a comment, a fence or a rule
_RTF_MARKUP = re.compile(r"\\[a-zA-Z]*-?\d* ?|[{}]")
_SUBJECT = re.compile(r"[A-Za-z_ ]*\d+")
_ACTIVITY = re.compile(r"(?i)(?<![a-z])(walking|sitting|standing|laying)")


def may_be_a_table(file: File) -> bool:
    if parquet.is_parquet(file):
        headings = parquet.headings(file)
        return _names_features(headings) or _names_the_keys(headings)
    head = file.head(_BYTES)
    # Without its zero bytes, UTF-16 is near enough to ASCII for this look.
    text = head.replace(b"\0", b"").decode(errors="replace")
    if text.startswith(r"{\rtf"):  # TextEdit saves this, even under a name that ends in .txt
        text = _RTF_MARKUP.sub("", text)
    lines = text.splitlines()
    if len(head) == _BYTES and len(lines) > 1:
        lines.pop()  # it is cut off
    return begins_as_a_table(lines)


def begins_as_a_table(lines: Sequence[str]) -> bool:
    """Whether the first lines of a text can be those of a table of this data set."""
    lines = [line for line in lines[: 3 * LINES] if not _REMARK.match(line)][:LINES]
    starts = [_with_decimal_points(line[:_LINE_CHARACTERS]) for line in lines]
    if len(starts) == 1:  # a header whose rows were all lost, or one that fills the look
        return _names_features(_fields(starts[0])) and len(_fields(starts[0])) > _MOST_WORDS
    first, end = _run_of_rows(starts)
    rows = starts[first:end]
    if not rows:
        return False

    # A sentence may speak of subjects and activities too, but then no row below it has a subject.
    has_a_subject = any(map(_SUBJECT.fullmatch, _fields(rows[0])))
    for above in starts[max(0, first - 2) : first]:  # a line of units or types may lie between
        headings = _fields(above)
        if _names_features(headings) or (_names_the_keys(headings) and has_a_subject):
            return True
    if _most([bool(_ACTIVITY.search(row) and _FRACTION.search(row)) for row in rows]):
        return True
    return _rows_name_features(rows) or _has_the_shape(rows, lines[first], has_header=first > 0)


def _with_decimal_points(line: str) -> str:
    has_another_separator = re.search(r"[;\t| ]", line) is not None
    if has_another_separator and not re.search(r"\d\.\d", line):
        return re.sub(r"(?<![\d,])(\d+),(\d+)(?![\d,])", r"\1.\2", line)
    return line


def _run_of_rows(lines: list[str]) -> tuple[int, int]:
    """Where the first rows of values start and end, if they are many or go on to the last line."""
    first = 0
    for number, line in enumerate(lines):
        if _is_a_row(line):
            if number - first + 1 == _MANY_ROWS:
                return first, number + 1
        elif number >= _MOST_LINES_ABOVE:
            return 0, 0
        else:
            first = number + 1
    is_more_than_a_last_line = first <= 1 or len(lines) - first >= 3
    return (first, len(lines)) if is_more_than_a_last_line else (0, 0)


def _is_a_row(line: str) -> bool:
    """Whether a line has values, and is neither a sentence nor code."""
    if _CODE_OR_CAPTION.search(line):
        return False
    fields = _fields(line)
    whole_numbers = sum(field.lstrip("-").isdigit() for field in fields)
    has_values = _FRACTION.search(line) or _GAP.search(line) or whole_numbers >= 3
    return bool(has_values) and len(_words(fields)) <= _MOST_WORDS


def _fields(line: str) -> list[str]:
    return [field.strip('"') for field in _FIELD.findall(line)]


def _words(fields: list[str]) -> list[str]:
    words = [field for field in fields if field[:1].isalpha() and not _GAP.fullmatch(field)]
    return [word for word in words if not re.search(r"\(-?\d\.\d", word)]  # not np.float64(0.5)


def _names_features(headings: list[str]) -> bool:
    """A sentence may name a feature or two, but a header has hardly anything else."""
    count = sum(map(is_named_like_a_feature, headings[:LINES]))
    return count >= 2 and 3 * count >= len(headings[:LINES])


def _names_the_keys(headings: list[str]) -> bool:
    return set(PAIR) <= set(map(role_of, headings))


def _rows_name_features(rows: list[str]) -> bool:
    """As in a long table. A code book has more words in its rows, or the same range in each."""
    named = []
    for row in rows:
        words = _words(_fields(row))
        named.append(0 < len(words) <= 2 and is_named_like_a_feature(words[-1]))
    last_values = {_fields(row)[-1] for row in rows if _fields(row)}
    return _most(named) and 2 * len(last_values) > len(rows)


def _has_the_shape(rows: list[str], whole_row: str, *, has_header: bool) -> bool:
    """Many values between -1 and 1 in each row. The data set's own files of them are no table."""
    fields = whole_row.split()
    is_as_published = all(map(_AS_PUBLISHED.fullmatch, fields))
    if not has_header and (is_as_published or len(fields) in (len(CATALOG), WINDOW)):
        return False
    wide = []
    for row in rows:
        small = len(_SMALL_FRACTION.findall(row))
        wide.append(small >= _MANY_VALUES and 2 * small > len(_fields(row)))
    return _most(wide)


def _most(passed: list[bool]) -> bool:
    return 2 * sum(passed) > len(passed)
