"""Work out who the students are, once for the whole class, if the teacher does not say.

A class is a tree, in which a zip counts as a folder. A folder that holds the class, or a section of
it, gives way to what is in it. Each entry that is then left is a student's. The choices go by
what most entries are, so one more file can tip them only in a very small class.
"""

import logging
import re
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from statistics import mode

from har_tidy.checking.handed_in import Entry
from har_tidy.checking.platforms import students_of_a_download, students_of_a_platform
from har_tidy.checking.report import printable
from har_tidy.checking.students import (
    Part,
    Student,
    composed,
    is_nobodys,
    listed,
    may_be_a_students,
)
from har_tidy.checking.work import CODE_BOOK, SCRIPT, Work
from har_tidy.errors import some

_TIDY = re.compile(r"(?i)^tidy[\W_]*(data|averages)?\.\w+$")  # the table's usual name
_VERSION = re.compile(r"(?i)v(ersion)?[\W_]*0?\d(\.\d+)*")  # a folder of one student's, such as v2
# Is a folder one student's, or the class? What speaks for each is weighed. A loose table is only
# half a work, as a student may have several, and a teacher may leave a tidy.txt among the students.
_WORK, _HALF_A_WORK = 2, 1
_PIECES_OF_ONE_WORK = {SCRIPT: _WORK, CODE_BOOK: _WORK, _TIDY: _HALF_A_WORK}
_MOST_DRAFTS = 3  # that one student is likely to keep in folders
log = logging.getLogger(__name__)

Level = list[Entry]
Look = Callable[[Entry], Work]  # what a file or a folder holds


def students_by_layout(root: Entry, stack: ExitStack, look: Look) -> tuple[list[Student], str]:
    """The students, and the layout in words. `stack` keeps the zips open."""
    level = _unwrapped(root.entries(stack), stack, look, is_the_top=True)
    students = _students_among(level, look)
    taken = {part.entry.path for student in students for part in student.parts}
    strays = [entry for entry in level if entry.path not in taken]
    if strays:
        log.warning("Not taken for a student: %s.", listed(strays, root))
    return students, _in_words(students, root)


def _unwrapped(level: Level, stack: ExitStack, look: Look, *, is_the_top: bool = False) -> Level:
    sections, large = _sections_and_large_folders(level, look)
    if sections:
        level = _opened(level, sections, stack)
        _, large = _sections_and_large_folders(level, look)
    folders = _folders(level)
    if _count(folders) != 1:
        return _opened(level, large, stack) if _count(large) == 1 else level

    beside = [entry for entry in level if entry not in folders]
    inner = _unwrapped(_opened(folders, folders, stack), stack, look)
    # With nothing else to go by, export/ann is the class export, and not the student.
    is_an_export = is_the_top and folders[0].is_folder and bool(_folders(inner))
    return beside + inner if _is_the_class(inner, beside, look, is_an_export) else level


def _folders(level: Level) -> Level:
    """Those that no platform named."""
    _, others = students_of_a_platform(level)
    return [entry for entry in others if entry.has_entries and not is_nobodys(entry)]


def _count(folders: Level) -> int:
    """A zip and the folder that it was unpacked to are one."""
    return len({folder.stem for folder in folders})


def _opened(level: Level, folders: Level, stack: ExitStack) -> Level:
    opened = []
    for entry in level:
        opened += _inside(entry, stack) if entry in folders else [entry]
    return opened


def _inside(folder: Entry, stack: ExitStack) -> Level:
    """Zipping or unpacking often puts a folder into another of the same name."""
    entries = folder.entries_if_any(stack)
    if len(entries) == 1 and entries[0].is_folder and entries[0].stem == folder.stem:
        return entries[0].entries_if_any(stack)
    return entries


def _sections_and_large_folders(level: Level, look: Look) -> tuple[Level, Level]:
    """The folders that hold a platform's download, and those with far more work than the others.

    The class is large beside a late zip. One look answers both, as it may have to unpack a zip.
    """
    folders = _folders(level)
    most = _MOST_DRAFTS * _WORK * (_count(folders) - 1)
    students_in = {}
    large = []
    for folder in folders:
        with ExitStack() as for_a_look:  # the students' own zips must not all stay in memory
            inside = _inside(folder, for_a_look)
            students_in[folder.path] = students_of_a_download(inside)
            if most and len(students_in[folder.path]) < 2 and _outweighs(inside, most, look):
                large.append(folder)
    of_several = [folder for folder in folders if len(students_in[folder.path]) > 1]
    of_one = [folder for folder in folders if len(students_in[folder.path]) == 1]
    students = {student for names in students_in.values() for student in names}

    # A teacher may have sorted the platform's files into a folder for each student instead.
    are_mostly_sections = 2 * (len(of_several) + sum(one.is_zip for one in of_one)) >= len(folders)
    if are_mostly_sections and len(students) >= max(2, len(of_several + of_one)):
        return of_several + of_one, large
    return of_several, large


def _is_the_class(inner: Level, beside: Level, look: Look, is_an_export: bool) -> bool:
    """Whether the entries of the only folder are students, and not one student's files."""
    names = [file.path.name for file in students_of_a_platform(inner)[1] if not file.has_entries]
    against = 0
    for piece, weight in _PIECES_OF_ONE_WORK.items():
        against += weight if any(map(piece.search, names)) else 0
    rivals = _students_among(beside, look)
    for rival in rivals:
        against += _WORK if rival.platform or look(rival.parts[0].entry).tables else 0
    if against:
        return _outweighs(inner, against, look)
    fewest = 1 if is_an_export or students_of_a_download(inner) else 2
    return len(_likely_students(inner)) >= max(fewest, len(rivals) + 1)


def _outweighs(level: Level, against: int, look: Look) -> bool:
    """Whether a level has several students, and their work weighs more than this."""
    entries = _likely_students(level)
    weights = [_WORK if entry.has_entries else _HALF_A_WORK for entry in entries]
    if len(entries) < 2 or sum(weights) <= against:  # then no file need be read
        return False
    for entry, weight in zip(entries, weights, strict=True):
        work = look(entry)
        if work.tables or work.unread or work.has(SCRIPT):
            against -= weight
        if against < 0:
            return True
    return False


def _likely_students(level: Level) -> Level:
    """An entry for each, by the names alone. tidy.txt and tidy.csv would be one student's."""
    folders = _folders(level)
    if 2 * sum(bool(_VERSION.fullmatch(folder.stem)) for folder in folders) > len(folders):
        return []
    students, others = students_of_a_platform(level)
    by_name = {name: student.parts[0].entry for name, student in students.items()}
    for entry in others:
        if may_be_a_students(entry) and (entry.has_entries or not _TIDY.search(entry.path.name)):
            by_name.setdefault(entry.stem, entry)
    return list(by_name.values())


def _students_among(level: Level, look: Look) -> list[Student]:
    """Each has a name of their own."""
    students, others = students_of_a_platform(level)
    for entry in others:
        if is_nobodys(entry):
            continue
        if entry.has_entries:
            students.setdefault(entry.stem, Student(entry.stem)).parts.append(Part(entry, ""))
        elif may_be_a_students(entry) or look(entry).tables:
            student = Student(entry.stem, is_a_loose_file=True)
            students.setdefault(entry.path.name, student).parts.append(Part(entry, entry.path.name))

    counts = Counter(student.name.casefold() for student in students.values())
    for told_apart, student in students.items():
        name = student.name if counts[student.name.casefold()] == 1 else told_apart
        student.name = printable(composed(name))
    return list(students.values())


def _in_words(students: list[Student], root: Entry) -> str:
    entries = [part.entry for student in students for part in student.parts]
    kinds = {"folder" if e.is_folder else "zip" if e.is_zip else "file" for e in entries}
    words = f"a {' or '.join(sorted(kinds))} for each"
    if platform := mode([student.platform for student in students] or [""]):
        words = f"by {platform}'s names"
    wrappers = {entry.path.parent.relative_to(root.path).as_posix() for entry in entries} - {"."}
    if wrappers:
        words += f", in {printable(some(sorted(wrappers)))}"
    return f"{words} (--students states another layout)"
