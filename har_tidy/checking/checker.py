"""Check anyone's table of averages against the data set."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from har_tidy.catalog.name_claims import claim_of
from har_tidy.checking.causes.explanation import explain
from har_tidy.checking.comparison import Comparison, compare
from har_tidy.checking.findings import mistake, mistakes_in, notes_on_activities, notes_on_columns
from har_tidy.checking.grid import Grid
from har_tidy.checking.grid_reader import read_grid
from har_tidy.checking.keys import Keys, check_second_keys
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import Finding, Report
from har_tidy.checking.table import Layout, arrange, averaged_if_windows, find_layout
from har_tidy.errors import HarTidyError
from har_tidy.options import CHOICES, PathLike


@dataclass(frozen=True)
class Examination:
    """The report on a table, and what was worked out on the way to it."""

    report: Report
    comparison: Comparison
    layout: Layout  # the positions in `keys` and in the comparison's table are in its grid
    keys: Keys


def check(table: PathLike | pd.DataFrame, source: PathLike | pd.DataFrame | None = None) -> Report:
    """Recompute the averages from the data set, and say what a table has right and wrong.

    Each column is identified by its values, and its name is then checked against that. Numbers
    must be right to the digits that they were written with. If repeating a known slip gives the
    table, the report names that slip and says how to put it right.

    Parameters
    ----------
    table : path or DataFrame
        Averages per subject and activity: wide or long, with any separator and naming style.
    source : path or DataFrame, optional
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
    return examine(grid, Reference.load(source)).report


def check_several(
    tables: Iterable[PathLike], source: PathLike | None = None
) -> Iterator[Report | HarTidyError]:
    """Check tables against one reading of the data set. An unreadable one yields its error."""
    reference = Reference.load(source)
    for table in tables:
        try:
            yield examine(read_grid(table), reference).report
        except HarTidyError as error:
            yield error


def examine(as_read: Grid, reference: Reference) -> Examination:
    layout, keys = find_layout(as_read, reference)
    grid = layout.grid
    second_keys = check_second_keys(grid, keys, reference)
    table = averaged_if_windows(arrange(grid, keys, second_keys.positions), reference)
    comparison, notes = compare(table, reference)

    mistakes = []
    if keys.names_are_swapped:
        subject, activity = (grid.names[position] for position in keys.positions)
        message = f"`{subject}` holds the subjects and `{activity}` the activities."
        mistakes.append(mistake("swapped_keys", message))
    # Our own table of windows, known by its split column, does not claim to be averaged.
    if table.shape == "windows" and "split" in grid.names and not table.repeats_averages:
        notes.append(Finding("windows", "It has a row per window; their averages were checked."))
    elif table.shape == "windows":
        message = "Pairs are repeated: it has many rows for each subject and activity."
        mistakes.append(mistake("not_averaged", message))

    explanation = explain(comparison, [*mistakes, *second_keys.mistakes])
    comparison = comparison.with_features_of(explanation.comparison)
    is_recognised = comparison.features or explanation.causes or _names_a_feature(grid)
    if not table.has_both_keys and not is_recognised:
        raise HarTidyError(
            f"{grid.title} has no pair of columns that give a subject and an activity, and names "
            "no feature. Check that it is the right file."
        )

    # The mistakes are those against the true averages. A cause may have brought more to light,
    # and it explains every kind of mistake that is gone once its slip is allowed for.
    mistakes += [*mistakes_in(comparison), *second_keys.mistakes]
    kinds = {found.kind for found in mistakes}
    mistakes += [found for found in explanation.left_over if found.kind not in kinds]
    explained = set(explanation.explained)
    if explanation.causes:
        explained |= kinds - {found.kind for found in explanation.left_over}

    notes += [*grid.notes, *second_keys.notes]
    notes += notes_on_activities(grid, keys, reference)
    notes += notes_on_columns(comparison, is_normalized=comparison.reference is reference)
    report = Report(
        features=len(set(comparison.features)),
        selection=_selection(comparison),
        shape=table.shape,
        pairs=len(set(comparison.table.pairs)) if table.has_both_keys else 0,
        mistakes=tuple(mistakes),
        notes=tuple(notes),
        causes=tuple(explanation.causes),
        columns=tuple(
            (c.name, c.feature.original if c.feature and c.is_identified else None)
            for c in comparison.columns
        ),
        remedies=tuple(explanation.remedies),
        explained=tuple(sorted(explained)),
    )
    return Examination(report, comparison, layout, keys)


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
