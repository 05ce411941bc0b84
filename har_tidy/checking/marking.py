"""Mark a class: find its students, and mark each of them."""

import logging
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache

import pandas as pd

from har_tidy.checking import gradebook
from har_tidy.checking.class_layout import students_by_layout
from har_tidy.checking.class_warnings import warn_of_the_rows
from har_tidy.checking.feedback import feedback
from har_tidy.checking.gradebook import Mark
from har_tidy.checking.handed_in import Entry
from har_tidy.checking.reference import Reference
from har_tidy.checking.students import MOST_NAMED, Part, students_by_pattern
from har_tidy.checking.work import Work
from har_tidy.errors import HarTidyError, counted, some
from har_tidy.options import PathLike, as_path, validate
from har_tidy.reading.files import existing_file

log = logging.getLogger(__name__)


def mark(
    path: PathLike,
    source: PathLike | pd.DataFrame | None = None,
    *,
    scale: str | None = None,
    students: str | None = None,
) -> pd.DataFrame:
    """Mark a class, and give the rows that ``har-tidy mark`` writes to marks.csv.

    Each student's tables are found by what is in them, and the best one counts. Nothing is
    written, and no student's code is run.

    Parameters
    ----------
    path : path
        A folder or zip with a folder, a zip or a file for each student, or the download of Canvas,
        Blackboard or Moodle.
    source : path or DataFrame, optional
        The data set: its folder or zip, or a table of its windows. By default, a copy in the
        working directory or the cache is used, or else it is downloaded.
    scale : {"normalized", "physical"}, optional
        The scale that the source is on, if it is neither the published data nor har_tidy's own.
    students : str, optional
        Where the students' names stand, as a path within the class, such as ``"*/{student}"``.
        ``*`` is anything within one name, and the parts of a name in several places are joined.
        By default the layout is worked out.

    Returns
    -------
    DataFrame
        A row for each student: ``student``, ``verdict`` (RIGHT, INCOMPLETE, WRONG, NOT CHECKED or
        NO TABLE), ``steps right``, ``step 1`` to ``step 5``, ``table``, ``other tables``,
        ``run_analysis script``, ``README``, ``code book``, ``cause`` and ``downloaded as``.

    Examples
    --------
    >>> import har_tidy as har
    >>> demo = har.demo_dataset("synthetic")  # leave `demo` out for the real data
    >>> ann = har.write(har.averages(demo), "class/ann/tidy.txt")
    >>> bob = har.write(har.averages(demo, split="train"), "class/bob.csv")
    >>> har.mark("class", demo)[["student", "verdict"]].to_numpy().tolist()
    [['ann', 'RIGHT'], ['bob', 'WRONG']]
    """
    validate(scale=scale)
    with ExitStack() as stack:
        the_class = _Class(path, students, source, scale, stack)
        marks = the_class.marked(lambda line: None)
    warn_of_the_rows(the_class.students, marks)
    return pd.DataFrame([mark.row() for mark in marks], columns=gradebook.COLUMNS)


def write_marks(
    path: PathLike,
    show: Callable[[str], None],
    source: PathLike | None = None,
    *,
    out: PathLike = "marks",
    force: bool = False,
    scale: str | None = None,
    students: str | None = None,
) -> None:
    """Do what ``har-tidy mark`` does. `show` gets each line as soon as it is known."""
    folder = as_path(out)
    with ExitStack() as stack:
        the_class = _Class(path, students, source, scale, stack)
        names = [student.name for student in the_class.students]
        if not force:
            gradebook.refuse_to_overwrite_marks(folder, names)
        marks = the_class.marked(show)
    show(gradebook.totals(marks))

    if not force:  # a large class leaves time for an edit
        gradebook.refuse_to_overwrite_marks(folder, names)
    gone = gradebook.students_who_are_gone(folder, names)
    gradebook.write_gradebook(marks, [feedback(mark) for mark in marks], folder)
    log.info("Wrote:  %s\n        %s", folder / gradebook.MARKS, folder / gradebook.FEEDBACK)
    if gone:
        log.warning(
            "The earlier marking in %s had students whose rows and unedited feedback are now "
            "gone: %s. To keep a class's marks, mark late work into another --out.",
            folder,
            some(gone, MOST_NAMED),
        )
    warn_of_the_rows(the_class.students, marks)


class _Class:
    """It finds the students at once, and reads the data set when a table needs it."""

    def __init__(
        self,
        path: PathLike,
        pattern: str | None,
        source: PathLike | pd.DataFrame | None,
        scale: str | None,
        stack: ExitStack,
    ) -> None:
        # A whole path cannot be mistaken for other words, when it is taken out of a message.
        root = Entry.on_disk(as_path(path).absolute())
        if not root.is_folder and not existing_file(as_path(path)).is_zip():
            raise HarTidyError(
                f"{path} is neither a folder nor a zip. For one table, run `har-tidy check`."
            )
        self._root = root.path
        self._reference = cache(lambda: Reference.load(source, scale))
        if pattern is not None:
            self.students, self._layout = students_by_pattern(root, pattern, stack)
        else:
            self.students, self._layout = students_by_layout(root, stack, self._work_in)
        if not self.students:
            raise HarTidyError(f"Found no student in {path}. Check the path.")

    def _work_in(self, entry: Entry) -> Work:
        return Work.of([Part(entry, entry.path.name)], self._reference())

    def marked(self, show: Callable[[str], None]) -> list[Mark]:
        reference, marks = self._reference(), []
        log.info("Class:  %s, %s", counted(len(self.students), "student"), self._layout)
        for student in self.students:
            marks.append(Work.of(student.parts, reference).mark(student.name, self._root))
            show(marks[-1].line())
        return marks
