"""Check anyone's table of averages against the data set."""

from collections.abc import Iterable, Iterator

import pandas as pd

from har_tidy.catalog.name_claims import claim_of
from har_tidy.checking.causes.explanation import explain
from har_tidy.checking.comparison import Comparison, compare
from har_tidy.checking.findings import mistakes_in, notes_on
from har_tidy.checking.grid import Grid, read_grid
from har_tidy.checking.keys import Keys, find_keys, find_lone_key
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import Finding, Report
from har_tidy.checking.rows import averaged_if_windows
from har_tidy.checking.second_keys import check_second_keys
from har_tidy.checking.table import arrange
from har_tidy.errors import HarTidyError
from har_tidy.options import CHOICES, PathLike

_MOST_FEATURE_ROWS = 2000  # a table with more rows than this does not have one for each feature


def check(table: PathLike | pd.DataFrame, source: PathLike | None = None) -> Report:
    """Recompute the averages from the data set, and say what a table has right and wrong.

    Each column is identified by its values, and its name is then checked against that. Numbers
    must be right to the digits that they were written with. If repeating a known slip gives the
    table, the report names that slip and says how to put it right.

    Parameters
    ----------
    table : path or DataFrame
        Averages per subject and activity: wide or long, with any separator and naming style.
    source : path, optional
        As for `averages`.

    Returns
    -------
    Report
        Truthy when the table is right; print it to read the findings.

    Examples
    --------
    >>> table = har.averages(demo)
    >>> har.check(table.round(4), demo)
    RIGHT: 66 features (mean-std), 180 subject-activity pairs, wide.
    >>> bool(har.check(table.head(179), demo))
    False
    """
    grid = read_grid(table)  # first, so that a wrong path does not wait for a download
    return _check_grid(grid, Reference.load(source))


def check_several(
    tables: Iterable[PathLike], source: PathLike | None = None
) -> Iterator[Report | HarTidyError]:
    """Check tables against one reading of the data set. An unreadable one yields its error."""
    reference = Reference.load(source)
    for table in tables:
        try:
            yield _check_grid(read_grid(table), reference)
        except HarTidyError as error:
            yield error


def _check_grid(grid: Grid, reference: Reference) -> Report:
    grid, keys = _with_keys(grid, reference)
    second_keys = check_second_keys(grid, keys, reference)
    table = averaged_if_windows(arrange(grid, keys, second_keys.positions), reference)
    comparison, notes = compare(table, reference)

    mistakes = []
    if keys.names_are_swapped:
        subject, activity = (grid.names[position] for position in keys.positions)
        message = f"`{subject}` holds the subjects and `{activity}` the activities."
        mistakes.append(Finding("swapped_keys", message))
    # Our own table of windows, known by its split column, does not claim to be averaged.
    if table.shape == "windows" and "split" in grid.names:
        notes.append(Finding("windows", "It has a row per window; their averages were checked."))
    elif table.shape == "windows":
        message = "Pairs are repeated: it has a row per window, and was never averaged."
        mistakes.append(Finding("not_averaged", message))

    explanation = explain(comparison, {found.kind for found in mistakes})
    comparison = comparison.with_features_of(explanation.comparison)
    if not table.has_both_keys and not comparison.features and not _names_a_feature(grid):
        raise HarTidyError(
            f"{grid.title} has no pair of columns that give a subject and an activity, and names "
            "no feature. Check that it is the right file."
        )
    return Report(
        features=len(set(comparison.features)),
        selection=_selection(comparison),
        shape=table.shape,
        pairs=len(set(comparison.table.pairs)) if table.has_both_keys else 0,
        mistakes=(*mistakes, *mistakes_in(comparison), *second_keys.mistakes),
        notes=(*notes, *second_keys.notes, *notes_on(comparison)),
        causes=tuple(explanation.causes),
        columns=tuple(
            (c.name, c.feature.original if c.feature and c.is_identified else None)
            for c in comparison.columns
        ),
        remedies=tuple(explanation.remedies),
        explained=tuple(sorted(explanation.explained)),
    )


def _with_keys(grid: Grid, reference: Reference) -> tuple[Grid, Keys]:
    """The grid, turned if its features run down the side, and its keys."""
    subjects, activities = reference.subjects, reference.activities
    for way in _ways_to_read(grid):
        keys = find_keys(way, subjects, activities)
        if keys is not None:
            return way, keys
    names_at = _column_of_feature_names(grid)
    if names_at is not None or (len(grid.names) == 1 and grid.row_count <= _MOST_FEATURE_ROWS):
        grid = grid.transposed(names_at)
    return grid, find_lone_key(grid, subjects, activities)


def _ways_to_read(grid: Grid) -> Iterator[Grid]:
    yield grid
    yield grid.with_joined_codes_apart()
    if grid.row_count <= _MOST_FEATURE_ROWS:  # the pairs may run across the top
        names_at = _column_of_feature_names(grid)
        if names_at is None and len(grid.names) > 1 and not grid.has_measurements(0):
            names_at = 0
        turned = grid.transposed(names_at)
        yield turned
        yield turned.with_joined_codes_apart()


def _column_of_feature_names(grid: Grid) -> int | None:
    """The place of a column that gives each row a feature of its own, with values to its right."""
    for position in reversed(range(min(2, len(grid.names) - 1))):
        first_names = grid.first_cells(position, 10)
        features = [name for name in first_names if claim_of(name).features]
        are_distinct = 2 * len(set(grid.cells(position))) > grid.row_count
        if 2 * len(features) > len(first_names) and are_distinct:
            return position
    return None


def _names_a_feature(grid: Grid) -> bool:
    words = list(grid.names)
    for position in range(min(4, len(grid.names))):
        words += grid.first_cells(position, 3)
    return any(claim_of(word).features for word in words)


def _selection(comparison: Comparison) -> str | None:
    for name in CHOICES["features"]:
        if set(comparison.features) == set(comparison.reference.selection(name)):
            return name
    return None
