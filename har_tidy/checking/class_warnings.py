"""The facts about a marked class that tell a teacher to look at its rows again."""

import logging
from collections import defaultdict
from collections.abc import Sequence

from har_tidy.checking.gradebook import Mark
from har_tidy.checking.students import MOST_NAMED, Student
from har_tidy.errors import some

_FEWEST_SHARING = 3
log = logging.getLogger(__name__)


def warn_of_the_rows(students: Sequence[Student], marks: Sequence[Mark]) -> None:
    owners = defaultdict(list)
    for mark in marks:
        for table in mark.checksums:
            owners[table].append(mark.student)
    # No verdict changes, as students who follow the tutorial do write the same file.
    for (path, _), names in owners.items():
        if len(names) >= _FEWEST_SHARING:
            log.warning(
                "These students all have the same table at %s: %s. If it was handed out, remove "
                "it from their work and mark again.",
                path,
                some(names, MOST_NAMED),
            )

    with_a_worse_table = [mark.student for mark in marks if mark.has_a_worse_table]
    if with_a_worse_table:
        log.warning(
            "These rows also hold a worse table of averages: %s. If one is several people's work, "
            "--students states the layout.",
            some(with_a_worse_table, MOST_NAMED),
        )

    rows = zip(students, marks, strict=True)
    single_files = [mark.student for one, mark in rows if one.is_a_loose_file and not mark.table]
    # One such row, or a few in a large class, is only work that came by mail.
    if len(single_files) > max(1, len(students) / 4):
        log.warning(
            "These rows are single files without a table: %s. If one student's files got a row "
            "each, --students states the layout.",
            some(single_files, MOST_NAMED),
        )
