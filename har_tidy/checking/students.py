"""The students of a class, and how a teacher states them with a pattern.

Without a pattern, class_layout.py works them out.
"""

import logging
import re
import unicodedata
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from har_tidy.checking.gradebook import is_a_gradebook
from har_tidy.checking.handed_in import Entry
from har_tidy.checking.report import printable
from har_tidy.downloader import is_named_as_the_download
from har_tidy.errors import HarTidyError, some

STUDENT = "{student}"
MOST_NAMED = 50  # in a warning
# Among loose files, only its name tells a roster from the file of a student who has no table.
_ABOUT_THE_CLASS = re.compile(
    r"(?i)(\w*metadata|readme|licen[cs]e|rubric|instructions|syllabus|assignment|notes"
    r"|run_analysis|codebook)(\.\w+)?"
    r"|((class(room)?[ _-]?)?(roster|list)|grades|gradebook|marks|students|index)([ _-].*)?"
    r"\.(csv|tsv|xlsx?|html?)|desktop\.ini|thumbs\.db"
)
log = logging.getLogger(__name__)


class Part(NamedTuple):
    """One of the files, folders or zips of a student."""

    entry: Entry
    own_name: str  # as the student knows it; empty for a folder or zip that is all of their work


@dataclass
class Student:
    name: str
    parts: list[Part] = field(default_factory=list)
    platform: str = ""  # such as Canvas, if its names gave this student
    is_a_loose_file: bool = False  # that neither a platform nor a pattern named


def students_by_pattern(root: Entry, pattern: str, stack: ExitStack) -> tuple[list[Student], str]:
    """The students that the pattern gives, and the layout in words. `stack` keeps zips open."""
    if not isinstance(pattern, str) or STUDENT not in pattern:
        raise HarTidyError(
            f'--students needs {STUDENT} where the name stands, as in "*/{STUDENT}". '
            f"Found {pattern!r}."
        )
    steps = [step for step in re.split(r"[/\\]", composed(pattern)) if step not in ("", ".")]
    fitting: list[tuple[tuple[str, ...], Entry]] = [((), root)]  # with the parts of a name so far
    misfits = []
    for step in steps:
        folders, fitting = fitting, []
        for name, folder in folders:
            entries = root.entries(stack) if folder is root else folder.entries_if_any(stack)
            if not entries:
                misfits.append(folder)
            for entry in entries:
                match = _fit(step, entry)
                if match and not is_nobodys(entry):
                    fitting.append((name + match.groups(), entry))
                else:
                    misfits.append(entry)
    if not fitting:
        raise HarTidyError(
            f'--students "{pattern}" fits nothing. It is a path within the class, which has '
            f"{listed(misfits, root, most=3)}."
        )
    if misfits:
        log.warning("Not marked, as it does not fit --students: %s.", listed(misfits, root))

    by_name: dict[str, list[Entry]] = {}
    for name, entry in fitting:
        by_name.setdefault(printable(" ".join(name)), []).append(entry)
    students = []
    for whole_name, entries in by_name.items():
        is_all_of_it = len(entries) == 1 and entries[0].has_entries and STUDENT in steps[-1]
        parts = [Part(entry, "" if is_all_of_it else entry.path.name) for entry in entries]
        students.append(Student(whole_name, parts))
    return students, f'as --students "{printable(pattern)}" says'


def _fit(step: str, entry: Entry) -> re.Match[str] | None:
    """A file's suffix may be in the pattern or not, and is never a part of the student's name."""
    wanted = re.escape(step).replace(r"\*", ".*?").replace(re.escape(STUDENT), "(.+?)")
    name = composed(entry.path.name)
    stem = name if entry.is_folder else Path(name.removesuffix(".gz")).stem
    return re.fullmatch(wanted, stem, re.DOTALL) or re.fullmatch(wanted, name, re.DOTALL)


def is_nobodys(entry: Entry) -> bool:
    """The data set itself, or what an earlier marking wrote."""
    is_on_disk = entry.depth == 0
    return is_named_as_the_download(entry.path) or (is_on_disk and is_a_gradebook(entry.path))


def may_be_a_students(entry: Entry) -> bool:
    """By its name alone. A file with a table is a student's whatever it is called."""
    is_listed = not entry.has_entries and _ABOUT_THE_CLASS.fullmatch(entry.path.name)
    return not is_listed and not is_nobodys(entry)


def listed(entries: list[Entry], root: Entry, most: int = MOST_NAMED) -> str:
    paths = [entry.path.relative_to(root.path).as_posix() for entry in entries]
    return printable(some(paths, most))


def composed(name: str) -> str:
    """macOS stores a letter and its accent apart."""
    return unicodedata.normalize("NFC", name)
