"""What marking a class gives: a row for each student in marks.csv, and their feedback."""

import csv
import hashlib
import io
import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from har_tidy.checking import report
from har_tidy.errors import HarTidyError, counted
from har_tidy.support.atomic import staging
from har_tidy.support.table_formats import escape_formula

VERDICTS = ("RIGHT", "INCOMPLETE", "WRONG", "NOT CHECKED", "NO TABLE")  # the best comes first
MARKS, FEEDBACK = "marks.csv", "feedback"
COLUMNS = [
    *("student", "verdict", "steps right", "step 1", "step 2", "step 3", "step 4", "step 5"),
    *("table", "other tables", "run_analysis script", "README", "code book", "cause"),
    "downloaded as",
]

_CHECKSUMS = ".marks.json"  # of the files as they were written, so that an edit can be seen
_FORBIDDEN_ON_WINDOWS = re.compile(r'[<>:"/\\|?*]')
_DEVICE_ON_WINDOWS = re.compile(r"(?i)(con|prn|aux|nul|(com|lpt)[0-9¹²³]|con(in|out)\$) *(\..*)?")
_LONGEST_NAME_BYTES = 100
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_NOT_TEXT_TO_EXCEL = re.compile(rf"(?i)(?=.*\d)[\d\W]*({_MONTH}|e|am|pm)?[\d\W]*|true|false")


@dataclass(frozen=True)
class Mark:
    """One student's outcome. Its paths lie within the student's own files."""

    student: str
    verdict: str
    cause: str
    steps: tuple[str, ...]
    table: str
    downloaded_as: str  # the same table's path within the class
    other_tables: tuple[tuple[str, str], ...]  # each with its verdict
    has_a_worse_table: bool
    checksums: tuple[tuple[str, int], ...]  # each checked table with that of its bytes
    has_script: bool
    has_readme: bool
    has_code_book: bool
    full_report: str  # empty if no table was checked

    def row(self) -> list[str | int]:
        return [
            self.student,
            self.verdict,
            self.steps.count(report.RIGHT),
            *(self.steps or [""] * len(report.STEPS)),
            self.table,
            len(self.other_tables),
            *map(yes_or_no, (self.has_script, self.has_readme, self.has_code_book)),
            self.cause,
            self.downloaded_as,
        ]

    def line(self) -> str:
        return f"{self.student}: {self.verdict}" + (f": {self.cause}" if self.cause else "")


def yes_or_no(is_so: bool) -> str:
    return "yes" if is_so else "no"


def totals(marks: Sequence[Mark]) -> str:
    counts = Counter(mark.verdict for mark in marks)
    parts = ", ".join(f"{counts[verdict]:,} {verdict.lower()}" for verdict in VERDICTS)
    return f"Total: {counted(len(marks), 'student')}: {parts}."


def is_a_gradebook(folder: Path) -> bool:
    """Whether a folder is what an earlier marking wrote."""
    return bool(_checksums_in(folder))


def refuse_to_overwrite_marks(folder: Path, students: Sequence[str]) -> None:
    """Stop before a teacher's own marks or comments would be replaced."""
    checksums = _checksums_in(folder)
    for name in [MARKS, *_feedback_files(students)]:
        found = _checksum_of(folder / name)
        if found is not None and found != checksums.get(name):
            raise HarTidyError(
                f"{folder / name} was edited, or har-tidy did not write it, so nothing was "
                "written. Move it, pass another --out, or pass --force to replace it."
            )


def students_who_are_gone(folder: Path, students: Sequence[str]) -> list[str]:
    """Those of an earlier marking who are not among these, as their feedback files name them."""
    files = {MARKS, *_feedback_files(students)}
    return [Path(name).stem for name in _checksums_in(folder) if name not in files]


def write_gradebook(marks: Sequence[Mark], feedback: Sequence[str], folder: Path) -> None:
    """An earlier run's feedback for a student who is gone is removed, unless it was edited."""
    names = _feedback_files([mark.student for mark in marks])
    files = {name: text.encode() for name, text in zip(names, feedback, strict=True)}
    files[MARKS] = _as_csv(marks).encode("utf-8-sig")  # Excel goes by the byte-order mark

    earlier, outdated = _checksums_in(folder), []
    for path in (folder / FEEDBACK).glob("*.txt"):
        name = f"{FEEDBACK}/{path.name}"
        if name not in files and name in earlier and _checksum_of(path) == earlier[name]:
            outdated.append(path)

    checksums = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    files[_CHECKSUMS] = json.dumps({"format": 1, "sha256": checksums}, indent=1).encode()
    with staging(folder, replaces=outdated) as scratch:
        (scratch / FEEDBACK).mkdir()
        for name, content in files.items():
            (scratch / name).write_bytes(content)


def _as_csv(marks: Sequence[Mark]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for mark in marks:
        writer.writerow(_as_text(cell) if isinstance(cell, str) else cell for cell in mark.row())
    return text.getvalue()


def _as_text(cell: str) -> str:
    """Even in quotes, Excel takes 007 for a number, 1-2 for a date and =A1 for a formula."""
    return f"'{cell}" if _NOT_TEXT_TO_EXCEL.fullmatch(cell) else escape_formula(cell)


def _feedback_files(students: Sequence[str]) -> list[str]:
    """A file of their own for each student, even where letter case does not count."""
    files, taken = [], set()
    for student in students:
        stem = _FORBIDDEN_ON_WINDOWS.sub("_", student)
        stem = stem.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore").strip(". ")
        if not stem or _DEVICE_ON_WINDOWS.fullmatch(stem):
            stem = f"_{stem}"
        name, number = stem, 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem} ({number})"
        taken.add(name.casefold())
        files.append(f"{FEEDBACK}/{name}.txt")
    return files


def _checksums_in(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _CHECKSUMS).read_bytes())["sha256"])
    except (OSError, ValueError, KeyError, TypeError):  # then no file counts as unedited
        return {}


def _checksum_of(path: Path) -> str | None:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise HarTidyError(f"Cannot read {path}: {error.strerror}. Pass another --out.") from error
