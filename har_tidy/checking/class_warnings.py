"""The facts about a marked class that tell a teacher to look at its rows again."""

import logging
from collections import defaultdict
from collections.abc import Sequence

from har_tidy.checking.gradebook import Mark
from har_tidy.checking.students import MOST_NAMED, Student
from har_tidy.errors import some

_FEWEST_SHARING = 3
log = logging.getLogger(__name__)


def warn_of_shared_tables(marks: Sequence[Mark]) -> None:
    """No verdict changes, as students who follow the tutorial do write the same file."""
    owners = defaultdict(list)
    for mark in marks:
        for path, checksum in mark.checksums:
            owners[path, checksum].append(mark.student)
    for (path, _), students in owners.items():
        if len(students) >= _FEWEST_SHARING:
            log.warning(
                "These students all have the same table at %s: %s. If it was handed out, remove "
                "it from their work and mark again.",
                path,
                some(students, MOST_NAMED),
            )


def warn_of_worse_tables(marks: Sequence[Mark]) -> None:
    students = [mark.student for mark in marks if mark.has_a_worse_table]
    if students:
        log.warning(
            "These rows also hold a worse table of averages: %s. If one is several people's work, "
            "--students states the layout.",
            some(students, MOST_NAMED),
        )


def warn_of_single_files(students: Sequence[Student], marks: Sequence[Mark]) -> None:
    """One such row, or a few in a large class, is only work that came by mail."""
    names = []
    for student, mark in zip(students, marks, strict=True):
        if not student.platform and not student.parts[0].entry.has_entries and not mark.table:
            names.append(student.name)
    if len(names) > max(1, len(students) / 4):
        log.warning(
            "These rows are single files without a table: %s. If one student's files got a row "
            "each, --students states the layout.",
            some(names, MOST_NAMED),
        )
