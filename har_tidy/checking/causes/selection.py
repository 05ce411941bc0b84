"""Slips in choosing the columns. Each must give exactly the table's set of features."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from typing import Any

from har_tidy.catalog import Feature
from har_tidy.checking.causes.known import Cause
from har_tidy.checking.causes.proof import Proof, Slip, gives_the_table
from har_tidy.checking.comparison import Column, Comparison
from har_tidy.checking.findings import quoted
from har_tidy.checking.reference import Reference
from har_tidy.errors import counted, some
from har_tidy.options import CHOICES

_FAMILIES: dict[str, Callable[[Feature], bool]] = {
    "the whole frequency domain (the names that begin with f)": lambda f: f.domain == "frequency",
    "the whole time domain (the names that begin with t)": lambda f: f.domain == "time",
    "every std() feature": lambda f: f.statistic == "std",
    "every mean() feature": lambda f: f.statistic == "mean",
    "every magnitude (the names without X, Y or Z)": lambda f: "Mag" in f.signal,
    "every feature with an axis (X, Y or Z)": lambda f: "Mag" not in f.signal,
    "every jerk signal": lambda f: "Jerk" in f.signal,
    "every gyroscope signal": lambda f: "Gyro" in f.signal,
    "every accelerometer signal": lambda f: "Acc" in f.signal,
    "every gravity signal": lambda f: "Gravity" in f.signal,
    "every body signal": lambda f: "Body" in f.signal,
    "every name with BodyBody": lambda f: "BodyBody" in f.original,
    "the X axis": lambda f: f.axis == "X",
    "the Y axis": lambda f: f.axis == "Y",
    "the Z axis": lambda f: f.axis == "Z",
}
ORDERS: dict[str, Callable[[Feature], Any]] = {
    "in the order of features.txt": lambda f: f.number or 0,
    "with the means first": lambda f: ("mean" not in f.original.lower(), f.number or 0),
    "with the standard deviations first": lambda f: ("mean" in f.original.lower(), f.number or 0),
}
SHIFTS = sorted(range(-10, 11), key=abs)[1:]
_MOST_MISTYPED = 3
_MOST_KEYS = 4  # how many columns a script may take for the subject, the activity and the like


def find_slips(comparison: Comparison) -> Proof | None:
    reference = comparison.reference
    if not comparison.features or not all(map(_is_known, comparison.measured)):
        return None
    if not all(feature.number for feature in reference.features):
        return None  # the usual patterns and families are those of the published features
    if comparison.misnamed and comparison.table.has_few_digits and not gives_the_table(comparison):
        return None  # among wrong values, a column may be another feature's only by chance
    features = comparison.features
    explains = ["missing_features", "extra_features"]
    if len(set(features)) < len(features):
        searches = [_column_repeated, _mask_as_numbers]
        repeats = Counter(features) - Counter(set(features))
        if all(column.feature in repeats for column in comparison.misnamed):
            explains.append("misnamed")
    elif len(comparison.misnamed) > 2:
        return None  # a slip in the selection leaves the names with their values
    else:
        searches = [_inverted, _families_left_out, _off_by_a_constant, _cut_short, _mistyped]
    for search in searches:
        slips = next(search(features, reference), None)
        if slips:
            return Proof(slips, explains=explains)
    return None


def usual_selections(reference: Reference) -> list[list[Feature]]:
    """What the usual patterns select, smallest first. One takes the angles but not meanFreq()."""
    selections = [reference.selection(name) for name in CHOICES["features"]]
    selections.append([f for f in reference.selection("any-mean") if f.statistic != "meanFreq"])
    return sorted(selections, key=len)


def _is_known(column: Column) -> bool:
    """Whether its values, or else its name, leave no doubt which feature it is."""
    return column.is_identified or column.claim.is_specific or len(column.claim.features) == 1


def _are_the_same(one: Iterable[Feature], other: Iterable[Feature], reference: Reference) -> bool:
    """Twins count as one feature, as their values cannot tell them apart."""
    twins, position = reference.twins, reference.position_of
    return {twins[position(f)] for f in one} == {twins[position(f)] for f in other}


def _selections(
    reference: Reference, most_families: int
) -> Iterator[tuple[list[Slip], list[Feature]]]:
    """The usual selections, whole and then with families left out, each with its slips."""
    selections = usual_selections(reference)
    members = {name: set(filter(test, reference.features)) for name, test in _FAMILIES.items()}
    for count in range(most_families + 1):
        for names in combinations(_FAMILIES, count):
            left_out = set().union(*(members[name] for name in names))
            slips = [Slip(Cause.FAMILY_LEFT_OUT, family=" and ".join(names))] if names else []
            for selection in selections:
                yield slips, [feature for feature in selection if feature not in left_out]


def _families_left_out(found: list[Feature], reference: Reference) -> Iterator[list[Slip]]:
    for slips, selection in _selections(reference, 2):
        if slips and _are_the_same(found, selection, reference):
            yield slips


def _inverted(found: list[Feature], reference: Reference) -> Iterator[list[Slip]]:
    # The three axes of a band energy share a name, so many scripts first drop two or all three.
    axes = {feature.axis for feature in found if feature.statistic == "bandsEnergy"}
    kept = {f for f in reference.features if f.statistic != "bandsEnergy" or f.axis in axes}
    for selection in usual_selections(reference):
        if _are_the_same(found, kept.difference(selection), reference):
            yield [Slip(Cause.INVERTED)]


def _off_by_a_constant(found: list[Feature], reference: Reference) -> Iterator[list[Slip]]:
    everything = reference.features
    for slips, selection in _selections(reference, 1):
        if not 3 < len(found) <= len(selection) + 2 or len(selection) == len(everything):
            continue
        positions = [reference.position_of(feature) for feature in selection]
        for shift in SHIFTS:
            # Column numbers that fall off the start of the list hit the key columns. A logical
            # mask is then too short as well, so R starts it again and it hits the last features.
            by_number = [
                everything[p + shift] for p in positions if 0 <= p + shift < len(everything)
            ]
            by_mask = [everything[p + shift] for p in positions if p + shift < len(everything)]
            if any(_are_the_same(found, shifted, reference) for shifted in (by_number, by_mask)):
                yield [_shift_slip(shift), *slips]


def _shift_slip(shift: int) -> Slip:
    columns = counted(abs(shift), "other column")
    if shift < 0:
        how = f"the positions in features.txt are used on a table with {columns} in front"
    else:
        how = f"the positions allow for {columns} in front, and the table does not have that"
    if abs(shift) == 1:
        how += ", or when one count starts at 0 and the other at 1"
    places, side = counted(abs(shift), "place"), "after" if shift > 0 else "before"
    return Slip(Cause.OFF_BY_A_CONSTANT, places=places, side=side, how=how)


def _cut_short(found: list[Feature], reference: Reference) -> Iterator[list[Slip]]:
    sizes = set()
    for selection in usual_selections(reference):
        lost = len(selection) - len(found)
        for key in ORDERS.values():
            ordered = sorted(selection, key=key)
            # The table must show the order, or a column that is simply absent could pass for this.
            if lost <= 0 or (ordered != selection and found != sorted(found, key=key)):
                continue
            if _are_the_same(found, ordered[: len(found)], reference):
                sizes.add(len(selection))
            if lost <= _MOST_KEYS and _are_the_same(found, ordered[lost:], reference):
                columns = counted(lost, "column") if lost > 1 else "column"
                yield [Slip(Cause.FIRST_COLUMNS_LOST, lost=columns)]
    if len(reference.features) in sizes and len(found) > 1:
        yield [Slip(Cause.START_OF_X_ONLY, kept=len(found))]
    elif sizes and len(found) > 1:
        # The selections begin alike, so the columns that were kept may not tell which it was.
        smallest, *larger = sorted(sizes)
        others = f" (or of {' or '.join(map(str, larger))}, which begin alike)" if larger else ""
        yield [Slip(Cause.FIRST_COLUMNS_ONLY, kept=len(found), selected=smallest, others=others)]


def _mistyped(found: list[Feature], reference: Reference) -> Iterator[list[Slip]]:
    for slips, selection in _selections(reference, 1):
        extra = sorted(set(found) - set(selection), key=reference.position_of)
        missing = sorted(set(selection) - set(found), key=reference.position_of)
        if not 0 < len(extra) == len(missing) <= min(_MOST_MISTYPED, len(found) // 10):
            continue
        if all(map(_is_a_typing_slip, extra, missing)):
            slip = Slip(Cause.WRONG_COLUMN_NUMBER, found=_listed(extra), missing=_listed(missing))
            yield [slip, *slips]


def _is_a_typing_slip(typed: Feature, meant: Feature) -> bool:
    """Whether two features' numbers are neighbours, or differ in one digit."""
    one, other = str(typed.number), str(meant.number)
    if len(one) == len(other) and sum(a != b for a, b in zip(one, other, strict=True)) == 1:
        return True
    return abs(int(one) - int(other)) <= 2


def _listed(features: list[Feature]) -> str:
    return some(f"`{feature.original}` (number {feature.number})" for feature in features)


def _column_repeated(found: list[Feature], reference: Reference) -> Iterator[list[Slip]]:
    repeats = Counter(found) - Counter(set(found))
    for slips, selection in _selections(reference, 1):
        if len(selection) == len(found) and set(found) < set(selection):
            missing = [feature.original for feature in selection if feature not in found]
            repeated = quoted(feature.original for feature in repeats)
            if set(repeats.values()) == {1}:
                yield [
                    Slip(Cause.COLUMN_REPEATED, repeated=repeated, missing=quoted(missing)),
                    *slips,
                ]


def _mask_as_numbers(found: list[Feature], reference: Reference) -> Iterator[list[Slip]]:
    sizes = [len(selection) for selection in usual_selections(reference)]
    if set(found) == {reference.features[0]} and len(found) in sizes:
        yield [Slip(Cause.MASK_AS_NUMBERS, count=len(found))]
