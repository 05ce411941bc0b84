"""Check the columns that give a key again, such as activity codes beside the labels."""

from dataclasses import dataclass, field

from har_tidy.catalog.columns import role_of, split_named
from har_tidy.checking.grid import Grid
from har_tidy.checking.keys import Keys, Label, activities_in, subjects_in
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import Finding
from har_tidy.errors import counted
from har_tidy.support.number_text import MISSING, is_word


@dataclass
class SecondKeys:
    positions: list[int] = field(default_factory=list)
    mistakes: list[Finding] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)


def check_second_keys(grid: Grid, keys: Keys, reference: Reference) -> SecondKeys:
    result = SecondKeys()
    subjects = [subject for subject, _ in keys.pairs]
    activities = [activity for _, activity in keys.pairs]
    expected: dict[str, list[Label]] = {
        "subject": subjects,
        "activity": activities,
        "split": [reference.splits.get(subject) for subject in subjects],
    }
    for position, name in enumerate(grid.names):
        if position in keys.positions or grid.has_measurements(position):
            continue
        cells = grid.cells(position)
        splits = {cell: split_named(cell) or cell for cell in set(cells)}
        found: dict[str, list[Label]] = {
            "subject": subjects_in(cells),
            "activity": activities_in(cells, reference.activities),
            "split": [splits[cell] for cell in cells],
        }
        key = _key_given(name, cells, found, expected, reference)
        if key is None:
            continue
        result.positions.append(position)
        rows = _disagreeing_rows(cells, found[key], expected[key])
        if not rows:
            continue
        if _is_own_numbering(key, found[key], expected[key], reference):
            message = f"`{name}` goes with the {key} in every row, but has labels of its own."
            result.notes.append(Finding("unknown_label", message, (name,)))
        else:
            details = [f"{reference.describe(keys.pairs[row])} has {cells[row]}" for row in rows]
            message = (
                f"`{name}` disagrees with the other labels in {counted(len(rows), 'row')}. "
                f"For example, {details[0]}."
            )
            result.mistakes.append(Finding("mislabelled_rows", message, tuple(details)))
    return result


def _key_given(
    name: str,
    cells: list[str],
    found: dict[str, list[Label]],
    expected: dict[str, list[Label]],
    reference: Reference,
) -> str | None:
    """The key that a column gives again, going by its values and then by its heading."""
    if set(found["split"]) <= {"train", "test"} and len(set(found["split"])) > 1:
        return "split"
    for key in expected:
        if found[key] == expected[key] and name:
            # Under a feature's name, a key's values are a mistake for the column checks to find.
            return None if reference.is_claimed_by(name) else key
    if set(found["activity"]) <= set(reference.activities) and all(map(is_word, set(cells))):
        return "activity"
    return role_of(name) if role_of(name) in expected else None


def _disagreeing_rows(cells: list[str], found: list[Label], expected: list[Label]) -> list[int]:
    """R's mean of a column of words is NA. Such a gap says nothing, so it does not disagree."""
    gaps = {cell for cell in set(cells) if MISSING.fullmatch(cell)}
    return [
        row
        for row, cell in enumerate(cells)
        if found[row] != expected[row] and expected[row] is not None and cell not in gaps
    ]


def _is_own_numbering(
    key: str, found: list[Label], expected: list[Label], reference: Reference
) -> bool:
    """Whether a column stands one to one for the key, and does not contradict it."""
    mapping = set(zip(expected, found, strict=True))
    if len(mapping) != len(set(expected)):
        return False
    if key == "split":
        return not set(found) & {"train", "test"}
    if key == "subject" or not set(found) & set(reference.activities):
        return len(mapping) == len(set(found)) or key == "activity"
    # A factor numbers its levels in alphabetical order, and pandas counts from 0.
    alphabetical = sorted(reference.activities, key=reference.label)
    for order in (alphabetical, list(reference.activities)):
        for start in (0, 1):
            if mapping <= {(code, number) for number, code in enumerate(order, start)}:
                return True
    return False
