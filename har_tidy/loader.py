"""Step 2: merge the splits, labels and feature names into one table of windows."""

import logging
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from har_tidy.catalog import Feature
from har_tidy.catalog.bounds import normalize
from har_tidy.catalog.scale import detect_scale, is_never_negative
from har_tidy.downloader import Source, locate
from har_tidy.errors import HarTidyError
from har_tidy.finding.dataset import Dataset
from har_tidy.finding.search import open_dataset
from har_tidy.options import Features, Options, PathLike
from har_tidy.reading.oddities import find_oddities
from har_tidy.reading.origin import Origin, detect_origin, stated_origin
from har_tidy.reading.source_data import SourceData
from har_tidy.reading.splits import read_splits, row_labels, split_names
from har_tidy.reading.windows import Split
from har_tidy.selector import choose
from har_tidy.support.arrays import Floats

log = logging.getLogger(__name__)


def load(
    source: PathLike | None = None, *, features: Features = "all", split: str = "all"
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
    return load_source(locate(source, split), options).windows


def load_source(source: Source, options: Options) -> SourceData:
    """Do the work of `load`, and keep a record of what was read."""
    with open_dataset(source.path) as dataset:
        stated = stated_origin(dataset)
        names = split_names(dataset, options.split, stated)
        splits = read_splits(dataset, names, partial(choose, options.features))
        origin = stated or detect_origin(dataset, splits)
        _log_source(source, dataset, origin)

        features = splits[0].features
        values = np.concatenate([split.values for split in splits])
        warnings = []
        # UCI's files are always normalised, but a table may have been saved in physical units.
        if dataset.tables:
            warnings += _normalize_if_physical(values, splits, dataset)
    warnings += find_oddities(splits, values, origin)
    for warning in warnings:
        log.warning("%s", warning)

    windows = _labelled(values, splits)
    windows.attrs = {"units": "normalized", "origin": origin.kind}
    return SourceData(
        windows=windows,
        features=features,
        feature_count=splits[0].feature_count,
        activities=splits[0].activities,
        origin=origin,
        files=[dataset.name_of(name) for name in dataset.files_for(names)],
        warnings=warnings,
    )


def _labelled(values: Floats, splits: list[Split]) -> pd.DataFrame:
    """The features, with the subject, the activity and the split in front of them."""
    names = [feature.original for feature in splits[0].features]
    windows = pd.DataFrame(values, columns=names, copy=False)
    for position, (key, column) in enumerate(row_labels(splits).items()):
        windows.insert(position, key, column)
    return windows


def _log_source(source: Source, dataset: Dataset, origin: Origin) -> None:
    how = source.how
    if origin.kind == "synthetic":
        how += "; SYNTHETIC data, nobody was measured"
    log.info("Source: %s (%s)", source.title or dataset.title, how)


def _normalize_if_physical(values: Floats, splits: list[Split], dataset: Dataset) -> list[str]:
    """Put `values` on the published scale, in place, and return what to tell the user."""
    features = splits[0].features
    known = [position for position, feature in enumerate(features) if feature.number]
    if not known:
        return []
    scale = detect_scale(_labelled(values, splits)) or _scale_of_other_columns(dataset, splits)
    if scale == "physical":
        values[:, known] = normalize(values[:, known], [features[position] for position in known])
        return ["The source is in physical units, so it was first put on the published scale."]
    if scale is None:
        return [
            "The source's values do not show whether they are normalised. They were taken to be; "
            "if they are in physical units, the units given for the results are wrong."
        ]
    return []


def _scale_of_other_columns(dataset: Dataset, splits: list[Split]) -> str | None:
    """The wanted features may be too few to tell by, where the table's others are not."""

    def telling(available: Sequence[Feature]) -> list[int]:
        return [
            position for position, feature in enumerate(available) if is_never_negative(feature)
        ]

    try:
        others = read_splits(dataset, [split.name for split in splits], telling)
    except HarTidyError:  # a gap in a column that nobody asked for
        return None
    return detect_scale(_labelled(np.concatenate([split.values for split in others]), others))
