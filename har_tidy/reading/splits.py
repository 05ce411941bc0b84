"""Read the splits that were asked for. Half a data set is never taken silently for the whole."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from har_tidy.catalog.frames import code_order
from har_tidy.catalog.published import SPLITS
from har_tidy.errors import HarTidyError, some
from har_tidy.finding.dataset import Dataset
from har_tidy.reading.origin import Origin
from har_tidy.reading.table_windows import read_tables
from har_tidy.reading.uci_layout import read_uci
from har_tidy.reading.windows import Chooser, Split


def split_names(dataset: Dataset, split: str, origin: Origin | None) -> Sequence[str]:
    """The splits that `split` stands for, if the data set has their files."""
    names: Sequence[str] = [split]
    if split == "all":
        names = origin.splits if origin else SPLITS
    for name in names:
        if name not in dataset.splits:
            raise HarTidyError(
                f"{dataset.root} has no {some(dataset.missing_from(name))}. Unzip the whole data "
                f"set again, or {_use_alone(dataset.splits[0])}"
            )
    return names


def read_splits(dataset: Dataset, names: Sequence[str], choose: Chooser) -> list[Split]:
    if not dataset.tables:
        return read_uci(dataset, names, choose)
    found = {split.name: split for split in read_tables(dataset, names, choose)}
    for name in names:
        if name not in found:
            raise HarTidyError(
                f"{dataset.title} has no windows of the {name} split, so it is only half of the "
                f"data set. Use a whole copy, or {_use_alone(next(iter(found)))}"
            )
    return [found[name] for name in names]


def row_labels(splits: list[Split]) -> pd.DataFrame:
    """The subject, activity and split of each window."""
    activities = splits[0].activities
    codes = np.concatenate([split.codes for split in splits])
    activity_positions = np.searchsorted(list(activities), codes)
    labels = pd.Index(activities.values())
    # `aggregate` takes alphabetical categories for an accident, unless they are marked as ordered.
    ordered = labels.is_monotonic_increasing and not code_order(labels).is_monotonic_increasing
    split_positions = np.repeat(
        [SPLITS.index(split.name) for split in splits], [len(split.codes) for split in splits]
    )
    return pd.DataFrame(
        {
            "subject": np.concatenate([split.subjects for split in splits]),
            "activity": pd.Categorical.from_codes(activity_positions, labels, ordered),
            "split": pd.Categorical.from_codes(split_positions, pd.Index(SPLITS)),
        }
    )


def _use_alone(split: str) -> str:
    return f"pass --split {split} (split={split!r}) to use that split alone."
