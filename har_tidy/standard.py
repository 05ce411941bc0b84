"""The standard table that the steps work on, and the door by which any table becomes one.

A standard table is what `load` gives. It has the columns subject, activity and perhaps split, and
a column of numbers for each feature, under its original name. Each step begins with
`through_the_door` and ends with the door's way back, so the lines between need only plain pandas.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import pandas as pd

from har_tidy.catalog import CATALOG, KEYS, PAIR, Feature, published
from har_tidy.errors import HarTidyError, counted, some

# Under this key of a table's attrs, the loader lists the columns that it has warned of, so that
# a run does not warn of them thrice.
ALREADY_WARNED = "unidentified columns were named"
KEPT_BY_NAME = "Such a column is kept only if its name says mean or std, or if it is asked for."
COPIES_ON_WRITE = int(pd.__version__.split(".")[0]) >= 3

_MANY_COLUMNS = 90
_MOST_NAMES = 100


@dataclass
class Door:
    """A table under standard headings, and the way back to its own.

    This class serves the tables that har_tidy made, which leave no doubt about any column.
    tables/door.py extends it for all the others.
    """

    table: pd.DataFrame
    features: dict[str, Feature]  # by standard heading
    headings: dict[str, Hashable]  # the table's own heading for each standard one

    @cached_property
    def keys(self) -> list[str]:
        """Those of subject, activity and split that the table has, in its order."""
        return [name for name in self.headings if name in KEYS]

    @property
    def measurements(self) -> list[str]:
        """The features and what looks like one, without the user's own columns, such as an age."""
        return list(self.features)

    def check_keys(self) -> None:
        """Refuse a table whose columns for a key disagree, and warn of a key that is uncertain."""

    def warn_of_unidentified(self, consequence: str) -> None:
        """Name the columns that look like features, but are not known to be any of the 561."""

    def numbers(self, names: list[str], purpose: str) -> pd.DataFrame:
        """These features alone. Text among them is refused, as it cannot serve the `purpose`."""
        return self.table[names]

    def with_labels(self, keys: list[str], names: list[str]) -> pd.DataFrame:
        """These keys and these features, with a value in every cell."""
        return self.without_gaps(self.table[keys + names])

    def for_averaging(self) -> pd.DataFrame:
        """The subject, the activity and all that can be averaged."""
        return self.with_labels(PAIR, list(self.features))

    def without_gaps(self, table: pd.DataFrame) -> pd.DataFrame:
        """pandas would skip a missing value, and return averages that only look right."""
        gaps = table.columns[table.isna().any()]
        if len(gaps):
            raise HarTidyError(
                f"Cannot average with missing values in {some(self.headings[g] for g in gaps)}. "
                "Fill them in, or drop those rows. If a whole column is empty, drop the column."
            )
        return table

    def way_back(self, result: pd.DataFrame) -> pd.DataFrame:
        """Some or all columns of the table, as the user had them."""
        return headed(result, self.headings)

    def way_back_renamed(self, renamed: pd.DataFrame) -> pd.DataFrame:
        """The whole table as the user had it, but under the headings that it has now."""
        return headed(renamed, {})

    def way_back_for_averages(self, averages: pd.DataFrame, windows: pd.DataFrame) -> pd.DataFrame:
        """The averages of these windows, which have the pairs as their index, as a plain table."""
        # The copy gathers the columns in one block, without which pandas warns at each new one.
        return headed(averages.copy().reset_index(), self.headings)


def through_the_door(table: pd.DataFrame) -> Door:
    """Recognise a table's columns. Only a table that is not standard needs tables/ for that."""
    if _is_standard(expect_a_frame(table)):
        names = table.columns.tolist()
        features = {name: known_names()[name] for name in names if name not in KEYS}
        standard = {name: feature.original for name, feature in features.items()}
        return Door(
            headed(table, standard, is_final=False),
            {feature.original: feature for feature in features.values()},
            {standard.get(name, name): name for name in names},
        )
    from har_tidy.tables.door import OtherTable
    from har_tidy.tables.long_shape import LongTable

    door = OtherTable(table)
    return LongTable(door) if door.is_long else door


def _is_standard(table: pd.DataFrame) -> bool:
    """Descriptive names count too, so that `rename` leaves a standard table standard."""
    names = table.columns.tolist()
    features = [known_names().get(name) for name in names if name not in KEYS]
    if None in features or len(set(features)) < len(features) or not table.columns.is_unique:
        return False
    if "subject" not in names or "activity" not in names or table.index.names != [None]:
        return False
    types = table.dtypes
    return (
        types["subject"] == "int64"
        and isinstance(types["activity"], pd.CategoricalDtype)
        and published.are_in_code_order(table["activity"].cat.categories)
        and all(dtype == "float64" for name, dtype in types.items() if name not in KEYS)
    )


@cache
def known_names() -> dict[Hashable, Feature]:
    """Each feature under its original name and under its descriptive one."""
    from har_tidy.renamer import descriptive_name  # only here, as that step imports this module

    names: dict[Hashable, Feature] = {feature.original: feature for feature in CATALOG}
    return names | {descriptive_name(feature): feature for feature in CATALOG}


def headed(
    table: pd.DataFrame, headings: Mapping[str, Hashable], *, is_final: bool = True
) -> pd.DataFrame:
    """The table under other headings. If it `is_final`, a user may change it without harm.

    From version 3, pandas puts off the real copying until either table is changed. A wide table
    is copied at once all the same: if its columns lie scattered, pandas warns at each new one.
    """
    needs_a_copy = not COPIES_ON_WRITE or table.shape[1] > _MANY_COLUMNS
    result = table.copy(deep=is_final and needs_a_copy)
    names = [headings.get(name, name) for name in table.columns.tolist()]
    result.columns = pd.Index(names, name=table.columns.name)
    return result


def unidentified_warning(names: Sequence[object], consequence: str) -> str:
    return (
        f"Could not identify {counted(len(names), 'column')} as one of the 561 features. "
        f"{consequence} Give each feature the name that it has in features.txt, which "
        f'har.variables(features="all") lists: {some(map(repr, names), most=_MOST_NAMES)}.'
    )


def is_a_table(data: object) -> bool:
    """Whether an argument that may also be a path is a table, of pandas or of another library."""
    return isinstance(data, pd.DataFrame | pd.Series) or hasattr(data, "to_pandas")


def expect_a_frame(table: object) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    advice = "Start from har.load(), or from pd.read_csv() for a file of your own."
    if isinstance(table, pd.Series):
        advice = "Call its to_frame() first."
    elif hasattr(table, "to_pandas"):
        advice = "Call its to_pandas() first."
    raise HarTidyError(f"Expected a pandas DataFrame, found {type(table).__name__}. {advice}")
