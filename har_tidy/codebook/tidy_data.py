"""What the pipeline made, as the writer, the code book and the data package need it."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from har_tidy.catalog import KEYS, PAIR, Feature
from har_tidy.options import Options
from har_tidy.reading.source_data import SourceData


@dataclass(frozen=True)
class TidyData:
    options: Options
    source: SourceData
    windows: pd.DataFrame  # selected, converted and renamed
    averages: pd.DataFrame  # in the shape that the options ask for

    @cached_property
    def features(self) -> dict[str, Feature]:
        """The feature under each new name."""
        names = self.windows.columns[len(KEYS) :]
        return dict(zip(names, self.source.features, strict=True))

    @cached_property
    def wide_averages(self) -> pd.DataFrame:
        if self.options.shape == "wide":
            return self.averages
        wide = self.averages.pivot(index=PAIR, columns="variable", values="average")
        return wide[list(self.features)].reset_index()

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each table to write, under the name of its files without their suffix."""
        tables = {"tidy_averages": self.averages}
        if self.options.gives_windows:
            tables["tidy_windows"] = self.windows.sort_values(PAIR, kind="stable")
        return tables

    @property
    def files(self) -> dict[str, pd.DataFrame]:
        """The name of each file to write under data/, and its table."""
        return {
            f"{stem}.{suffix}": table
            for stem, table in self.tables.items()
            for suffix in self.options.formats
        }

    @property
    def units(self) -> str:
        """The units that were asked for, or "unknown" if the values are as an unknown source's."""
        is_known = self.source.scale == "normalized" or self.options.units == "physical"
        return self.options.units if is_known else "unknown"

    @property
    def has_numbered_subjects(self) -> bool:
        """A table may label its subjects with text, such as A1 and B1."""
        return self.averages["subject"].dtype.kind in "iu"

    @property
    def subject_labels(self) -> list[str]:
        return [str(subject) for subject in self.averages["subject"].unique()]

    @property
    def texts(self) -> list[str]:
        """The labels and names, which are the only text in the tables that a user controls."""
        subjects = [] if self.has_numbered_subjects else self.subject_labels
        return [*subjects, *self.source.activities.values(), *self.features]
