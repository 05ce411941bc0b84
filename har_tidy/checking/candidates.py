"""Can this file be a table of this data set? A quick look at its beginning says, not its name.

The look must take in a wrong table as well as a right one. It may let too much through, as the
full check follows it, but that check can take seconds.
"""

import re
from collections.abc import Sequence
from itertools import pairwise, permutations
from string import ascii_letters

from har_tidy.catalog import CATALOG, PAIR, published
from har_tidy.reading.files import File
from har_tidy.support.number_text import is_word, parse_number
from har_tidy.tables import parquet
from har_tidy.tables.columns import is_named_like_a_feature, role_of

LINES = 40  # as many as the look takes in
MOST_AVERAGES = 200  # a file with more lines than this is not one row for each of the 180 pairs

_BYTES = 2**16  # a header of 561 long names, and some rows below it
_MOST_LINES_ABOVE = 20  # titles, or the preamble of a document
_MANY_ROWS = 10
_MOST_WORDS = 12  # in one row; a long table may give each part of a feature's name a column
_MANY_VALUES = 20
_KEY_POSITIONS = (0, 1, 2, 3, -2, -1)  # keys stand in front, perhaps after row names, or last
_SUBJECTS = range(31)  # from 0, as a script may number them

_FIELD = re.compile(r'"[^"]*"|[^\s,;|"]+')
_DECIMAL_COMMA = re.compile(r"(?<![\d.,])(\d+),(\d+)(?![\d.,])")
_VALUE = re.compile(r"(?i)(?<![a-z])\.\d|\bnan?\b|,,|;;|\t\t")  # a fraction or a gap
_AS_PUBLISHED = re.compile(r"-?\d\.\d{7}e[-+]\d{3}")  # as 2.8858451e-001
_CODE_OR_CAPTION = re.compile(r"<-|=|[A-Za-z.]\s*:\s|\s:")  # as in a script, or in R's summary()
_REMARK = re.compile(r"#|```|\[|[\s|:=-]*$")  # a comment, a fence or a rule
_RTF_MARKUP = re.compile(r"\\[a-zA-Z]*-?\d* ?|[{}]")
_ACTIVITY = re.compile(r"(?i)(?<![a-z])(walking|sitting|standing|laying)")


def may_be_a_table(file: File) -> bool:
    """Whether a file is worth the full check."""
    lines = first_lines(file)
    if _may_have_keys(lines):
        return True
    looks_the_part = begins_as_a_table(lines) or _is_headed_as_a_table(lines)
    return looks_the_part and not (parquet.is_parquet(file) and _is_x_alone(file))


def first_lines(file: File) -> list[str]:
    if parquet.is_parquet(file):
        return parquet.first_rows(file, LINES).to_csv(index=False).splitlines()
    head = file.head(_BYTES)
    # Without its zero bytes, UTF-16 is near enough to ASCII for this look.
    text = head.replace(b"\0", b"").decode(errors="replace")
    if text.startswith(r"{\rtf"):  # TextEdit saves this, even under a name that ends in .txt
        text = _RTF_MARKUP.sub("", text)
    lines = text.splitlines()
    if len(head) == _BYTES and len(lines) > 1:
        lines.pop()  # it is cut off
    return lines


def begins_as_a_table(lines: Sequence[str]) -> bool:
    """Whether some lines have rows with this data set's headings, activities or shape."""
    above, rows = _split_at_the_rows(lines)
    if not rows:  # a header may have lost all its rows, or fill the look
        headings = _fields(above[0]) if len(above) == 1 else []
        return len(headings) > _MOST_WORDS and _names_features(headings)

    # A sentence may speak of subjects and activities too, but then no row below it has a subject.
    for line in above[-2:]:  # a line of units or types may lie between the header and the rows
        headings = _fields(line)
        if _names_features(headings) or (_names_the_keys(headings) and _has_a_subject(rows[0])):
            return True

    rows = rows[:_MANY_ROWS]
    if _most([bool(_ACTIVITY.search(row) and _VALUE.search(row)) for row in rows]):
        return True
    return _rows_name_features(rows) or _has_the_shape(rows, has_header=bool(above))


def _is_headed_as_a_table(lines: Sequence[str]) -> bool:
    """A cell such as ``n=50`` makes each row look like code, so two of these signs will do."""
    for line, row in pairwise(lines[:_MANY_ROWS]):  # a title may come first
        headings = _fields(line)
        if _names_the_keys(headings) + _names_features(headings) + _has_a_subject(row) >= 2:
            return True
    return False


def _is_x_alone(file: File) -> bool:
    """Numbers and no keys. With names and few rows, they may be averages that lost their keys."""
    rows = parquet.first_rows(file, MOST_AVERAGES + 1)
    headings = list(map(str, rows.columns))
    has_text = any(dtype.kind == "O" for dtype in rows.dtypes)
    if has_text or any(role_of(heading) in PAIR for heading in headings):
        return False
    return len(rows) > MOST_AVERAGES or not _names_features(headings)


def _may_have_keys(lines: Sequence[str]) -> bool:
    """Whether one column could be subjects and another activities, with values beside them.

    That is so in other tables too, such as one of days and months. Only the full check can tell.
    """
    _, lines = _split_at_the_rows(lines)
    rows = [_fields(line) for line in lines]
    width = min(map(len, rows), default=0)
    has_values = width > 4 or (width > 2 and any(map(_VALUE.search, lines)))
    if not has_values or any(map(_is_a_date, rows[0])):
        return False
    positions = {position % width for position in _KEY_POSITIONS}
    columns = [{row[position] for row in rows} for position in positions]
    for subjects, activities in permutations(columns, 2):
        if _may_be_subjects(subjects) and _may_be_activities(activities):
            return True
    return False


def _split_at_the_rows(lines: Sequence[str]) -> tuple[list[str], list[str]]:
    """The lines above the first run of rows, and that run, if it is long or goes on to the end."""
    above: list[str] = []
    rows: list[str] = []
    for line in [line for line in lines[: 3 * LINES] if not _REMARK.match(line)][:LINES]:
        line = _DECIMAL_COMMA.sub(r"\1.\2", line)
        if _is_a_row(line):
            rows.append(line)
        elif len(rows) >= _MANY_ROWS or len(above) + len(rows) >= _MOST_LINES_ABOVE:
            return above, rows if len(rows) >= _MANY_ROWS else []
        else:
            above, rows = [*above, *rows, line], []
    is_more_than_a_last_line = len(above) <= 1 or len(rows) >= 3
    return above, rows if is_more_than_a_last_line else []


def _is_a_row(line: str) -> bool:
    """Whether a line has values, and is neither a sentence nor code."""
    fields = _fields(line)
    whole_numbers = sum(field.lstrip("-").isdigit() for field in fields)
    has_values = bool(_VALUE.search(line)) or whole_numbers >= 3
    return has_values and len(_words(fields)) <= _MOST_WORDS and not _CODE_OR_CAPTION.search(line)


def _fields(line: str) -> list[str]:
    return [field.strip('"') for field in _FIELD.findall(line)]


def _words(fields: list[str]) -> list[str]:
    return [field for field in fields if field[:1].isalpha() and not _VALUE.search(field)]


def _without_its_word(label: str) -> str:
    """``7`` from ``Subject 7``."""
    return label.lstrip(ascii_letters + "_ ")


def _has_a_subject(row: str) -> bool:
    return any(_without_its_word(field).isdigit() for field in _fields(row))


def _may_be_subjects(labels: set[str]) -> bool:
    return all(parse_number(_without_its_word(label)) in _SUBJECTS for label in labels)


def _may_be_activities(labels: set[str]) -> bool:
    """Codes, or a few words in any language."""
    count = len(published.ACTIVITIES)
    are_codes = all(parse_number(label) in range(count + 1) for label in labels)
    return are_codes or (1 < len(labels) <= count and all(map(is_word, labels)))


def _is_a_date(field: str) -> bool:
    """Or a time, or anything else that only begins as a number does."""
    return field[:1].isdigit() and parse_number(field) is None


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


def _has_the_shape(rows: list[str], *, has_header: bool) -> bool:
    """Many values between -1 and 1 in each row. The data set's own files of them are no table."""
    fields = rows[0].split()
    is_as_published = all(map(_AS_PUBLISHED.fullmatch, fields))
    if not has_header and (is_as_published or len(fields) in (len(CATALOG), published.WINDOW)):
        return False
    wide = []
    for row in rows:
        numbers = [parse_number(field) for field in _fields(row)]
        small = sum(abs(number) < 1 for number in numbers if number)
        wide.append(small >= _MANY_VALUES and 2 * small > len(numbers))
    return _most(wide)


def _most(passed: list[bool]) -> bool:
    return 2 * sum(passed) > len(passed)
