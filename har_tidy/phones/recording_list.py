"""Read recordings.csv, which says whose each export is and what they were doing."""

import logging
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from har_tidy.catalog import KEYS, published
from har_tidy.errors import HarTidyError, some, wrong_choice
from har_tidy.options import CHOICES
from har_tidy.phones.signs import platform_named
from har_tidy.reading.files import File
from har_tidy.support import limits
from har_tidy.support.number_text import MISSING
from har_tidy.tables import text
from har_tidy.tables.columns import role_of, split_named
from har_tidy.tables.dialect import header_separator, split, trimmed
from har_tidy.tables.labels import (
    activity_code,
    log_pooling,
    plain_label,
    same_labels,
    subject_numbers,
    whole_number,
)
from har_tidy.tables.spellings import squash

LIST_NAME = "recordings.csv"

_NEEDED = ("file", "subject", "activity")
_PROPOSED = (*_NEEDED, "up", "split")
_BLANK = ("", "NA")  # NA is R's blank
T = TypeVar("T")
log = logging.getLogger(__name__)


class MissingListError(HarTidyError):
    """A folder of exports has no list yet. `proposal` is the text of one, or is empty."""

    def __init__(self, message: str, proposal: str) -> None:
        super().__init__(message, proposal)
        self.message, self.proposal = message, proposal

    def __str__(self) -> str:
        return f"{self.message}\n\n{self.proposal}".rstrip()


@dataclass(frozen=True)
class Entry:
    line: int
    file: str  # relative to the list's folder, with forward slashes
    subject: int
    subject_label: str  # as it is written
    activity: str
    up: str
    split: str
    platform: str | None


class ListFault(NamedTuple):
    line: int
    message: str  # it begins with the list's name and the line


def is_empty(file: File) -> bool:
    """A shell's ``>`` makes the file before the command starts, maybe with a byte-order mark."""
    return next(text.lines(file), None) is None


def read_list(file: File) -> tuple[list[Entry], list[ListFault]]:
    """The lines that name a file, and every fault in the list.

    A faulty cell gets a stand-in, so that its line's file can still be checked in the same go.
    """
    file.refuse_above(limits.NAME_FILE_BYTES)
    lines = [(number, line) for number, line in text.lines(file) if not line.startswith("#")]
    top, separator, columns = _header(file, lines)
    width = len(split(lines[top][1], separator))

    entries, faults = [], []
    for number, line in lines[top + 1 :]:
        fields, where = trimmed(split(line, separator)), f"{file}, line {number}"
        if len(fields) > width:
            message = (
                f"{where}: expected {width} values as in the header, found {len(fields)}. Put "
                f"quotes around a name that has a {separator!r} in it."
            )
            faults.append(ListFault(number, message))
            continue
        fields += [""] * (width - len(fields))
        cells = {heading: fields[position] for heading, position in columns.items()}
        if any(cells.values()):
            entry, problems = _entry(cells, number)
            faults += [ListFault(number, f"{where}{problem}") for problem in problems]
            if entry.file:
                entries.append(entry)
    if not entries and not faults:
        raise HarTidyError(f"{file} lists no recordings. Add a line for each.")
    return entries, faults + _clashes_of_subjects(file, entries)


def list_text(rows: Iterable[Sequence[object]]) -> str:
    """A list as `read_list` reads it, from rows of file, subject, activity, up and split."""
    return "".join(",".join(map(_as_cell, row)) + "\n" for row in [_PROPOSED, *rows])


def coded_activities(entries: list[Entry]) -> tuple[dict[int, str], list[int]]:
    """Each code's label, and each entry's code. The study's six keep their codes and labels."""
    spellings = list(dict.fromkeys(entry.activity for entry in entries))
    groups = same_labels(spellings, "activity")
    log_pooling("activity", groups)
    labels, codes = dict(published.ACTIVITIES), {}
    for group in groups:
        code = activity_code(group[0])
        if code is None:
            code = max(labels) + 1
            labels[code] = min(group, key=spellings.index)
        codes.update(dict.fromkeys(group, code))
    used = {code: labels[code] for code in sorted(set(codes.values()))}
    return used, [codes[entry.activity] for entry in entries]


def _as_cell(value: object) -> str:
    """Unlike the csv module, this also quotes a leading #, which would make a comment."""
    cell = "" if value is None else str(value)
    return '"' + cell.replace('"', '""') + '"' if re.search('^#|[,"]', cell) else cell


def _header(file: File, lines: list[tuple[int, str]]) -> tuple[int, str, dict[str, int]]:
    """The header's position in `lines`, its separator, and the position of each known column."""
    for top, (number, line) in enumerate(lines):
        separator = header_separator(line)
        headings = split(line, separator)
        meanings = [_meaning(heading) for heading in headings]
        if not all(heading in meanings for heading in _NEEDED):
            continue
        known = [meaning for meaning in meanings if meaning]
        if len(set(known)) < len(known):
            raise HarTidyError(
                f"{file}, line {number}: two of the columns {some(headings, most=9)} mean the "
                "same. Remove one."
            )
        others = [heading for heading in headings if heading and not _meaning(heading)]
        if others:
            log.warning("%s: the column %s is not used.", file, some(map(repr, others)))
        columns = {meaning: position for position, meaning in enumerate(meanings) if meaning}
        return top, separator, columns
    found = repr(lines[0][1][:60]) if lines else "nothing"
    raise HarTidyError(
        f"{file}: expected the headings file, subject and activity, found {found}. To be shown a "
        "list to fill in, move this one away and run the command again."
    )


def _meaning(heading: str) -> str | None:
    word = squash(heading)
    if re.fullmatch("file(name)?s?|path", word):
        return "file"
    if word in ("up", "platform"):
        return word
    return role_of(heading) if role_of(heading) in KEYS else None


def _entry(cells: dict[str, str], line: int) -> tuple[Entry, list[str]]:
    """A line's entry, and what is wrong with its cells."""
    problems = []

    def value(heading: str, read: Callable[[str], T], stand_in: T) -> T:
        try:
            return read(cells.get(heading, ""))
        except HarTidyError as error:
            problems.append(str(error))
            return stand_in

    entry = Entry(
        line=line,
        file=value("file", _file, ""),
        subject=value("subject", _subject, -1),
        subject_label=cells["subject"],
        activity=value("activity", _activity, ""),
        up=value("up", _up, "x"),
        split=value("split", _split, ""),
        platform=value("platform", _platform, None),
    )
    return entry, problems


# The messages of the next functions follow the list's name and the line's number.


def _file(cell: str) -> str:
    if not cell:
        raise _unexpected("file", "the name of an export", cell)
    return cell.replace("\\", "/")


def _subject(cell: str) -> int:
    subject = whole_number(cell)
    if subject is None:
        subject = (subject_numbers([cell]) or {}).get(cell)  # as in Subject 7
    if subject is None or MISSING.fullmatch(cell) or not 0 <= subject < 10**9:
        raise _unexpected("subject", "a whole number for each person, such as 1", cell)
    return subject


def _activity(cell: str) -> str:
    activity = " ".join(cell.split())
    is_code = activity_code(activity) in published.ACTIVITIES
    if not is_code and (not activity[:1].isalpha() or MISSING.fullmatch(activity)):
        expected = "a word such as walking, or one of the study's codes 1 to 6"
        raise _unexpected("activity", expected, cell)
    return activity


def _up(cell: str) -> str:
    if cell in _BLANK:
        return "x"
    # A spreadsheet takes -y for a formula, unless it has an apostrophe before it.
    up = cell.lower().replace("\N{MINUS SIGN}", "-").lstrip("'=+")
    if up not in CHOICES["up"]:
        problem = wrong_choice(cell, "up", CHOICES["up"])
        raise HarTidyError(f": {problem} In a spreadsheet, type '-y to get -y.")
    return up


def _split(cell: str) -> str:
    name = "train" if cell in _BLANK else split_named(cell)
    if name is None:
        raise _unexpected("split", "train or test", cell)
    return name


def _platform(cell: str) -> str | None:
    try:
        return None if cell in _BLANK else platform_named(cell)
    except HarTidyError:
        raise _unexpected("platform", "android, ios or nothing", cell) from None


def _unexpected(heading: str, expected: str, cell: str) -> HarTidyError:
    return HarTidyError(
        f", {heading}: expected {expected}, found {repr(cell) if cell else 'nothing'}."
    )


def _clashes_of_subjects(file: File, entries: list[Entry]) -> list[ListFault]:
    """A number must stand for one person, who must be in one split."""
    firsts: dict[int, Entry] = {}
    faults = []
    for entry in entries:
        if entry.subject < 0 or not entry.split:  # a stand-in
            continue
        first = firsts.setdefault(entry.subject, entry)
        if plain_label(first.subject_label) != plain_label(entry.subject_label):
            problem = (
                f"{entry.subject_label!r} and {first.subject_label!r} on line {first.line} would "
                f"both be subject {entry.subject}. Give each person a number of their own."
            )
        elif first.split != entry.split:
            problem = (
                f"subject {entry.subject} is in {entry.split}, but in {first.split} on line "
                f"{first.line}. Keep each subject in one split."
            )
        else:
            continue
        faults.append(ListFault(entry.line, f"{file}, line {entry.line}: {problem}"))
    return faults
