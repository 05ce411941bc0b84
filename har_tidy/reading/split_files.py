"""Read the three files that UCI's layout has for each split: X, y and subject."""

from collections.abc import Collection, Mapping, Sequence

import pandas as pd

from har_tidy.catalog import Feature
from har_tidy.catalog.feature_names import candidates
from har_tidy.errors import HarTidyError, some
from har_tidy.parsing.dialect import sniff
from har_tidy.parsing.files import File
from har_tidy.parsing.number_file import NumberFile, wrong_length


def read_x(
    file: File, features: Sequence[Feature], positions: Sequence[int], names_file: File
) -> pd.DataFrame:
    """The features at `positions`, under their names. The other columns are not decoded."""
    x = NumberFile(file, len(features), positions, because=f", one for each name in {names_file}")
    _expect_header_to_agree(x, features)
    names = [features[position].original for position in positions]
    return pd.DataFrame(x.values, columns=names, copy=False)


def read_y(file: File, activities: Collection[int]) -> "pd.Series[int]":
    """Each window's activity code."""
    y = NumberFile(file, 1)
    codes = pd.Series(y.integers("a whole activity code")[:, 0])
    expect_known_activities(y, activities)
    return codes


def read_subjects(file: File) -> "pd.Series[int]":
    """Each window's subject."""
    return pd.Series(NumberFile(file, 1).integers("a whole subject number")[:, 0])


def expect_known_activities(
    numbers: NumberFile, activities: Collection[int], column: int = 0
) -> None:
    codes = pd.Series(numbers.values[:, column])
    unknown = ~codes.isin(list(activities))
    if unknown.any():
        row = int(unknown.argmax())
        raise HarTidyError(
            f"{numbers.where(row, column)}: activity code {codes[row]:.0f} has no label. Expected "
            f"one of {some(activities, 12)}: correct it, or add it to activity_labels.txt."
        )


def lengths_differ(contents: Mapping[File, "pd.DataFrame | pd.Series[int]"]) -> HarTidyError:
    """The error for the first file that is shorter than another."""
    lengths = {file: len(rows) for file, rows in contents.items()}
    longest = max(lengths, key=lambda file: lengths[file])
    short = next(file for file in lengths if lengths[file] < lengths[longest])
    width = 1 if isinstance(contents[short], pd.Series) else None
    above = sniff(short, width=width).above
    return wrong_length(short, lengths[short], above, longest, lengths[longest])


def _expect_header_to_agree(x: NumberFile, features: Sequence[Feature]) -> None:
    """A header that names the columns otherwise than features.txt means that they were moved."""
    if x.dialect is None:
        return
    for header in x.dialect.headers:
        if len(header) < len(features):
            continue
        names = header[-len(features) :]
        for column, (name, feature) in enumerate(zip(names, features, strict=True), start=1):
            named = candidates(name)
            if feature.number and named and feature not in named:
                raise HarTidyError(
                    f"{x.file}, header, column {column}: expected {feature.original!r} as in "
                    f"features.txt, found {name!r}. Put the columns back in their order."
                )
