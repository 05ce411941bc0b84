"""Rearrange a grid until each row has a subject and an activity, if the table gives them at all."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from har_tidy.catalog.name_claims import claim_of
from har_tidy.checking.coded import Coded
from har_tidy.checking.grid import MOST_LABELS, Grid, packed
from har_tidy.checking.keys import Keys, activities_in, find_keys, find_lone_key, subjects_in
from har_tidy.checking.reference import Reference
from har_tidy.support.number_text import is_word

_JOINED_CODES = re.compile(r"(?m)^X?([1-9]\d?)[._ :-]([1-9]\d?)$")


class Layout(NamedTuple):
    grid: Grid
    changes: tuple[str, ...] = ()  # what was done to the grid as it was read, in order


def find_layout(grid: Grid, reference: Reference) -> tuple[Layout, Keys]:
    subjects, activities = reference.subjects, reference.activities
    for layout in _layouts(grid, reference):
        keys = find_keys(layout.grid, subjects, activities)
        if keys is not None:
            return layout, keys

    layout = Layout(grid)
    names_at = _column_of_feature_names(grid)
    if names_at is not None or (len(grid.names) == 1 and grid.row_count <= MOST_LABELS):
        layout = Layout(_turned(grid, names_at), ("turned",))
    return layout, find_lone_key(layout.grid, subjects, activities)


def _layouts(grid: Grid, reference: Reference) -> Iterator[Layout]:
    yield from _with_a_key_across_the_top(grid, reference)
    yield from _with_and_without_joined_codes(Layout(grid))
    if grid.row_count <= MOST_LABELS:  # the pairs may run across the top
        names_at = _column_of_feature_names(grid)
        if names_at is None and len(grid.names) > 1 and not grid.has_measurements(0):
            names_at = 0
        yield from _with_and_without_joined_codes(Layout(_turned(grid, names_at), ("turned",)))


def _with_a_key_across_the_top(grid: Grid, reference: Reference) -> Iterator[Layout]:
    """A column for each activity, or for each subject, and the features named in the rows."""
    measured = [p for p in range(len(grid.names)) if grid.has_measurements(p)]
    others = [p for p in range(len(grid.names)) if p not in measured]
    headings = [grid.names[position] for position in measured]
    if len(measured) < 2 or any(claim_of(heading).features for heading in headings):
        return
    if not _names_features(grid, others):
        return

    numbers = subjects_in(Coded.of(headings), reference.subjects).tolist()
    activities = activities_in(Coded.of(headings), reference.activities).tolist()
    if set(numbers) == set(reference.activities):  # R makes X1 to X6 of the codes
        key, change, headings = "activity", "activities as columns", list(map(str, numbers))
    elif set(numbers) <= set(reference.subjects):
        key, change = "subject", "subjects as columns"
    elif len(headings) == len(reference.activities) or set(activities) <= set(reference.activities):
        key, change = "activity", "activities as columns"
    else:
        return
    stacked = ["\n".join([grid.columns[position]] * len(measured)) for position in others]
    stacked.append("\n".join(packed([heading] * grid.row_count) for heading in headings))
    stacked.append("\n".join(grid.columns[position] for position in measured))
    names = [*(grid.names[position] for position in others), key, "value"]
    yield Layout(replace(grid, names=names, columns=stacked), (change,))


def _names_features(grid: Grid, positions: Sequence[int]) -> bool:
    """Whether the first rows of these columns, read together, are mostly names of features."""
    rows = zip(*(grid.first_cells(position, 10) for position in positions), strict=False)
    claims = [claim_of(" ".join(filter(is_word, row))) for row in rows]
    return 2 * sum(bool(claim.features) for claim in claims) > len(claims)


def _with_and_without_joined_codes(layout: Layout) -> Iterator[Layout]:
    """R's split() labels subject 12 with activity 3 as ``12.3``. That is made two columns."""
    yield layout
    grid = layout.grid
    if all(_JOINED_CODES.fullmatch(cell) for cell in grid.first_cells(0, 20)):
        halves = [_JOINED_CODES.sub(half, grid.columns[0]) for half in (r"\1", r"\2")]
        apart = replace(grid, names=["", "", *grid.names[1:]], columns=[*halves, *grid.columns[1:]])
        yield Layout(apart, (*layout.changes, "joined codes"))


def _turned(grid: Grid, names_at: int | None) -> Grid:
    """Rows become columns. They take their names from the column at `names_at`, if any."""
    if names_at is None:
        names, others = [""] * grid.row_count, range(len(grid.names))
    else:
        names, others = grid.cells(names_at), range(names_at + 1, len(grid.names))
    rows = zip(*map(grid.cells, others), strict=True)
    headings = packed(grid.names[position] for position in others)
    return replace(grid, names=["", *names], columns=[headings, *map(packed, rows)])


def _column_of_feature_names(grid: Grid) -> int | None:
    """The position of a column that names a different feature in each row."""
    if grid.row_count > 2 * MOST_LABELS:
        return None
    for position in reversed(range(min(2, len(grid.names) - 1))):
        are_distinct = 2 * len(set(grid.cells(position))) > grid.row_count
        if are_distinct and _names_features(grid, [position]):
            return position
    return None
