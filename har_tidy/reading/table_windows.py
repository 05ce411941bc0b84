"""Read the windows from one table, or from a table for each split as Kaggle has them."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from har_tidy.catalog import PAIR, Feature, published
from har_tidy.catalog.doubts import log_doubts
from har_tidy.catalog.scale import detect_scale
from har_tidy.errors import HarTidyError, some
from har_tidy.reading.files import File
from har_tidy.reading.recognition import with_its_origin
from har_tidy.reading.source_data import SPLIT_TYPE, Chooser, SourceData
from har_tidy.reading.source_scale import on_published_scale
from har_tidy.reading.table_labels import LabelColumn, activities_in, one_column_for, subjects_in
from har_tidy.tables.columns import split_named
from har_tidy.tables.table_files import TableFile, use_one_split

log = logging.getLogger(__name__)


class _Contents(NamedTuple):
    """What was read from one table."""

    labels: dict[str, LabelColumn]  # by key
    values: pd.DataFrame
    features: list[Feature]  # of the columns of `values`


def read_one_table(
    table: TableFile, splits: Sequence[str], labels_file: File | None, wanted: Chooser
) -> SourceData:
    """The windows of these splits, from a table that holds both."""
    contents = _read_contents(table, wanted)
    data = _labelled([table], [contents], labels_file)
    windows = data.windows

    if "split" in contents.labels:
        found = contents.labels["split"].read_as(split_named, "train or test")
    elif windows["subject"].dtype.kind == "i":
        is_test = windows["subject"].isin(published.TEST_SUBJECTS)
        found = is_test.map({False: "train", True: "test"})
    elif len(splits) > 1:
        log.info("The subjects are not the study's, so all their windows count as train.")
        found, splits = pd.Series("train", windows.index), ["train"]
    else:
        raise HarTidyError(
            f"{table.title} does not say which windows are of the {splits[0]} split. Add a "
            "column called split, or leave out the option."
        )
    windows.insert(len(PAIR), "split", found.astype(SPLIT_TYPE))

    for split in splits:
        if not (windows["split"] == split).any():
            raise HarTidyError(
                f"{table.title} has no windows of the {split} split, so it is only half of the "
                f"data set. Use a whole copy, or {use_one_split(found.iloc[0])}"
            )
    windows = pd.concat([windows[windows["split"] == split] for split in splits], ignore_index=True)
    return _with_its_scale(replace(data, windows=windows), table)


def read_split_tables(
    tables: Mapping[str, TableFile], labels_file: File | None, wanted: Chooser
) -> SourceData:
    """The windows from a table for each split."""
    parts = [_read_contents(table, wanted) for table in tables.values()]
    differing = set(parts[0].features) ^ set(parts[-1].features)
    if differing:
        raise HarTidyError(
            f"{' and '.join(table.title for table in tables.values())} have different columns, "
            f"such as {some(sorted(f.original for f in differing))}. Take both from one copy."
        )
    data = _labelled(list(tables.values()), parts, labels_file)
    splits = np.repeat(list(tables), [len(part.values) for part in parts])
    data.windows.insert(len(PAIR), "split", pd.Series(splits, dtype=SPLIT_TYPE))
    return _with_its_scale(data, next(iter(tables.values())))


def _read_contents(table: TableFile, wanted: Chooser) -> _Contents:
    if not table.holds_windows:
        raise HarTidyError(table.why_not_windows())
    columns = table.columns
    # Columns come in the order of features.txt, and then those that are not among the 561.
    positions = sorted(columns.features, key=lambda p: columns.features[p].number or np.inf)
    available = [columns.features[position] for position in positions]
    chosen = wanted(available, [table.headings[position] for position in positions])

    keys = {position: key for key, position in columns.keys.items()} | columns.copies
    labels = [LabelColumn(table, position) for position in keys]
    coders = {column.position: column.number_of for column in labels}
    numbers = table.read([*keys, *(positions[index] for index in chosen)], coders)
    for index, column in enumerate(labels):
        column.rows = numbers[:, index].astype(np.int64)

    by_key = {}
    for key in columns.keys:
        of_this_key = [column for column in labels if keys[column.position] == key]
        by_key[key] = one_column_for(key, of_this_key) if key in PAIR else of_this_key[0]
    features = [available[index] for index in chosen]
    names = [feature.original for feature in features]
    return _Contents(by_key, pd.DataFrame(numbers[:, len(keys) :], columns=names), features)


def _labelled(
    tables: list[TableFile], parts: list[_Contents], labels_file: File | None
) -> SourceData:
    """The tables below one another, with the subject and the activity in front."""
    subjects = subjects_in([part.labels["subject"] for part in parts])
    activities, labels = activities_in([part.labels["activity"] for part in parts], labels_file)
    windows = pd.concat([part.values for part in parts], ignore_index=True)
    windows.insert(0, "subject", subjects)
    windows.insert(1, "activity", labels)

    columns = tables[0].columns
    log_doubts(columns)
    unidentified = [tables[0].headings[position] for position in columns.unidentified]
    return SourceData(
        windows, parts[0].features, len(columns.features), activities, unidentified=unidentified
    )


def _with_its_scale(data: SourceData, table: TableFile) -> SourceData:
    """UCI's files are normalised, but a table may have been saved on any scale."""
    data = with_its_origin(data)
    if data.origin.kind == "published" or not any(feature.number for feature in data.features):
        return data
    evidence = _spreads_and_means(table, data.features)
    if evidence is None:
        evidence = data.windows
    evidence.attrs = dict(table.attrs)
    return on_published_scale(data, detect_scale(evidence))


def _spreads_and_means(table: TableFile, read_already: list[Feature]) -> pd.DataFrame | None:
    """A few wanted features may not show the scale, so more of the table's are read for that."""
    known = {p: feature for p, feature in table.columns.features.items() if feature.number}
    usual = {p: feature for p, feature in known.items() if feature.statistic in ("mean", "std")}
    if set(usual.values()) <= set(read_already):
        return None
    features = usual | {p: feature for p, feature in known.items() if feature in read_already}
    activity = LabelColumn(table, table.columns.keys["activity"])
    try:
        numbers = table.read(
            [activity.position, *features], {activity.position: activity.number_of}
        )
    except HarTidyError:  # a gap in a column that nobody asked for
        return None
    activity.rows = numbers[:, 0].astype(np.int64)
    evidence = pd.DataFrame(numbers[:, 1:], columns=[f.original for f in features.values()])
    evidence.insert(0, "activity", activity.as_text())
    return evidence
