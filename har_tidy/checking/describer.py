"""Write the code book of anyone's table of averages, from what `check` can prove of it."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from har_tidy.checking.checker import Examination, examine
from har_tidy.checking.described_features import DescribedFeatures
from har_tidy.checking.described_layout import DescribedLayout
from har_tidy.checking.grid import Grid
from har_tidy.checking.grid_reader import read_grid
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import Report
from har_tidy.codebook import book, source_sections
from har_tidy.codebook.template import paragraphs, passage
from har_tidy.codebook.variables import example_name
from har_tidy.errors import HarTidyError, counted
from har_tidy.options import PathLike, as_path
from har_tidy.support.atomic import staging, write_text
from har_tidy.support.markdown import code, wrapped
from har_tidy.writer import CODE_BOOK, refuse_to_overwrite_code_book

log = logging.getLogger(__name__)


class WrongTableError(HarTidyError):
    """A wrong table gets no code book. `report` is what `check` says of it."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return f"The table has mistakes, so it gets no code book.\n{self.report}"


def describe(table: PathLike | pd.DataFrame, source: PathLike | None = None) -> str:
    """The code book of a table of averages that you or someone else made, as Markdown.

    Each feature is identified by its values, as `check` does it, and is listed under the table's
    own name for it, with its meaning, unit and range. Nothing is written to disk.

    Parameters
    ----------
    table, source
        As for `check`.

    Returns
    -------
    str
        The text that ``har-tidy describe`` writes to CodeBook.md.

    Raises
    ------
    HarTidyError
        If the table cannot be read, or is wrong. For a wrong table, the message includes the
        report of `check`, which is also the error's ``report``.

    Examples
    --------
    >>> table = har.averages(demo).rename(columns={"time_body_acceleration_std_x": "wobble"})
    >>> "`wobble` (`tBodyAcc-std()-X`)" in har.describe(table, demo)
    True
    """
    grid = read_grid(table)  # first, so that a wrong path does not wait for a download
    examination = examine(grid, Reference.load(source))
    if not examination.report:
        raise WrongTableError(examination.report)
    if examination.report.shape == "windows":
        raise HarTidyError(
            f"{grid.title} has a row per window, but describe is for a table of averages. To get "
            "its averages with their code book, pass it to har-tidy run."
        )
    for note in examination.report.notes:
        if note.kind == "header" and not any(grid.names):
            raise HarTidyError(
                f"Cannot tell which heading of {grid.title} is over which column, so it gets no "
                f"code book. {note.message} {note.fix}"
            )
    log.info("%s", examination.report)
    name = "a DataFrame" if isinstance(table, pd.DataFrame) else code(as_path(table).name)
    return _code_book(name, grid, examination)


def write_description(
    table: PathLike, source: PathLike | None = None, *, out: PathLike = ".", force: bool = False
) -> Path:
    """Do what ``har-tidy describe`` does, and return the path of the code book."""
    folder = as_path(out)
    path = folder / CODE_BOOK
    # The table comes first: whoever has a code book of their own still wants to hear of mistakes.
    text = describe(table, source)
    if not force:
        refuse_to_overwrite_code_book(folder, "describe")
    elif path.exists() and path.samefile(as_path(table)):
        raise HarTidyError(f"{path} is the table itself. Pass another --out.")
    with staging(folder) as scratch:
        write_text(scratch / CODE_BOOK, text)
    log.info("Wrote:  %s", path)
    return path


def _code_book(name: str, grid: Grid, examination: Examination) -> str:
    source = examination.comparison.reference.source
    layout = DescribedLayout(grid, examination)
    features = DescribedFeatures(examination, layout)
    if not features.variables:
        raise HarTidyError(
            f"{grid.title} has too few digits for its values to show which features it has. Save "
            "it with more digits, or name the features in its headings."
        )
    return book.fill_in(
        "describe",
        source,
        features.variables,
        features.units,
        features_are_columns=layout.features_are_columns,
        introduction=paragraphs(
            source_sections.introduction(source, examination.report.features),
            wrapped(passage("describe: how it was made", table=name)),
        ),
        first_rows=_first_rows(grid),
        example=example_name(features.variables, names_follow_the_data_set=False),
        keys=layout.section(),
        variables=features.section(),
        activities=layout.activities(),
        files="",
        transformations=_what_the_values_show(examination, features),
    )


def _first_rows(grid: Grid) -> str:
    headings = grid.names[: book.FIRST_COLUMNS]
    columns = [grid.first_cells(position, book.FIRST_ROWS) for position in range(len(headings))]
    return book.corner_of_table(headings, columns, (grid.row_count, len(grid.names)))


def _what_the_values_show(examination: Examination, features: DescribedFeatures) -> str:
    report, source = examination.report, examination.comparison.reference.source
    selection = f"It has {report.features:,} of the data set's {source.feature_count:,} features"
    if report.selection not in (None, "all") and features.are_all_identified:
        selection += f": {book.SELECTIONS[report.selection]}"
    difference = np.format_float_positional(features.largest_difference, 2, fractional=False)
    if features.largest_difference < 1e-9:
        difference = "less than 0.000000001"
    points = [
        f"{selection}.",
        f"It has all {counted(report.pairs, 'pair')} of a subject and an activity that the data "
        "set has.",
        "Each value of a feature is its mean over all the windows of one such pair. Together, "
        f"these are the data set's {source_sections.windows_by_split(source)}.",
        "Each of those values agrees with the recomputed one as far as its digits allow. The "
        f"largest difference is {difference}.",
    ]
    listed = "\n".join(wrapped(f"- {point}", indent="  ") for point in points)
    return paragraphs(passage("describe: transformations"), listed)
