"""Turn or stack someone's table until each of its rows has a subject and an activity."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from har_tidy.checking.grid import MOST_LABELS, Coded, Grid
from har_tidy.checking.keys import Keys, activities_in, find_keys, find_lone_key, subjects_in
from har_tidy.checking.reference import Reference
from har_tidy.support.number_text import is_word
from har_tidy.tables.cells import packed
from har_tidy.tables.name_claims import claim_of


@dataclass(frozen=True)
class Layout:
    """A rearranged grid, and what was done to it."""

    grid: Grid
    is_turned: bool = False  # its columns were the table's rows
    # Columns of values may have been stacked, as pandas' melt does. The grid then has the other
    # columns, a column for each thing that the headings gave, and a column of the values.
    stacked_positions: tuple[int, ...] = ()  # in the table
    from_headings: tuple[str, ...] = ()  # "feature" or not, and then "subject" or "activity"


def find_layout(grid: Grid, reference: Reference) -> tuple[Layout, Keys]:
    """Rearrange a grid until each row has a subject and an activity, if it gives them at all."""
    for layout in _layouts(grid, reference):
        keys = find_keys(layout.grid, reference)
        if keys is not None:
            return layout, keys

    layout = next(_with_a_key_in_the_names(grid, reference), Layout(grid))
    names_at = _column_of_feature_names(grid)
    if names_at is not None or (len(grid.names) == 1 and grid.row_count <= MOST_LABELS):
        layout = Layout(_turned(grid, names_at), is_turned=True)
    return layout, find_lone_key(layout.grid, reference)


def _layouts(grid: Grid, reference: Reference) -> Iterator[Layout]:
    yield from _with_a_key_across_the_top(grid, reference)
    yield from _with_a_key_in_the_names(grid, reference)
    yield Layout(grid)
    if grid.row_count <= MOST_LABELS:  # the pairs may run across the top
        names_at = _column_of_feature_names(grid)
        if names_at is None and len(grid.names) > 1 and not grid.has_measurements(0):
            names_at = 0
        yield Layout(_turned(grid, names_at), is_turned=True)


def _with_a_key_across_the_top(grid: Grid, reference: Reference) -> Iterator[Layout]:
    """A column for each activity, or for each subject, and the features named in the rows."""
    measured = [p for p in range(len(grid.names)) if grid.has_measurements(p)]
    others = [p for p in range(len(grid.names)) if p not in measured]
    headings = [grid.names[position] for position in measured]
    if len(headings) < 2 or any(claim_of(heading).features for heading in headings):
        return
    if not _names_features(grid, others):
        return

    numbers = subjects_in(Coded.of(headings), reference.subjects).tolist()
    activities = activities_in(Coded.of(headings), reference.activities).tolist()
    if set(numbers) == set(reference.activities):  # R makes X1 to X6 of the codes
        yield _stacked(grid, measured, activity=list(map(str, numbers)))
    elif set(numbers) <= set(reference.subjects):
        yield _stacked(grid, measured, subject=headings)
    elif len(headings) == len(reference.activities) or set(activities) <= set(reference.activities):
        yield _stacked(grid, measured, activity=headings)


def _with_a_key_in_the_names(grid: Grid, reference: Reference) -> Iterator[Layout]:
    """Headings such as ``tBodyAcc-mean()-X_WALKING``, which pivoting several columns gives."""
    longest_first = sorted(reference.activities.values(), key=len, reverse=True)
    names = "|".join(re.escape(name).replace("_", "[_. ]?") for name in longest_first)
    for label in (names, "[0-9]+"):
        at_either_end = re.compile(f"(?i)^({label})[_.: -]|[_.: -]({label})$")
        matches = [at_either_end.search(heading) for heading in grid.names]
        positions = [position for position, match in enumerate(matches) if match]
        labels = [match[1] or match[2] for match in matches if match]
        if 2 * len(positions) <= len(grid.names) or len(set(labels)) < 2:
            continue
        features = [at_either_end.sub("", grid.names[p], count=1) for p in positions]
        if not claim_of(features[0]).features:  # a heading such as 1.WALKING is a whole pair
            continue
        if label == names or set(labels) == set(map(str, reference.activities)):
            yield _stacked(grid, positions, feature=features, activity=labels)
        elif set(labels) == set(map(str, reference.subjects)):
            yield _stacked(grid, positions, feature=features, subject=labels)


def _stacked(grid: Grid, positions: list[int], **from_headings: list[str]) -> Layout:
    """Each further argument is a new column, with its label for each of the stacked ones."""
    others = sorted(set(range(len(grid.names))) - set(positions))
    columns = ["\n".join([grid.columns[position]] * len(positions)) for position in others]
    for labels in from_headings.values():
        columns.append("\n".join(packed([label] * grid.row_count) for label in labels))
    columns.append("\n".join(grid.columns[position] for position in positions))
    names = [*(grid.names[position] for position in others), *from_headings, "value"]
    return Layout(
        replace(grid, names=names, columns=columns),
        stacked_positions=tuple(positions),
        from_headings=tuple(from_headings),
    )


def _names_features(grid: Grid, positions: Sequence[int]) -> bool:
    """Whether the first rows of these columns, read together, are mostly names of features."""
    rows = zip(*(grid.first_cells(position, 10) for position in positions), strict=False)
    claims = [claim_of(" ".join(filter(is_word, row))) for row in rows]
    return 2 * sum(bool(claim.features) for claim in claims) > len(claims)


def _turned(grid: Grid, names_at: int | None) -> Grid:
    """Rows become columns. They take their names from the column at `names_at`, if any."""
    if names_at is None:
        names, others = [""] * grid.row_count, range(len(grid.names))
    else:
        names, others = grid.cells(names_at), range(names_at + 1, len(grid.names))
    rows = zip(*map(grid.cells, others), strict=True)
    headings = packed([grid.names[position] for position in others])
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
