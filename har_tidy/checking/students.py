"""Group what a teacher downloaded into students, in any of the usual layouts."""

import logging
import os
import re
import unicodedata
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import NamedTuple

from har_tidy.checking.gradebook import is_a_gradebook
from har_tidy.checking.handed_in import Entry, search
from har_tidy.checking.report import printable
from har_tidy.downloader import is_named_as_the_download
from har_tidy.errors import HarTidyError, some

# How each platform names what a student handed in. `file` is the student's own name for it.
_BLACKBOARD = re.compile(r"(?P<name>.+)_attempt_\d{4}(-\d\d){5}(_(?P<file>.+)|\.txt)?")
_MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)")
_CANVAS = re.compile(
    r"(?P<name>.+?)(_LATE|_late)?_(?P<id>\d+)_(\d+_|(?=(link|text)\.html))(?P<file>.+)"
)
# Any other file is a student's, so that nobody vanishes. Even one of these is, if it is a table.
_ABOUT_THE_CLASS = re.compile(
    r"(?i)(\w*metadata|readme|licen[cs]e|rubric|instructions|syllabus|assignment)(\.\w+)?"
    r"|((class(room)?[ _-]?)?(roster|list)|grades|gradebook|marks|students|index)([ _-].*)?"
    r"\.(csv|tsv|xlsx?|html?)|desktop\.ini|thumbs\.db"
)
SCRIPT = re.compile(r"(?i).*run[\W_]*analy[sz]is.*\.(r|rmd|qmd|py|ipynb)(\.txt)?")
CODE_BOOK = re.compile(r"(?i)code[\W_]*book|data[\W_]*dictionary")
log = logging.getLogger(__name__)


class Part(NamedTuple):
    """One of the files, folders or zips of a student."""

    entry: Entry
    own_name: str  # as the student knows it; empty for a folder or zip that is all of their work


@dataclass
class Student:
    name: str
    told_apart: str  # the name for a student who has a namesake
    parts: list[Part] = field(default_factory=list)


def students_in(root: Entry, stack: ExitStack) -> list[Student]:
    """Each has a name of their own. `stack` keeps the class's zip open."""
    entries = _without_wrappers(root.entries(stack), stack)
    theirs, left_out = [], []
    for entry in entries:
        if _is_a_students(entry):
            theirs.append(entry)
        else:
            left_out.append(printable(entry.path.name))
    if left_out:
        log.warning("Not taken for a student: %s.", some(left_out, most=20))

    students = _grouped(theirs)
    counts = Counter(student.name.casefold() for student in students)
    for student in students:
        name = student.name if counts[student.name.casefold()] == 1 else student.told_apart
        student.name = printable(unicodedata.normalize("NFC", name))
    return students


def _without_wrappers(entries: list[Entry], stack: ExitStack) -> list[Entry]:
    """A class may lie inside one more folder or zip. That must not pass for a single student."""
    theirs = list(filter(_is_a_students, entries))
    if len(theirs) != 1 or _platforms_name(theirs[0]):
        return entries
    (only,) = theirs
    if not only.is_folder and not only.is_zip:
        return entries
    try:
        inner = only.entries(stack)
    except HarTidyError:  # it will get a row that says so
        return entries

    inner_theirs = list(filter(_is_a_students, inner))
    for entry in inner_theirs:
        name = entry.path.name
        is_a_piece_of_the_work = SCRIPT.fullmatch(name) or CODE_BOOK.search(name)
        if is_a_piece_of_the_work and not entry.is_folder and not _platforms_name(entry):
            return entries
    deepest = _without_wrappers(inner, stack)
    deepest_theirs = list(filter(_is_a_students, deepest))
    if len(deepest_theirs) > 1 or any(map(_platforms_name, deepest_theirs)):
        return deepest
    holds_one_student = any(entry.is_folder or entry.is_zip for entry in inner_theirs)
    return inner if only.is_folder and holds_one_student else entries


def _is_a_students(entry: Entry) -> bool:
    if is_named_as_the_download(entry.path):
        return False
    if entry.is_folder:
        return bool(entry.depth) or not is_a_gradebook(entry.path)
    if _platforms_name(entry) or not _ABOUT_THE_CLASS.fullmatch(entry.path.name):
        return True
    with ExitStack() as stack:
        return bool(search(entry, stack).tables)


def _platforms_name(entry: Entry) -> re.Match[str] | None:
    for pattern in (_BLACKBOARD, _MOODLE, _CANVAS):
        match = pattern.fullmatch(entry.path.name)
        if match:
            return match
    return None


def _grouped(entries: list[Entry]) -> list[Student]:
    matches = [_platforms_name(entry) for entry in entries]
    assignment = _assignment([m["name"] for m in matches if m and m.re is _BLACKBOARD])

    students: dict[str, Student] = {}
    for entry, match in zip(entries, matches, strict=True):
        if match is None:
            told_apart = entry.path.name
            name = told_apart if entry.is_folder else entry.path.stem
            own_name = "" if entry.is_folder or entry.is_zip else entry.path.name
        elif match.re is _BLACKBOARD:
            name, told_apart = match["name"].removeprefix(assignment), match["name"]
            own_name = match["file"] or ("" if entry.is_folder else "the receipt")
        else:
            name, told_apart = match["name"], f"{match['name']} ({match['id']})"
            own_name = match["file"]
        student = students.setdefault(told_apart, Student(name, told_apart))
        student.parts.append(Part(entry, own_name))
    return list(students.values())


def _assignment(names: list[str]) -> str:
    """Blackboard puts the assignment before each user name, and either may have an underscore."""
    start = os.path.commonprefix(names)  # noqa: RUF071 (these are names, and not paths)
    start = start[: start.rfind("_") + 1]
    if start.count("_") > 1 and all(name[len(start) :].isdigit() for name in names):
        return start[: start.rfind("_", 0, -1) + 1]  # student_1 is a likelier user name than 1
    return start
