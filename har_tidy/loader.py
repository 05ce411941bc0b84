"""Step 2: merge the splits, labels and feature names into one table of windows."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from har_tidy.catalog.doubts import ALREADY_WARNED, unidentified_among
from har_tidy.catalog.frames import expect_a_frame, is_a_table
from har_tidy.catalog.published import SPLITS
from har_tidy.downloader import Source, locate
from har_tidy.errors import counted
from har_tidy.finding.dataset import Dataset
from har_tidy.finding.search import open_dataset
from har_tidy.options import Features, Options, PathLike
from har_tidy.reading.number_files import lengths_differ, read_subjects, read_x, read_y
from har_tidy.reading.oddities import find_oddities
from har_tidy.reading.origin import stated_origin
from har_tidy.reading.recognition import as_data_set_341, with_its_origin
from har_tidy.reading.source_data import SPLIT_TYPE, Chooser, SourceData, activity_labels
from har_tidy.reading.source_scale import with_its_scale_checked
from har_tidy.reading.table_windows import read_one_table, read_split_tables
from har_tidy.selector import choose
from har_tidy.tables.resaved import read_activities, read_features
from har_tidy.tables.table_files import FrameTable

log = logging.getLogger(__name__)


def load(
    source: PathLike | pd.DataFrame | None = None, *, features: Features = "all", split: str = "all"
) -> pd.DataFrame:
    """Read the data set as it is published: a row per window, train first and then test.

    Parameters
    ----------
    source, split
        As for `averages`.
    features : str or list of str
        As for `averages`, but all by default. Reading fewer is faster.

    Returns
    -------
    DataFrame
        10,299 x 564: ``subject``, ``activity`` (a categorical in code order), ``split``, then
        the features under their original names, normalised to [-1, 1] and unitless.

    Examples
    --------
    >>> windows = har.load(demo)
    >>> list(windows.columns[:4])
    ['subject', 'activity', 'split', 'tBodyAcc-mean()-X']
    """
    options = Options(features=features, split=split)
    windows = load_source(source_of(source, split), options).windows
    windows.attrs.pop(ALREADY_WARNED, None)
    return windows


def merge_files(dataset: Dataset, splits: Sequence[str], wanted: Chooser) -> SourceData:
    """Merge the eight files of the data set into one table, with the `wanted` features."""
    # features.txt names the columns of the X files, which have no header of their own.
    names_file = dataset.file("features.txt")
    features = read_features(names_file, dataset.file(f"{splits[0]}/X_{splits[0]}.txt"))
    positions = wanted(features, ())  # only these columns are decoded, which saves time

    # activity_labels.txt says what each code in the y files means: 1 is WALKING, and so on.
    activities = read_activities(dataset.file("activity_labels.txt"))

    parts = []
    for split in splits:  # train, then test
        x_file = dataset.file(f"{split}/X_{split}.txt")
        y_file = dataset.file(f"{split}/y_{split}.txt")
        subject_file = dataset.file(f"{split}/subject_{split}.txt")

        # These three do what pd.read_csv(file, sep=r"\s+", header=None) does, but they are
        # faster, and they point to the line and the column of anything that is wrong.
        y = read_y(y_file, activities)
        subject = read_subjects(subject_file)
        x = read_x(x_file, features, positions, names_file)

        # The files share no key. Line n of each is about the same window, so they are put side
        # by side, and that is right only if they are equally long.
        if not len(x) == len(y) == len(subject):
            raise lengths_differ({x_file: x, y_file: y, subject_file: subject})
        labels = pd.DataFrame({"subject": subject, "activity": activity_labels(y, activities)})
        labels["split"] = pd.Series(split, index=labels.index, dtype=SPLIT_TYPE)
        parts.append(pd.concat([labels, x], axis="columns"))

    # Train and test have the same columns, so one goes below the other.
    windows = pd.concat(parts, ignore_index=True)

    chosen = [features[position] for position in positions]
    unidentified = unidentified_among(features)
    return SourceData(windows, chosen, len(features), activities, unidentified=unidentified)


def read_windows(dataset: Dataset, splits: Sequence[str], wanted: Chooser) -> SourceData:
    """The windows of these splits, from whichever form the data set has."""
    if not dataset.tables:
        return merge_files(dataset, splits, wanted)
    # Someone has merged the files already, into one table or, as on Kaggle, one for each split.
    if dataset.is_one_table:
        return read_one_table(dataset.table("train"), splits, dataset.labels_file, wanted)
    tables = {split: dataset.table(split) for split in splits}
    return read_split_tables(tables, dataset.labels_file, wanted)


def source_of(
    source: PathLike | pd.DataFrame | None, split: str, *, offline: bool = False
) -> Source | pd.DataFrame:
    """A DataFrame is its own source. Anything else is located, and downloaded if need be."""
    if isinstance(source, pd.DataFrame) or is_a_table(source):
        return expect_a_frame(source)
    return locate(source, split, offline=offline)


def load_source(source: Source | pd.DataFrame, options: Options) -> SourceData:
    """Do the work of `load`, and keep a record of what was read for the code book."""
    wanted = partial(choose, options.features)
    if isinstance(source, pd.DataFrame):
        splits = SPLITS if options.split == "all" else [options.split]
        data = read_one_table(FrameTable(source), splits, None, wanted)
        log.info("Source: a DataFrame of %s", counted(len(source), "row"))
    else:
        data = _load_files(source, options.split, wanted)

    warnings = [*data.warnings, *find_oddities(data, options.units)]
    for warning in warnings:
        log.warning("%s", warning)
    data.windows.attrs = data.attrs
    return replace(data, warnings=warnings)


def _load_files(source: Source, split: str, wanted: Chooser) -> SourceData:
    with open_dataset(source.path) as dataset:
        stated = stated_origin(dataset.manifest)
        splits = dataset.splits_for(split, stated)
        data = read_windows(dataset, splits, wanted)
        data = replace(data, files=dataset.files_read_for(splits))
        title = source.title or dataset.title

    if stated is not None:
        data = replace(data, origin=stated)
    elif dataset.is_data_set_341:
        data = as_data_set_341(data)
    elif not dataset.tables:  # a table's origin and scale are settled as it is read
        data = with_its_scale_checked(with_its_origin(data))

    remark = "; SYNTHETIC data, nobody was measured" if data.origin.kind == "synthetic" else ""
    log.info("Source: %s (%s%s)", title, source.how, remark)
    return data
