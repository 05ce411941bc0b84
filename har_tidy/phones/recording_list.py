"""Read recordings.csv, which says whose each export is and what they were doing."""

import logging
import os
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from har_tidy.catalog import KEYS, published
from har_tidy.errors import HarTidyError, did_you_mean, some, wrong_choice
from har_tidy.options import CHOICES
from har_tidy.phones.orientation import platform_named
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
NO_SUBJECT = -1

_NEEDED = ("file", "subject", "activity")
_DEFAULTS = {"up": "x", "split": "train", "platform": ""}  # for a blank in an optional column
_EXPECTED = {
    "file": "the name of an export",
    "subject": "a whole number for each person, such as 1",
    "activity": "a word such as walking, or one of the study's codes 1 to 6",
    "split": "train or test",
    "platform": "android, ios or nothing",
}
# Windows PowerShell decodes a program's output in the console's code page before `>` saves it,
# and Excel opens a CSV file in the system's. Either garbles the UTF-8 of the proposed list.
_CODE_PAGES = (437, 720, 737, 775, 850, 852, 855, 857, 858, 862, 866, 874, *range(1250, 1259))
log = logging.getLogger(__name__)


class MissingListError(HarTidyError):
    """A folder of exports has no list yet. `proposal` is the text of one, or is empty."""

    def __init__(self, message: str, proposal: str) -> None:
        super().__init__(message, proposal)
        self.message, self.proposal = message, proposal
        self.to_append = proposal  # without the header and the lines that a list has already

    def __str__(self) -> str:
        return f"{self.message}\n\n{self.proposal}".rstrip()


@dataclass(frozen=True)
class Entry:
    """A line of the list. A cell that is faulty, or that no name states, is empty or NO_SUBJECT."""

    line: int
    file: str  # relative to the list's folder, with forward slashes
    subject: int
    subject_label: str  # as it is written
    activity: str
    up: str = "x"
    split: str = "train"
    platform: str | None = None


Fault = tuple[int, str]  # a line's number, and the words that follow it in a message


def is_empty(file: File) -> bool:
    """A shell's ``>`` makes the file before the command starts, maybe with a byte-order mark."""
    return next(text.lines(file), None) is None


def read_list(file: File) -> tuple[list[Entry], list[Fault]]:
    """Every fault in the list, and the lines that name a file, even if they have a fault."""
    file.refuse_above(limits.NAME_FILE_BYTES)
    lines = [(number, line) for number, line in text.lines(file) if not line.startswith("#")]
    top, separator, columns = _header(file, lines)
    width = len(split(lines[top][1], separator))

    entries, faults = [], []
    for number, line in lines[top + 1 :]:
        fields = trimmed(split(line, separator))
        if len(fields) > width:
            message = (
                f": expected {width} values as in the header, found {len(fields)}. Put "
                f"quotes around a name that has a {separator!r} in it."
            )
            faults.append((number, message))
            continue
        fields += [""] * (width - len(fields))
        cells = {heading: fields[position] for heading, position in columns.items()}
        is_a_header = all(cells[heading] == heading for heading in _NEEDED)  # `>>` may repeat it
        if any(cells.values()) and not is_a_header:
            entry, problems = _entry(cells, number)
            faults += [(number, problem) for problem in problems]
            if entry.file:
                entries.append(entry)
    if not entries and not faults:
        raise HarTidyError(f"{file} lists no recordings. Add a line for each.")
    return entries, faults + _clashes_of_subjects(entries)


def list_text(entries: Iterable[Entry]) -> str:
    """A list as `read_list` reads it."""
    rows = [(*_NEEDED, "up", "split")]
    rows += [(one.file, one.subject_label, one.activity, one.up, one.split) for one in entries]
    return "".join(",".join(map(_as_cell, row)) + "\n" for row in rows)


def listed_path(root: Path, name: str, paths: set[Path]) -> Path:
    """The path that a name stands for, even if `paths` has it with its accents in another form."""
    path = root / name
    if path in paths or os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a long name)
        return path
    stored = [one.relative_to(root).as_posix() for one in paths if root in one.parents]
    matches = [one for one in stored if composed(Path(name).as_posix()) in _spellings(one)]
    if len(matches) != 1:
        raise HarTidyError(f"{path} does not exist.{did_you_mean(name, sorted(stored))}")
    return root / matches[0]


def composed(name: str) -> str:
    """macOS stores é as e and an accent. And a list's cells lose the spaces around them."""
    return unicodedata.normalize("NFC", name).strip()


def coded_activities(entries: list[Entry]) -> tuple[dict[int, str], dict[str, int]]:
    """Each code's label, and each spelling's code. The study's six keep their codes and labels."""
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
    return used, codes


def _spellings(name: str) -> set[str]:
    """The forms in which a file's name can come back from a saved list."""
    forms = {name}
    if not name.isascii():
        stored = name.encode(errors="surrogateescape")
        forms.add(stored.decode(errors="replace"))  # where the system's names are not UTF-8
        forms.update(stored.decode(f"cp{page}", errors="replace") for page in _CODE_PAGES)
        with suppress(UnicodeError):  # macOS does not mark its zips' names as UTF-8
            forms.add(name.encode("cp437").decode())
    return {composed(form) for form in forms}


def _as_cell(cell: str) -> str:
    """Unlike the csv module, this also quotes a leading #, which would make a comment."""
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
    for heading, default in _DEFAULTS.items():
        if cells.get(heading, "") in ("", "NA"):  # NA is R's blank
            cells[heading] = default
    entry = Entry(
        line=line,
        file=cells["file"].replace("\\", "/"),
        subject=_subject(cells["subject"]),
        subject_label=cells["subject"],
        activity=_activity(cells["activity"]),
        # A spreadsheet takes -y for a formula, unless it has an apostrophe before it.
        up=cells["up"].lower().replace("\N{MINUS SIGN}", "-").lstrip("'=+"),
        split=split_named(cells["split"]) or "",
        platform=platform_named(cells["platform"]),
    )
    is_faulty = {
        "file": not entry.file,
        "subject": entry.subject == NO_SUBJECT,
        "activity": not entry.activity,
        "split": not entry.split,
        "platform": cells["platform"] and not entry.platform,
    }
    problems = []
    for heading, expected in _EXPECTED.items():
        if is_faulty[heading]:
            found = repr(cells[heading]) if cells[heading] else "nothing"
            problems.append(f", {heading}: expected {expected}, found {found}.")
    if entry.up not in CHOICES["up"]:
        problem = wrong_choice(cells["up"], "up", CHOICES["up"])
        problems.append(f": {problem} In a spreadsheet, type '-y to get -y.")
        entry = replace(entry, up="x")
    return entry, problems


def _subject(cell: str) -> int:
    subject = whole_number(cell)
    if subject is None:
        subject = (subject_numbers([cell]) or {}).get(cell)  # as in Subject 7
    if subject is None or MISSING.fullmatch(cell) or not 0 <= subject < 10**9:
        return NO_SUBJECT
    return subject


def _activity(cell: str) -> str:
    activity = " ".join(cell.split())
    is_a_word = activity[:1].isalpha() and not MISSING.fullmatch(activity)
    return activity if is_a_word or activity_code(activity) in published.ACTIVITIES else ""


def _clashes_of_subjects(entries: list[Entry]) -> list[Fault]:
    """A number must stand for one person, who must be in one split."""
    firsts: dict[int, Entry] = {}
    faults = []
    for entry in entries:
        if entry.subject == NO_SUBJECT or not entry.split:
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
        faults.append((entry.line, f": {problem}"))
    return faults
