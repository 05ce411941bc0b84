"""Check the columns that give a key again, such as activity codes beside the labels."""

from dataclasses import dataclass, field

import numpy as np

from har_tidy.catalog import KEYS
from har_tidy.checking import remedies
from har_tidy.checking.coded import Coded
from har_tidy.checking.grid import Grid
from har_tidy.checking.keys import Keys, Label, Pair, activities_in, subjects_in
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import Finding
from har_tidy.errors import counted
from har_tidy.support.number_text import MISSING, is_word
from har_tidy.tables.columns import role_of, split_named

Mapping = list[tuple[Label, Label]]  # the label that a row should have, and the one that it has


@dataclass
class SecondKeys:
    positions: list[int] = field(default_factory=list)
    mistakes: list[Finding] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)


def check_second_keys(grid: Grid, keys: Keys, reference: Reference) -> SecondKeys:
    result = SecondKeys()
    for position, name in enumerate(grid.names):
        if position in keys.positions or not grid.may_be_labels(position):
            continue
        cells = grid.coded(position)
        rows = keys.coded_pairs.beside(cells)
        mappings = {key: _mapping(key, rows, reference) for key in KEYS}
        key = _key_given(name, cells.distinct, mappings, reference)
        if key is None:
            continue
        result.positions.append(position)
        # R's mean of a column of words is NA. Such a gap says nothing, so it does not disagree.
        disagrees = [
            expected not in (found, None) and not MISSING.fullmatch(cell)
            for (expected, found), (_, cell) in zip(mappings[key], rows.distinct, strict=True)
        ]
        if not any(disagrees):
            continue
        if _is_own_numbering(key, set(mappings[key]), reference):
            message = f"`{name}` goes with the {key} in every row, but has labels of its own."
            result.notes.append(Finding("unknown_label", message, (name,)))
            continue
        texts = rows.map(lambda row: f"{reference.describe(row[0])} has {row[1]}")
        details = [texts[row] for row in np.flatnonzero(np.array(disagrees)[rows.codes]).tolist()]
        message = (
            f"`{name}` disagrees with the other labels in {counted(len(details), 'row')}. "
            f"For example, {details[0]}."
        )
        fix = remedies.LOOK_UP if key == "activity" else remedies.BIND
        result.mistakes.append(Finding("mislabelled_rows", message, tuple(details), str(fix)))
    return result


def _mapping(key: str, rows: Coded[tuple[Pair, str]], reference: Reference) -> Mapping:
    """A column read as one of the keys, with an item for each of the distinct rows."""
    pairs = [pair for pair, _ in rows.distinct]
    cells = Coded.of(cell for _, cell in rows.distinct)
    found: Coded[Label]
    if key == "subject":
        expected, found = [subject for subject, _ in pairs], subjects_in(cells, reference.subjects)
    elif key == "activity":
        expected = [activity for _, activity in pairs]
        found = activities_in(cells, reference.activities)
    else:
        expected = [reference.splits.get(subject) for subject, _ in pairs]
        found = cells.map(lambda cell: split_named(cell) or cell)
    return list(zip(expected, found.tolist(), strict=True))


def _key_given(
    name: str, cells: list[str], mappings: dict[str, Mapping], reference: Reference
) -> str | None:
    """The key that a column gives again, going by its values and then by its heading."""
    if {found for _, found in mappings["split"]} == {"train", "test"}:
        return "split"
    for key, mapping in mappings.items():
        if name and all(expected == found for expected, found in mapping):
            # Under a feature's name, a key's values are a mistake for the column checks to find.
            return None if reference.claim_of(name).features else key
    activities = {found for _, found in mappings["activity"]}
    if activities <= set(reference.activities) and all(map(is_word, cells)):
        return "activity"
    return role_of(name) if role_of(name) in KEYS else None


def _is_own_numbering(key: str, mapping: set[tuple[Label, Label]], reference: Reference) -> bool:
    """Whether a column stands one to one for the key, and does not contradict it."""
    found = {label for _, label in mapping}
    if len(mapping) != len({expected for expected, _ in mapping}):
        return False
    if key == "split":
        return not found & {"train", "test"}
    if key == "subject" or not found & set(reference.activities):
        return len(mapping) == len(found) or key == "activity"
    # A factor numbers its levels in alphabetical order, and pandas counts from 0.
    alphabetical = sorted(reference.activities, key=reference.label)
    for order in (alphabetical, list(reference.activities)):
        for start in (0, 1):
            if mapping <= {(code, number) for number, code in enumerate(order, start)}:
                return True
    return False
