"""Read recordings.csv, which says whose each export is and what they were doing."""

import csv
import io
import logging
import re
from collections.abc import Iterable
from dataclasses import dataclass

from har_tidy.catalog import published
from har_tidy.catalog.columns import activity_code, role_of, split_named, whole_number
from har_tidy.catalog.naming import squash
from har_tidy.errors import HarTidyError, some, wrong_choice
from har_tidy.options import CHOICES
from har_tidy.parsing import text
from har_tidy.parsing.dialect import header_separator, split, trimmed
from har_tidy.parsing.files import File
from har_tidy.support import limits
from har_tidy.support.number_text import MISSING, parse_number

LIST_NAME = "recordings.csv"

_NEEDED = ("file", "subject", "activity")
_OPTIONAL = ("up", "split")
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
    activity: str
    up: str
    split: str


def read_list(file: File) -> list[Entry]:
    file.refuse_above(limits.NAME_FILE_BYTES)
    lines = [(number, line) for number, line in text.lines(file) if not line.startswith("#")]
    top, separator, columns = _header(file, lines)
    width = len(split(lines[top][1], separator))

    entries: list[Entry] = []
    for number, line in lines[top + 1 :]:
        fields = trimmed(split(line, separator))
        if len(fields) > width:
            raise HarTidyError(
                f"{file}, line {number}: expected {width} values as in the header, found "
                f"{len(fields)}. Put quotes around a name that has a {separator!r} in it."
            )
        fields += [""] * (width - len(fields))
        cells = {heading: fields[position] for heading, position in columns.items()}
        if any(cells.values()):
            entries.append(_entry(cells, number, f"{file}, line {number}"))
    if not entries:
        raise HarTidyError(f"{file} lists no recordings. Add a line for each.")
    _expect_one_split_each(file, entries)
    return entries


def list_to_fill_in(files: Iterable[str]) -> str:
    lines = io.StringIO()
    rows = [[file, "", "", "x", "train"] for file in files]
    csv.writer(lines, lineterminator="\n").writerows([[*_NEEDED, *_OPTIONAL], *rows])
    return lines.getvalue()


def coded_activities(entries: list[Entry]) -> tuple[dict[int, str], list[int]]:
    """Each code's label, and each entry's code. The study's six keep their codes and labels."""
    labels = dict(published.ACTIVITIES)
    spellings: dict[int, dict[str, str]] = {}
    codes = []
    for entry in entries:
        code = _known_code(entry.activity, labels)
        if code is None:
            code = max(labels) + 1
            labels[code] = entry.activity
        spellings.setdefault(code, {}).setdefault(squash(entry.activity), entry.activity)
        codes.append(code)
    for code, words in spellings.items():
        if len(words) > 1:
            log.warning(
                "Took %s for one activity, %s.", some(map(repr, words.values())), labels[code]
            )
    return {code: labels[code] for code in sorted(spellings)}, codes


def _known_code(activity: str, labels: dict[int, str]) -> int | None:
    for code, label in labels.items():
        if label.casefold() == activity.casefold():
            return code
    if parse_number(activity) is None and re.search("[0-9]", activity):
        return None  # "walk 1" and "walk 2" may well be two kinds of walking
    return activity_code(activity)


def _header(file: File, lines: list[tuple[int, str]]) -> tuple[int, str, dict[str, int]]:
    """The header's place in `lines`, its separator, and the place of each column that we know."""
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
    if word == "up":
        return "up"
    return role_of(heading) if role_of(heading) in ("subject", "activity", "split") else None


def _entry(cells: dict[str, str], line: int, where: str) -> Entry:
    def refuse(heading: str, expected: str) -> HarTidyError:
        found = repr(cells[heading]) if cells[heading] else "nothing"
        return HarTidyError(f"{where}, {heading}: expected {expected}, found {found}.")

    if not cells["file"]:
        raise refuse("file", "the name of an export")
    subject = whole_number(cells["subject"])
    if subject is None or MISSING.fullmatch(cells["subject"]) or not 0 <= subject < 10**9:
        raise refuse("subject", "a whole number for each person, such as 1")

    activity = " ".join(cells["activity"].split())
    is_code = parse_number(activity) in published.ACTIVITIES
    if not is_code and (not activity[:1].isalpha() or MISSING.fullmatch(activity)):
        raise refuse("activity", "a word such as walking, or one of the study's codes 1 to 6")

    split_name = "train" if _is_blank(cells.get("split")) else split_named(cells["split"])
    if split_name is None:
        raise refuse("split", "train or test")
    return Entry(
        line, cells["file"].replace("\\", "/"), subject, activity, _up(cells, where), split_name
    )


def _up(cells: dict[str, str], where: str) -> str:
    if _is_blank(cells.get("up")):
        return "x"
    # A spreadsheet takes -y for a formula, unless it has an apostrophe before it.
    up = cells["up"].lower().replace("\N{MINUS SIGN}", "-").lstrip("'=+")
    if up not in CHOICES["up"]:
        problem = wrong_choice(cells["up"], "up", CHOICES["up"])
        raise HarTidyError(f"{where}: {problem} In a spreadsheet, type '-y to get -y.")
    return up


def _is_blank(cell: str | None) -> bool:
    return cell in (None, "", "NA")  # NA is R's blank


def _expect_one_split_each(file: File, entries: list[Entry]) -> None:
    firsts: dict[int, Entry] = {}
    for entry in entries:
        first = firsts.setdefault(entry.subject, entry)
        if first.split != entry.split:
            raise HarTidyError(
                f"{file}, line {entry.line}: subject {entry.subject} is in {entry.split}, but in "
                f"{first.split} on line {first.line}. Keep each subject in one split."
            )
