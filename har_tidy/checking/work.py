"""Check all that one student handed in, and give their mark. The best table counts."""

import os
import re
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from har_tidy.catalog import published
from har_tidy.checking.checker import report_on_a_candidate
from har_tidy.checking.gradebook import VERDICTS, Mark
from har_tidy.checking.handed_in import may_hold_a_table, search
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import NOT_DONE, RIGHT, Report, printable
from har_tidy.checking.students import Part
from har_tidy.errors import some
from har_tidy.finding.dataset import checksum_of_bytes
from har_tidy.reading.files import TABLE_SUFFIXES, File
from har_tidy.support.number_text import natural_order

_CODE = re.compile(r".*\.(r|rmd|qmd|py|ipynb)(\.txt)?", re.IGNORECASE)
SCRIPT = re.compile(rf"run[\W_]*analy[sz]is{_CODE.pattern}$", re.IGNORECASE)
CODE_BOOK = re.compile(r"(?i)code[\W_]*book|data[\W_]*dictionary")

_README = re.compile(r"(?i)read[\W_]*me")
_DATA_SETS_README = re.compile(rb"=+\s+Human Activity Recognition Using Smartphones Dataset")
_DATA_SETS_NAMES = {Path(name).name.lower() for name in published.SHA256}
_MOST_NAMED = 10


class _Table(NamedTuple):
    name: str
    path: Path
    result: Report | str  # or why it could not be checked

    @property
    def verdict(self) -> str:
        if isinstance(self.result, str):
            return "NOT CHECKED"
        if not self.result:
            return "WRONG"
        return "INCOMPLETE" if NOT_DONE in self.result.steps else "RIGHT"

    @property
    def has_windows(self) -> bool:
        return isinstance(self.result, Report) and self.result.shape == "windows"

    @property
    def rank(self) -> tuple[bool, bool, int, int]:
        """The lowest counts. Windows do so only if there are no averages."""
        if isinstance(self.result, str):
            return True, True, 0, 0
        steps_right = self.result.steps.count(RIGHT)
        return False, self.has_windows, VERDICTS.index(self.verdict), -steps_right


@dataclass
class Work:
    """What a student handed in, under their own names for it."""

    tables: list[_Table] = field(default_factory=list)
    others: set[str] = field(default_factory=set)  # the paths of the files that are no tables
    unread: list[str] = field(default_factory=list)  # the files that may have a table inside
    not_taken: list[str] = field(default_factory=list)  # those that were read, and are no table
    problems: list[str] = field(default_factory=list)
    checksums: set[tuple[str, int]] = field(default_factory=set)
    _seen: list[tuple[str, str, Report | str]] = field(default_factory=list)

    @classmethod
    def of(cls, parts: list[Part], reference: Reference) -> "Work":
        work = cls()
        for part in parts:
            work._add(part, reference)
        return work

    def has(self, piece: re.Pattern[str]) -> bool:
        return any(piece.search(Path(path).name) for path in self.others)

    def _add(self, part: Part, reference: Reference) -> None:
        with ExitStack() as stack:
            found = search(part.entry, stack)
            self.problems += [_in_own_words(problem, part) for problem in found.problems]
            for file in found.tables:
                result = report_on_a_candidate(file, reference)
                if isinstance(result, str):
                    result = _in_own_words(result, part)
                name = _own_path(file, part)
                if result is None:
                    found.others.append(file)
                # A zip may lie beside the folder that it was unpacked to.
                elif (part.entry.stem, name, result) not in self._seen:
                    self._seen.append((part.entry.stem, name, result))
                    self.tables.append(_Table(name, file.path, result))
                if isinstance(result, Report):
                    self.checksums.add((name, checksum_of_bytes(file)))
            for file in found.others:
                own_path = _own_path(file, part)
                if own_path not in self.others and not _is_the_data_sets_readme(file):
                    self._add_other(file, own_path)

    def _add_other(self, file: File, own_path: str) -> None:
        self.others.add(own_path)
        name = Path(own_path).name
        if _README.search(name) or CODE_BOOK.search(name) or name.lower() in _DATA_SETS_NAMES:
            return
        if file.size and may_hold_a_table(file):
            self.unread.append(own_path)
        elif _is_text_or_parquet(file) and not _CODE.fullmatch(name):
            self.not_taken.append(own_path)

    def mark(self, student: str, root: Path) -> Mark:
        """`root` is the class's folder or zip."""
        best = min(self.tables, key=lambda table: table.rank, default=None)
        report = best.result if best and isinstance(best.result, Report) else None
        verdict = "NOT CHECKED" if self.problems else "NO TABLE"
        if best is not None:
            verdict = best.verdict
        return Mark(
            student=student,
            verdict=verdict,
            cause=printable(" ".join(" ".join(self._reasons(best, verdict)).split())),
            steps=report.steps if report is not None else (),
            table=best.name if best else "",
            downloaded_as=printable(best.path.relative_to(root).as_posix()) if best else "",
            other_tables=tuple((one.name, one.verdict) for one in self.tables if one is not best),
            has_a_worse_table=bool(self._worse_than(verdict)),
            checksums=tuple(sorted(self.checksums)),
            has_script=self.has(SCRIPT),
            has_readme=self.has(_README),
            has_code_book=self.has(CODE_BOOK),
            full_report="" if report is None else str(report),
        )

    def _worse_than(self, verdict: str) -> list[_Table]:
        """A table of windows is a step on the way, and no worse answer."""
        worse = VERDICTS[VERDICTS.index(verdict) + 1 :]
        return [table for table in self.tables if table.verdict in worse and not table.has_windows]

    def _reasons(self, best: _Table | None, verdict: str) -> list[str]:
        """All that a teacher would want to know without opening the folder."""
        reasons = _faults(best.result) if best else []
        if verdict == "NO TABLE":
            reasons.append("No table of this data set was found.")
        worse = [f"{table.name} is {table.verdict}" for table in self._worse_than(verdict)]
        if worse:
            reasons.append(f"The best table counts, but {some(worse, _MOST_NAMED)}.")

        if verdict != "RIGHT":  # a better table may be in what could not be opened
            reasons += self.problems[:_MOST_NAMED]
            if self.unread:
                lead = "A better table" if best else "It"
                unread = some(self.unread, _MOST_NAMED)
                reasons.append(f"{lead} may be in what could not be read: {unread}.")
        if verdict == "NO TABLE" and self.not_taken:
            names = some(sorted(self.not_taken, key=_likeliest_first), _MOST_NAMED)
            reasons.append(f"Looked at, and not taken for it: {names}.")
        return reasons


def _faults(result: Report | str) -> list[str]:
    """What is wrong with a table. If its values are right, that is what remains to be mended."""
    if isinstance(result, str):
        return [result]
    # No step shows that the names were left as they are, so that note is always given.
    on_names = [note.message for note in result.notes if note.kind == "original_names"]
    if not result:
        return [*result.reasons(), *on_names]
    to_mend = [note.message for note in result.notes if note.fix]
    return [*result.steps_that_are(NOT_DONE), *to_mend[:1], *on_names]


def _is_text_or_parquet(file: File) -> bool:
    return file.suffix in TABLE_SUFFIXES or b"\0" not in file.head(1024)


def _likeliest_first(own_path: str) -> tuple[bool, str]:
    """A sort key that puts first the files in which a missed table would be."""
    return Path(own_path).suffix.lower() not in TABLE_SUFFIXES, natural_order(own_path)


def _is_the_data_sets_readme(file: File) -> bool:
    if not file.name.endswith("readme.txt"):
        return False
    is_in_its_folder = file.path.parent.name == published.FOLDER
    return is_in_its_folder or _DATA_SETS_README.match(file.head(200)) is not None


def _own_path(file: File, part: Part) -> str:
    within = file.path.relative_to(part.entry.path) if file.path != part.entry.path else Path()
    path = Path(part.own_name, within).as_posix()
    return printable(part.entry.path.name if path == "." else path)


def _in_own_words(message: str, part: Part) -> str:
    """A message with no path above the student's own files."""
    path = part.entry.path
    for whole in (str(path), printable(str(path)), path.as_posix()):
        if not part.own_name:
            message = message.replace(whole + os.sep, "").replace(whole + "/", "")
        message = message.replace(whole, part.own_name or path.name)
    return message
