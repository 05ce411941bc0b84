"""Read the windows from one table, or from a table for each split as Kaggle has them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from har_tidy.catalog import KEYS, published
from har_tidy.catalog.columns import activity_code, split_named, whole_number
from har_tidy.errors import HarTidyError, some
from har_tidy.parsing.delimited import COPY_AGAIN
from har_tidy.parsing.files import File
from har_tidy.parsing.number_file import LARGEST_ID
from har_tidy.reading.name_lists import read_activities
from har_tidy.reading.source_data import SPLIT_TYPE, Chooser, SourceData, activity_labels
from har_tidy.reading.source_scale import on_published_scale
from har_tidy.reading.table_files import TableFile, use_one_split
from har_tidy.support.arrays import Integers
from har_tidy.support.number_text import is_word
from har_tidy.support.table_formats import unescape_formula


class _Labels:
    """A column of labels. While the table is read, each distinct cell gets the next number."""

    def __init__(self, table: TableFile, position: int) -> None:
        self.table, self.position = table, position
        self.cells: dict[str, int] = {}
        self.rows: Integers = np.empty(0, np.int64)  # the number of each row's cell

    def number_of(self, cell: str) -> int:
        return self.cells.setdefault(unescape_formula(cell), len(self.cells))

    def read_as(self, meaning: Callable[[str], int | None], expected: str) -> Integers:
        """What each row's cell means. The first cell that means nothing is an error."""
        meanings = [meaning(cell) for cell in self.cells]
        wrong = np.array([found is None for found in meanings])[self.rows]
        if wrong.any():
            row = int(wrong.argmax())
            cell = list(self.cells)[self.rows[row]]
            raise HarTidyError(
                f"{self.table.where(row, self.position)}: expected {expected}, found "
                f"{repr(cell[:40]) if cell else 'nothing'}. {COPY_AGAIN}"
            )
        return np.array([found or 0 for found in meanings], np.int64)[self.rows]


def read_one_table(
    table: TableFile, splits: Sequence[str], labels_file: File | None, wanted: Chooser
) -> SourceData:
    """The windows of these splits, from a table that holds both."""

    def read(wanted: Chooser) -> SourceData:
        data = _read_table(table, None, labels_file, wanted)
        windows = data.windows
        present = windows["split"].unique().tolist()
        for split in splits:
            if split not in present:
                raise HarTidyError(
                    f"{table.file} has no windows of the {split} split, so it is only half of the "
                    f"data set. Use a whole copy, or {use_one_split(present[0])}"
                )
        parts = [windows[windows["split"] == split] for split in splits]
        return replace(data, windows=pd.concat(parts, ignore_index=True))

    return on_published_scale(read, wanted)


def read_split_tables(
    tables: Mapping[str, TableFile], labels_file: File | None, wanted: Chooser
) -> SourceData:
    """The windows from a table for each split."""

    def read(wanted: Chooser) -> SourceData:
        parts = [_read_table(table, split, labels_file, wanted) for split, table in tables.items()]
        first, last = parts[0], parts[-1]
        differing = set(first.features) ^ set(last.features)
        if differing:
            folder = tables["train"].file.path.parent
            raise HarTidyError(
                f"{folder}: train and test have different columns, such as "
                f"{some(sorted(f.original for f in differing))}. Take both from one copy."
            )
        activities = dict(sorted((first.activities | last.activities).items()))
        for part in parts:
            codes = np.array(list(part.activities))[part.windows["activity"].cat.codes]
            part.windows["activity"] = activity_labels(pd.Series(codes), activities)
        windows = pd.concat([part.windows for part in parts], ignore_index=True)
        return replace(first, windows=windows, activities=activities)

    return on_published_scale(read, wanted)


def _read_table(
    table: TableFile, split: str | None, labels_file: File | None, choose: Chooser
) -> SourceData:
    """All of a table's windows. `split` is theirs, if the table holds only one."""
    if not table.has_pairs:
        raise HarTidyError(table.why_not_windows())
    columns = table.columns
    available = sorted(columns.features.items(), key=lambda item: item[1].number or np.inf)
    wanted = dict(available[index] for index in choose([feature for _, feature in available]))

    roles = {position: key for key, position in columns.keys.items()} | columns.copies
    labels = [_Labels(table, position) for position in roles]
    values = table.read([*roles, *wanted], {column.position: column.number_of for column in labels})
    for index, column in enumerate(labels):
        column.rows = values[:, index].astype(np.int64)
    by_key = {key: [column for column in labels if roles[column.position] == key] for key in KEYS}

    subjects = by_key["subject"][0].read_as(_subject, "a whole subject number")
    _expect_copies_to_agree(by_key["subject"], subjects)
    activities, codes = _activities(labels_file, table, by_key["activity"])
    is_test = np.isin(subjects, published.TEST_SUBJECTS)
    if split is not None:
        is_test = np.full(len(subjects), split == "test")
    elif by_key["split"]:
        is_test = by_key["split"][0].read_as(_is_test, "train or test") == 1

    features = list(wanted.values())
    names = [feature.original for feature in features]
    windows = pd.DataFrame(values[:, len(roles) :], columns=names, copy=False)
    windows.insert(0, "subject", subjects)
    windows.insert(1, "activity", activity_labels(pd.Series(codes), activities))
    windows.insert(2, "split", pd.Series(np.where(is_test, "test", "train"), dtype=SPLIT_TYPE))
    return SourceData(windows, features, len(available), activities)


def _activities(
    labels_file: File | None, table: TableFile, columns: list[_Labels]
) -> tuple[dict[int, str], Integers]:
    """Each code's label, and each row's code."""
    # Words are surer than codes, which an encoder may have given out in its own order.
    columns = sorted(columns, key=lambda column: not all(map(is_word, column.cells)))
    column = columns[0]
    if labels_file is not None:
        activities = read_activities(labels_file)
    else:
        activities = _labels_among(list(column.cells), is_ours=tuple(table.headings[:3]) == KEYS)

    def code_of(cell: str) -> int | None:
        code = activity_code(cell, activities)
        return code if code in activities else None

    expected = f"one of {some(activities.values(), 12)} (others need an activity_labels.txt)"
    codes = column.read_as(code_of, expected)
    _expect_copies_to_agree(columns, codes)
    return activities, codes


def _labels_among(cells: list[str], is_ours: bool) -> dict[int, str]:
    """The published labels. Our own tidy_windows may have any, as its data set had."""
    twelve = published.ACTIVITIES_AND_TRANSITIONS
    words = [cell for cell in cells if is_word(cell)]
    codes = {activity_code(word, twelve) for word in words}
    if is_ours and words and not codes <= set(twelve):
        return dict(enumerate(words, start=1))
    if codes & set(published.TRANSITIONS):
        return twelve
    return published.ACTIVITIES


def _expect_copies_to_agree(columns: list[_Labels], meanings: Integers) -> None:
    """Rows that agree in the first of a key's columns must agree in the others."""
    _, first_rows, groups = np.unique(meanings, return_index=True, return_inverse=True)
    for copy in columns[1:]:
        differs = copy.rows != copy.rows[first_rows][groups]
        if differs.any():
            headings = copy.table.headings
            raise HarTidyError(
                f"{copy.table.where(int(differs.argmax()), copy.position)}: "
                f"{headings[copy.position]} disagrees with {headings[columns[0].position]}. "
                "Remove the column that is wrong."
            )


def _subject(cell: str) -> int | None:
    number = whole_number(cell)
    return number if number is not None and 0 <= number < LARGEST_ID else None


def _is_test(cell: str) -> int | None:
    split = split_named(cell)
    return None if split is None else int(split == "test")
