"""Read UCI's files after an editor, a spreadsheet, R or pandas has saved them again."""

import logging
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from har_tidy.catalog import Feature, published
from har_tidy.errors import HarTidyError, counted
from har_tidy.reading.files import COPY_AGAIN, File
from har_tidy.support import limits
from har_tidy.support.arrays import Floats
from har_tidy.support.number_text import parse_number
from har_tidy.tables import text
from har_tidy.tables.dialect import counts_rows, sniff, split, unescaped
from har_tidy.tables.feature_names import candidates, identify
from har_tidy.tables.numbers import Rows, line_of_row

# A comma after the number is a separator, unless only zeros and another separator follow it.
_LEADING_NUMBER = re.compile(
    r"""(?P<quote>["']?)\s*(?P<number>[0-9]+,0+(?=[;"\t])|[0-9.eE+]+)\s*(?P=quote)"""
    r"(?P<separator>\s*[,;]\s*|\s+)(?P<name>.+)"
)
_QUOTED = re.compile(r""""((?:\\"|""|[^"])+)"|'([^']+)'""")
_COLUMN_TITLE = re.compile(r"(?i)\W*((v?[0-9]|x|(feature|variable)?[ _]?(name)?s?)\b\W*)+")
log = logging.getLogger(__name__)


class ResavedNumbers:
    """A file that should have `width` columns of numbers. `because` tells a user why."""

    def __init__(self, file: File, width: int, because: str) -> None:
        self.file = file
        self.dialect = dialect = sniff(file, width=width)
        # One more column is fine if it stands first, and is empty or holds row names.
        self._skipped = dialect.width - width
        may_skip_one = dialect.has_row_names or not any(dialect.first_column)
        if self._skipped != 0 and not (self._skipped == 1 and may_skip_one):
            raise HarTidyError(
                f"{file}, line {dialect.first_line}: expected {counted(width, 'column')}"
                f"{because}, found {dialect.width:,}. Check that the files are whole and come "
                "from one data set."
            )

    def read(self, columns: Sequence[int]) -> Floats:
        columns = [column + self._skipped for column in columns]
        if not (self._skipped and self.dialect.has_row_names):
            return Rows(self.file, self.dialect, columns).read()
        values = Rows(self.file, self.dialect, [0, *columns]).read()
        row_names = values[:, 0]
        jumps = np.diff(row_names) != 1
        if jumps.any():
            row = int(jumps.argmax()) + 1
            raise HarTidyError(
                f"{self.where(row, -1)}: expected row number {row_names[row - 1] + 1:.0f}, found "
                f"{row_names[row]:g}. Rows were sorted or deleted, so they may not match the "
                f"other files. {COPY_AGAIN}"
            )
        return values[:, 1:]

    def where(self, row: int, column: int) -> str:
        line = line_of_row(self.file, self.dialect, row)
        return f"{self.file}, line {line:,}, column {column + self._skipped + 1}"

    def expect_header_to_agree(self, features: Sequence[Feature]) -> None:
        """A header that names the columns otherwise than features.txt means they were moved."""
        for header in self.dialect.headers:
            if len(header) < len(features):
                continue
            names = header[-len(features) :]
            for column, (name, feature) in enumerate(zip(names, features, strict=True), start=1):
                named = candidates(name)
                if feature.number and named and feature not in named:
                    raise HarTidyError(
                        f"{self.file}, header, column {column}: expected {feature.original!r} as "
                        f"in features.txt, found {name!r}. Put the columns back in their order."
                    )


class _Entry(NamedTuple):
    """A line of features.txt or activity_labels.txt: a name, with or without a number before it."""

    line: int
    number: int | None
    name: str
    separator: str = ""  # between the number and the name, unless it is blank


def read_features(file: File, data: File) -> list[Feature]:
    """The feature in each column of `data`."""
    entries = _entries(file)
    if entries[0].number is None:
        entries = _below_title(entries, data)
    else:
        numbers = [entry.number or 0 for entry in entries]
        if numbers != sorted(numbers) and not counts_rows(sorted(numbers)):
            raise HarTidyError(
                f"{file}: the numbers are out of order and have gaps, so they do not say which "
                f"column each name belongs to. {COPY_AGAIN}"
            )
        entries.sort(key=lambda entry: entry.number or 0)
    return identify([entry.name for entry in entries])


def read_activities(file: File) -> dict[int, str]:
    """Each activity code's label, in code order."""
    labels: dict[int, str] = {}
    seen = set()
    for line, code, label, _ in _without_remarks_in_labels(file, _entries(file)):
        if code is None:
            raise _unnumbered(file, line, label)
        if label in seen:
            raise HarTidyError(
                f"{file}, line {line}, column 2: expected a label of its own, found {label!r} "
                "again. Give each code a different label."
            )
        seen.add(label)
        labels[code] = label
    return dict(sorted(labels.items()))


def _entries(file: File) -> list[_Entry]:
    """The lines, all numbered or none, without the header and row names of a numbered list."""
    file.refuse_above(limits.NAME_FILE_BYTES)
    entries = [_entry(number, line) for number, line in text.lines(file)]
    # pandas writes a header of column numbers: 0,1
    if entries and re.fullmatch(r"\W*0\W+1\W*|\W*1\W*", entries[0].name) and not entries[0].number:
        del entries[0]
    if not entries:
        raise HarTidyError(f"{file} is empty. Copy or unzip it again.")
    _warn_of_guessed_encoding(file, entries)
    numbered = [entry for entry in entries if entry.number is not None]
    if 2 * len(numbered) < len(entries) and entries[-1].number is None:
        return [entry._replace(number=None) for entry in entries]

    for line, number, name, _ in entries[entries.index(numbered[0]) :]:
        if number is None:
            raise _unnumbered(file, line, name)
    # Two numbers on every line: the first is a row name.
    if all(_entry(entry.line, entry.name).number is not None for entry in numbered):
        numbered = [_entry(entry.line, entry.name) for entry in numbered]
    first_lines: dict[int | None, int] = {}
    for line, number, *_ in numbered:
        if first_lines.setdefault(number, line) != line:
            raise HarTidyError(
                f"{file}, line {line}, column 1: expected a new number, found {number} as on "
                f"line {first_lines[number]}. {COPY_AGAIN}"
            )
    return _with_names(file, numbered, [_first_cell(entry) for entry in numbered])


def _first_cell(entry: _Entry) -> str:
    """The name without the further columns of its line. A comma alone may be part of a name."""
    quoted = _QUOTED.match(entry.name)
    if quoted and re.match(r"\s|[,;]|$", entry.name[quoted.end() :]):
        return _unquoted(quoted[0])
    if "\t" in entry.name:
        return entry.name.split("\t")[0].strip()
    if entry.separator == ";" or (entry.separator == "," and "(" not in entry.name):
        return entry.name.split(entry.separator)[0].strip()
    return entry.name


def _without_remarks_in_labels(file: File, entries: list[_Entry]) -> list[_Entry]:
    """If each line begins with the published label of its code, what follows that is a remark."""
    labels = []
    for entry in entries:
        label = published.ACTIVITIES_AND_TRANSITIONS.get(entry.number or 0)
        if label is None or not re.match(rf"{label}(\W|$)", entry.name):
            return entries
        labels.append(label)
    return _with_names(file, entries, labels)


def _with_names(file: File, entries: list[_Entry], names: list[str]) -> list[_Entry]:
    """Give the entries these names, and say so if that leaves out more than their quotes."""
    for entry, name in zip(entries, names, strict=True):
        if name != _unquoted(entry.name):
            log.warning(
                "%s, line %d: took %r as the name in %r. What follows a name on its line is "
                "taken for a column of remarks, and left out.",
                *(file, entry.line, name, entry.name),
            )
            break
    return [entry._replace(name=name) for entry, name in zip(entries, names, strict=True)]


def _entry(line: int, content: str) -> _Entry:
    if re.match(r'"[0-9]+ [^"]+",', content):  # a spreadsheet split the line at a name's commas
        content = ",".join(split(content, ","))
    content = _unquoted(content.strip().rstrip(",;\t "))
    match = _LEADING_NUMBER.fullmatch(content)
    number = parse_number(match["number"]) if match else None
    if not match or number is None or not number.is_integer():
        return _Entry(line, None, content)
    return _Entry(line, int(number), match["name"], separator=match["separator"].strip())


def _unquoted(field: str) -> str:
    if match := _QUOTED.fullmatch(field):
        return (match[2] or unescaped(match[1])).strip()
    return field


def _below_title(entries: list[_Entry], data: File) -> list[_Entry]:
    """Without numbers to go by, only the data's width tells a title from a name."""
    if candidates(entries[0].name):
        return entries
    dialect = sniff(data)
    width = dialect.width - 1 if dialect.has_row_names else dialect.width
    surplus = len(entries) - width
    if surplus <= 0:
        return entries
    titles, names = entries[:surplus], entries[surplus:]
    plainly_titles = all(_COLUMN_TITLE.fullmatch(title.name) for title in titles)
    before_known_names = candidates(names[0].name) and not any(
        candidates(title.name) for title in titles
    )
    return names if plainly_titles or before_known_names else entries


def _warn_of_guessed_encoding(file: File, entries: list[_Entry]) -> None:
    raw = b"".join(block for _, block in text.blocks(file))
    if raw.decode(errors="ignore").encode() != raw:
        log.warning(
            "%s is not UTF-8, so it was read as Latin-1. If names such as %r look wrong, save "
            "it as UTF-8.",
            file,
            next((entry.name for entry in entries if not entry.name.isascii()), entries[0].name),
        )


def _unnumbered(file: File, line: int, found: str) -> HarTidyError:
    return HarTidyError(
        f"{file}, line {line}, column 1: expected a whole number and then a name, found "
        f"{found[:40]!r}. {COPY_AGAIN}"
    )
