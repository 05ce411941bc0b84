"""Slips in choosing and naming the columns."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

from har_tidy.catalog import Feature
from har_tidy.checking.causes.repeat import Repeat
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.findings import quoted
from har_tidy.errors import counted
from har_tidy.options import CHOICES
from har_tidy.selector import is_in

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
    "every name with BodyBody": lambda f: "BodyBody" in f.original,
    "the X axis": lambda f: f.axis == "X",
    "the Y axis": lambda f: f.axis == "Y",
    "the Z axis": lambda f: f.axis == "Z",
}
_ORDERS: dict[str, Callable[[Feature], Any]] = {
    "in the order of features.txt": lambda f: f.number or 0,
    "in alphabetical order": lambda f: f.original.lower(),
    "with the means first": lambda f: (not _says_mean(f), f.number or 0),
    "with the standard deviations first": lambda f: (_says_mean(f), f.number or 0),
}
_FARTHEST_SHIFT = 10
_MOST = 0.8  # the share of the misnamed columns that one shift must account for


def never_selected(comparison: Comparison) -> Repeat | None:
    count = len(comparison.misnamed)
    from_the_start = comparison.reference.features[: len(comparison.features)]
    if count >= 3 and _are_the_same(comparison.features, from_the_start, comparison):
        return _misnaming(comparison)
    return None


def in_text_order(comparison: Comparison) -> Repeat | None:
    return _misnaming(comparison) if _is_sorted(comparison, lambda f: str(f.number)) else None


def shifted_in_the_list(comparison: Comparison) -> Repeat | None:
    shifts: Counter[int] = Counter()
    for column in comparison.misnamed:
        for claimed in column.claim.features:
            if column.feature and column.feature.number and claimed.number:
                shifts[column.feature.number - claimed.number] += 1
    return _common_shift(shifts, comparison, "before", "after")


def shifted_in_the_table(comparison: Comparison) -> Repeat | None:
    shifts: Counter[int] = Counter()
    for column in comparison.misnamed:
        for other in comparison.columns:
            if other.is_identified and other.feature in column.claim.features:
                shifts[other.position - column.position] += 1
    return _common_shift(shifts, comparison, "left", "right")


def names_in_another_order(comparison: Comparison) -> Repeat | None:
    claimed = {feature for claim in comparison.claims for feature in claim.features}
    if len(comparison.misnamed) < 3 or not set(comparison.features) <= claimed:
        return None
    for order, key in _ORDERS.items():
        if _is_sorted(comparison, key):
            return _misnaming(comparison, order=order)
    return None


def inverted(comparison: Comparison) -> Repeat | None:
    features = comparison.features
    has_most = 2 * len(features) > len(comparison.reference.features)
    if has_most and not any(is_in(feature, "mean-std") for feature in features):
        return Repeat()
    return None


def off_by_a_constant(comparison: Comparison) -> Repeat | None:
    everything = comparison.reference.features
    for selection in _selections(comparison):
        positions = [comparison.reference.position_of(feature) for feature in selection]
        for shift in sorted(range(-_FARTHEST_SHIFT, _FARTHEST_SHIFT + 1), key=abs)[1:]:
            # The places that fall off an end of the list hit the subject or the activity.
            shifted = [everything[p + shift] for p in positions if 0 <= p + shift < len(everything)]
            if len(shifted) > 3 and _are_the_same(_in_list_order(comparison), shifted, comparison):
                side = "after" if shift > 0 else "before"
                return Repeat({"places": counted(abs(shift), "place"), "side": side})
    return None


def column_repeated(comparison: Comparison) -> Repeat | None:
    held = [column.feature for column in comparison.columns if column.feature and column.is_right]
    repeats = Counter(held) - Counter(set(held))
    missing = comparison.missing_features
    if not missing or repeats.total() != len(missing) or 2 * len(missing) > len(comparison.columns):
        return None
    blanks: dict[str, object] = {
        "repeated": quoted(feature.original for feature in repeats),
        "missing": quoted(feature.original for feature in missing),
    }
    other_names_are_wrong = any(column.feature not in repeats for column in comparison.misnamed)
    return Repeat(blanks, ["misnamed"] if other_names_are_wrong else [])


def family_left_out(comparison: Comparison) -> Repeat | None:
    copies = set(comparison.left_out_copies)
    missing = set(comparison.missing_features) - copies
    required = set(comparison.reference.selection("mean-std")) - copies
    if missing == required or not all(feature.number for feature in required):
        return None
    for count in (1, 2):
        for names in combinations(_FAMILIES, count):
            members = {f for f in required if any(_FAMILIES[name](f) for name in names)}
            if members == missing:
                is_right = _has_right_values(comparison)
                lead = "The values are right, but the" if is_right else "The"
                return Repeat({"lead": lead, "family": " and ".join(names)})
    return None


def first_columns_only(comparison: Comparison) -> Repeat | None:
    found = _in_list_order(comparison)
    for selection in _selections(comparison):
        for key in _ORDERS.values():
            first = sorted(selection, key=key)[: len(found)]
            first.sort(key=comparison.reference.position_of)
            if 1 < len(found) < len(selection) and _are_the_same(found, first, comparison):
                return Repeat({"kept": len(found), "selected": len(selection)})
    return None


def _says_mean(feature: Feature) -> bool:
    return "mean" in feature.original.lower()


def _selections(comparison: Comparison) -> list[list[Feature]]:
    """What the usual patterns select, smallest first. One takes the angles but not meanFreq()."""
    selections = [comparison.reference.selection(name) for name in CHOICES["features"]]
    any_mean = comparison.reference.selection("any-mean")
    selections.append([feature for feature in any_mean if feature.statistic != "meanFreq"])
    return sorted(selections, key=len)


def _in_list_order(comparison: Comparison) -> list[Feature]:
    return sorted(comparison.features, key=comparison.reference.position_of)


def _are_the_same(found: Sequence[Feature], due: Sequence[Feature], comparison: Comparison) -> bool:
    are_twins = comparison.reference.are_twins
    return len(found) == len(due) and all(map(are_twins, found, due))


def _is_sorted(comparison: Comparison, key: Callable[[Feature], Any]) -> bool:
    """Whether several names are wrong, while the values are in this order."""
    features = comparison.features
    if len(comparison.misnamed) < 3:
        return False
    return _are_the_same(features, sorted(features, key=key), comparison)


def _common_shift(
    shifts: Counter[int], comparison: Comparison, backwards: str, forwards: str
) -> Repeat | None:
    misnamed = len(comparison.misnamed)
    if misnamed < 3 or not shifts:
        return None
    shift, count = shifts.most_common(1)[0]
    if count < _MOST * misnamed:
        return None
    side = forwards if shift > 0 else backwards
    return _misnaming(comparison, places=counted(abs(shift), "place"), side=side)


def _misnaming(comparison: Comparison, **blanks: object) -> Repeat:
    """Wrong names account for a missing feature only if one of them names it."""
    claimed = {feature for claim in comparison.claims for feature in claim.features}
    is_all_named = set(comparison.missing_features) <= claimed
    return Repeat(blanks, [] if is_all_named else ["missing_features"])


def _has_right_values(comparison: Comparison) -> bool:
    is_right = all(column.is_right for column in comparison.measured if column.feature)
    return is_right and comparison.reference.is_true and bool(comparison.measured)
