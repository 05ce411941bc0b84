"""For `describe`: the features of someone's table, as far as its values and names settle them."""

from typing import NamedTuple

import numpy as np

from har_tidy.catalog import Feature, glossary
from har_tidy.checking.checker import Examination
from har_tidy.checking.described_layout import DescribedLayout
from har_tidy.codebook.template import paragraphs, passage
from har_tidy.codebook.variables import Variable, feature_tables, name_as_written, range_of
from har_tidy.errors import some
from har_tidy.support import markdown
from har_tidy.support.arrays import Floats
from har_tidy.support.markdown import code, wrapped
from har_tidy.tables.name_claims import Claim, features_contained_in

_MOST_LISTED = 6


class _Averages(NamedTuple):
    """One column of a wide table, or one variable of a long table."""

    name: str
    position: int | None  # in the grid; None in a long table
    values: Floats
    fitting: list[Feature]  # all the features that have these values
    possible: list[Feature]  # those of them that the name allows

    @property
    def is_identified(self) -> bool:
        """Whether it is one quantity, though the data set may have that under several names."""
        return _are_one_quantity(self.possible)


class DescribedFeatures:
    """`check` is content if a column fits some feature. A code book must not name that feature
    if the column could as well be another, so every feature is tried here."""

    def __init__(self, examination: Examination, layout: DescribedLayout) -> None:
        comparison = examination.comparison
        table, reference = comparison.table, comparison.reference
        truth = reference.averages[reference.positions_of(table.pairs)]
        self._layout = layout
        self._notes = {note.kind for note in examination.report.notes}
        self._averages: list[_Averages] = []
        self._other_names: list[str] = []  # in a long table, the variables that are not features
        self.largest_difference = 0.0

        for column in comparison.columns:
            position = layout.position_of_values(column.position)
            name = column.name if position is None else examination.layout.grid.names[position]
            if column.feature is None:
                if position is None:
                    self._other_names.append(name)
                continue
            values = table.values[:, column.position]
            differences = abs(values[:, None] - truth)
            fits = np.asarray((differences <= table.tolerances[:, [column.position]]).all(axis=0))
            found = reference.position_of(column.feature)
            fitting = [reference.features[index] for index in np.flatnonzero(fits)]
            possible = _allowed_by_name(fitting, name, column.claim)
            self._averages.append(_Averages(name, position, values, fitting, possible))
            self.largest_difference = max(self.largest_difference, differences[:, found].max())

        self._identified = [one for one in self._averages if one.is_identified]
        self.variables = [
            Variable(one.name, one.possible[0], one.values, tuple(one.possible[1:]))
            for one in self._identified
        ]
        self.units = "physical" if "physical_units" in self._notes else reference.source.scale

    @property
    def are_all_identified(self) -> bool:
        return len(self._identified) == len(self._averages)

    def section(self) -> str:
        parts = [passage("describe: claimed units")] if "claimed_units" in self._notes else []
        parts.append(feature_tables(self.variables, self.units, self._numbers(self._identified)))
        unidentified = [one for one in self._averages if not one.is_identified]
        if unidentified:
            parts += ["### Features that are not identified", self._unidentified(unidentified)]
        named = [one for one in self._identified if len(one.fitting) > 1]
        if named:
            parts += ["### Values that fit several features", self._several_fit(named)]
        if self._other_names:
            names = ", ".join(map(name_as_written, self._other_names))
            parts += ["### Other variables", wrapped(passage("describe: others", names=names))]
        return paragraphs(*parts)

    def _numbers(self, listed: list[_Averages]) -> dict[str, list[str]]:
        """Where each stands in a wide table, if some names are blank or the same."""
        names = [one.name for one in self._averages]
        positions = [one.position for one in listed if one.position is not None]
        if not positions or (all(names) and len(set(names)) == len(names)):
            return {}
        numbers = [str(self._layout.number_of(position)) for position in positions]
        return {f"{self._layout.line.capitalize()}:": numbers}

    def _unidentified(self, listed: list[_Averages]) -> str:
        columns = {
            "Name": [name_as_written(one.name) for one in listed],
            "It may be any of": [_originals(one.possible) for one in listed],
            "Unit": [self._unit(one.possible) for one in listed],
            "Range": [range_of(one.values) for one in listed],
        }
        return paragraphs(passage("describe: not identified"), self._table(columns, listed))

    def _several_fit(self, listed: list[_Averages]) -> str:
        columns = {
            "Name": [name_as_written(one.name) for one in listed],
            "Its values fit": [_originals(one.fitting) for one in listed],
        }
        return paragraphs(passage("describe: several fit"), self._table(columns, listed))

    def _table(self, columns: dict[str, list[str]], listed: list[_Averages]) -> str:
        columns = columns | self._numbers(listed)
        return markdown.table(list(columns), zip(*columns.values(), strict=True))

    def _unit(self, features: list[Feature]) -> str:
        units = {glossary.unit(feature, self.units) for feature in features}
        return units.pop() if len(units) == 1 else "unknown"


def _allowed_by_name(fitting: list[Feature], name: str, claim: Claim) -> list[Feature]:
    possible = [feature for feature in fitting if feature in claim.features] or fitting
    if len(possible) == 1 or not _are_one_quantity(possible):
        return possible
    # Any of some copies is a true answer, so a name that is only partly understood may choose.
    return [feature for feature in possible if feature in features_contained_in(name)] or possible


def _are_one_quantity(features: list[Feature]) -> bool:
    return len(set(map(glossary.quantity_of, features))) == 1


def _originals(features: list[Feature]) -> str:
    return some((code(feature.original) for feature in features), _MOST_LISTED)
