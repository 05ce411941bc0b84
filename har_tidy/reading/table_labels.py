"""Turn the subject, activity and split of a source table into the values that `load` gives."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from har_tidy.catalog import KEYS, published
from har_tidy.catalog.key_columns import first_disagreement
from har_tidy.errors import HarTidyError, some
from har_tidy.reading.files import File
from har_tidy.reading.number_files import LARGEST_ID
from har_tidy.reading.source_data import activity_labels
from har_tidy.support.arrays import Integers
from har_tidy.support.number_text import MISSING, is_word
from har_tidy.support.table_formats import unescape_formula
from har_tidy.tables.labels import (
    activity_code,
    log_pooling,
    same_labels,
    spelling_for_each,
    subject_numbers,
    whole_number,
)
from har_tidy.tables.resaved import read_activities
from har_tidy.tables.table_files import TableFile

Meaning = TypeVar("Meaning")


class LabelColumn:
    """A column of labels. While the table is read, each distinct cell gets the next number."""

    def __init__(self, table: TableFile, position: int) -> None:
        self.table, self.position = table, position
        self.cells: dict[str, int] = {}
        self.rows: Integers = np.empty(0, np.int64)  # the number of each row's cell

    def number_of(self, cell: str) -> int:
        return self.cells.setdefault(unescape_formula(cell), len(self.cells))

    @property
    def heading(self) -> str:
        return self.table.headings[self.position]

    @property
    def has_words(self) -> bool:
        return all(is_word(cell) or MISSING.fullmatch(cell) for cell in self.cells)

    def as_text(self) -> "pd.Series[Any]":
        """Each row's cell, or None for a gap."""
        cells = [None if MISSING.fullmatch(cell) else cell for cell in self.cells]
        return pd.Series(np.array(cells, object)[self.rows])

    def read_as(self, meaning: Callable[[str], Meaning | None], expected: str) -> "pd.Series[Any]":
        """What each row's cell means. The first cell that means nothing is an error."""
        meanings = [meaning(cell) for cell in self.cells]
        wrong = np.array([found is None for found in meanings])[self.rows]
        if wrong.any():
            row = int(wrong.argmax())
            cell = list(self.cells)[self.rows[row]]
            raise HarTidyError(
                f"{self.table.where(row, self.position)}: expected {expected}, found "
                f"{repr(cell[:40]) if cell else 'nothing'}. {self.table.advice}"
            )
        return pd.Series(pd.Index(meanings).take(self.rows))


def one_column_for(key: str, columns: Sequence[LabelColumn]) -> LabelColumn:
    """Of a table's columns for one key, the one to read, if they all agree."""
    if key == "activity":
        # Words are surer than codes, which an encoder may have given out in its own order.
        columns = sorted(columns, key=lambda column: not column.has_words)
    column, *copies = columns
    for copy in copies:
        row = first_disagreement(key, column.as_text(), copy.as_text())
        if row is not None:
            raise HarTidyError(
                f"{copy.table.where(row, copy.position)}: {copy.heading} disagrees with "
                f"{column.heading}, and either could be the {key}. Remove the one that is not."
            )
    return column


def subjects_in(columns: Sequence[LabelColumn]) -> "pd.Series[Any]":
    """The subjects of one table after another: numbers, or else their own labels, such as A1."""
    cells = _distinct_cells(columns)
    groups = same_labels(cells, "subject")
    log_pooling("subject", groups)
    meaning: Callable[[str], object] = _subject_number
    expected = "a whole subject number"
    if all(is_word(cell) for cell in cells):
        subjects = subject_numbers(cells) or spelling_for_each(groups)
        meaning, expected = subjects.get, "a subject"
    return pd.concat([column.read_as(meaning, expected) for column in columns], ignore_index=True)


def activities_in(
    columns: Sequence[LabelColumn], labels_file: File | None
) -> tuple[dict[int, str], "pd.Series[str]"]:
    """Each code's label, and the activities of one table after another."""
    cells = _distinct_cells(columns)
    if labels_file is not None:
        activities = read_activities(labels_file)
    else:
        activities = _labels_among(cells, is_ours=tuple(columns[0].table.headings[:3]) == KEYS)

    def code_of(cell: str) -> int | None:
        code = activity_code(cell, activities)
        return code if code in activities else None

    others = "others need an activity_labels.txt"
    if columns[0].table.file is None:
        others = "har.aggregate takes any others"
    expected = f"one of {some(activities.values(), 12)} ({others})"
    codes = pd.concat([column.read_as(code_of, expected) for column in columns], ignore_index=True)
    log_pooling("activity", ([c for c in cells if code_of(c) == code] for code in activities))
    return activities, activity_labels(codes, activities)


def _distinct_cells(columns: Sequence[LabelColumn]) -> list[str]:
    cells = dict.fromkeys(cell for column in columns for cell in column.cells)
    return [cell for cell in cells if not MISSING.fullmatch(cell)]


def _subject_number(cell: str) -> int | None:
    number = whole_number(cell)
    return number if number is not None and 0 <= number < LARGEST_ID else None


def _labels_among(cells: list[str], is_ours: bool) -> dict[int, str]:
    """The published labels. Our own tidy_windows may have any, as its data set had."""
    twelve = published.ACTIVITIES_AND_TRANSITIONS
    words = [cell for cell in cells if is_word(cell)]
    codes = {activity_code(word, twelve) for word in words}
    if is_ours and words and not codes <= set(twelve):
        labels = [group[0] for group in same_labels(words, "activity")]
        return dict(enumerate(labels, start=1))
    if codes & set(published.TRANSITIONS):
        return twelve
    return published.ACTIVITIES
