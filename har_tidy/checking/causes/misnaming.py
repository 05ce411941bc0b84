"""Slips that put names over the values of other features. Each must give every column's name."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from har_tidy.catalog import Feature
from har_tidy.checking.causes import selection
from har_tidy.checking.causes.known import Cause
from har_tidy.checking.causes.proof import Proof, Slip
from har_tidy.checking.comparison import Column, Comparison
from har_tidy.errors import counted
from har_tidy.selector import is_in

_FEWEST_MISNAMED = 3  # two swapped names fit too many slips
# R sorts text by the rules of its system and language. These are the four that it commonly has.
_ALPHABETS: list[Callable[[str], str]] = [
    lambda name: name,
    lambda name: _punctuation_first(name),
    lambda name: _punctuation_first(name.replace("-", "")),
    lambda name: re.sub(r"\W", "", name.lower()),
]
_RIVAL_WORDS = [
    ("time", "frequency"),
    ("Body", "Gravity"),
    ("Acc", "Gyro"),
    ("mean", "std"),
    ("X", "Y", "Z"),
]

Named = list[tuple[Column, Feature]]  # the columns that name a feature, and that feature


def find_slips(comparison: Comparison) -> Proof | None:
    if len(comparison.misnamed) < _FEWEST_MISNAMED:
        return None
    if slip := _word_replaced(comparison):
        return Proof([slip], explains=["misnamed", "unclear_names"])
    named = _named(comparison)
    for search in (_reordered, _never_selected, _shifted_in_the_list, _by_factor_codes, _shifted):
        slip = next(search(named, comparison), None)
        if slip is not None:
            return _with_slips_in_the_selection(slip, named, comparison)
    return None


def _word_replaced(comparison: Comparison) -> Slip | None:
    """One word stands for another in every name, or the two have changed places."""
    columns = [c for c in comparison.columns if c.claim.features]
    if not all(column.is_identified for column in columns):
        return None
    for words in _RIVAL_WORDS:
        for old, new in permutations(words, 2):
            for changes in ({old: new}, {old: new, new: old}):
                if all(_is_named_with(changes, column) for column in columns):
                    reverse = ", and the reverse" if len(changes) > 1 else ""
                    return Slip(Cause.WORD_REPLACED, old=old, new=new, reverse=reverse)
    return None


def _is_named_with(changes: dict[str, str], column: Column) -> bool:
    assert column.feature
    changed = [changes.get(word, word) for word in _words_of(column.feature)]
    if changed != _words_of(column.feature) and not column.is_misnamed:
        return False  # the name has neither word, and so it fits both
    return any(_words_of(feature) == changed for feature in column.claim.features)


def _words_of(feature: Feature) -> list[str]:
    signal = re.findall("[A-Z][a-z]+", feature.signal)
    return [feature.domain, *signal, feature.statistic, feature.axis]


def _with_slips_in_the_selection(slip: Slip, named: Named, comparison: Comparison) -> Proof:
    """Wrong names account for a missing feature only if one of them names it."""
    explains = ["misnamed", "ids_as_feature", "unclear_names", "extra_features"]
    meant = [replace(column, feature=feature, is_identified=True) for column, feature in named]
    as_meant = replace(comparison, columns=meant)
    if as_meant.missing_features in ([], _shifted_out_of_the_list(slip, comparison)):
        return Proof([slip], explains=[*explains, "missing_features"])
    # With more features than names, the other names stand over the keys and are not missing.
    lacks_columns = comparison.missing_features and len(comparison.features) <= len(named)
    proof = selection.find_slips(as_meant) if lacks_columns else None
    if proof is None:
        return Proof([slip], explains=explains)
    return Proof([slip, *proof.slips], explains=[*explains, *proof.explains])


def _shifted_out_of_the_list(slip: Slip, comparison: Comparison) -> list[Feature]:
    """The first names have no column if each name stands over an earlier feature."""
    shift = slip.blanks.get("shift")
    return comparison.reference.features[:-shift] if isinstance(shift, int) and shift < 0 else []


def _named(comparison: Comparison) -> Named:
    """A name that fits several features is given the first that no earlier name was given."""
    reference, named = comparison.reference, []
    taken: set[Feature] = set()
    for column in comparison.columns:
        features = [reference.features[i] for i in reference.claimed(column.claim)]
        if features:
            feature = min(features, key=lambda f: (f in taken, not is_in(f, "mean-std")))
            taken.add(feature)
            named.append((column, feature))
    return named


def _has(column: Column, feature: Feature, comparison: Comparison) -> bool:
    """Whether a column has this feature's values."""
    if column.feature is None or not column.is_identified:
        return False
    return comparison.reference.are_twins(column.feature, feature)


def _have(named: Named, features: Sequence[Feature], comparison: Comparison) -> bool:
    pairs = zip(named, features, strict=False)
    return len(named) == len(features) and all(_has(c, f, comparison) for (c, _), f in pairs)


def _orders(features: list[Feature]) -> Iterator[tuple[str, list[Feature]]]:
    for words, key in selection.ORDERS.items():
        yield words, sorted(features, key=key)
    for alphabet in _ALPHABETS:
        ranks = _ranks(features, alphabet)
        yield "in alphabetical order", sorted(features, key=ranks.__getitem__)


def _order_of(features: list[Feature]) -> str | None:
    return next((words for words, order in _orders(features) if order == features), None)


def _reordered(named: Named, comparison: Comparison) -> Iterator[Slip]:
    features = [feature for _, feature in named]
    order_of_names = _order_of(features)
    if order_of_names is None:
        return
    if _have(named, sorted(features, key=lambda f: str(f.number)), comparison):
        yield Slip(Cause.VALUES_IN_TEXT_ORDER)
    for words, order in _orders(features):
        if _have(named, order, comparison) and words != order_of_names:
            yield Slip(Cause.NAMES_IN_ANOTHER_ORDER, values=words, names=order_of_names)


def _never_selected(named: Named, comparison: Comparison) -> Iterator[Slip]:
    features = [feature for _, feature in named]
    from_the_start = comparison.reference.features[: len(named)]
    is_a_selection = sum(is_in(f, "any-mean") for f in features) >= 0.9 * len(features)
    if is_a_selection and _order_of(features) and _have(named, from_the_start, comparison):
        yield Slip(Cause.COLUMNS_NEVER_SELECTED)
    if features == from_the_start:
        for usual in selection.usual_selections(comparison.reference):
            if any(_have(named, order, comparison) for _, order in _orders(usual)):
                yield Slip(Cause.NAMES_NEVER_SELECTED)


def _shifted_in_the_list(named: Named, comparison: Comparison) -> Iterator[Slip]:
    reference = comparison.reference

    def fits(column: Column, position: int) -> bool:
        if 0 <= position < len(reference.features):
            return _has(column, reference.features[position], comparison)
        return not column.is_identified  # beyond the ends stand the subject and the activity

    for shift in selection.SHIFTS:
        if all(fits(column, reference.position_of(f) + shift) for column, f in named):
            places, side = counted(abs(shift), "place"), "after" if shift > 0 else "before"
            yield Slip(Cause.SHIFTED_IN_THE_LIST, places=places, side=side, shift=shift)


def _by_factor_codes(named: Named, comparison: Comparison) -> Iterator[Slip]:
    everything = comparison.reference.features
    for alphabet in _ALPHABETS:
        ranks = _ranks(everything, alphabet)
        if _have(named, [everything[ranks[feature]] for _, feature in named], comparison):
            yield Slip(Cause.SELECTED_BY_FACTOR_CODES)


def _shifted(named: Named, comparison: Comparison) -> Iterator[Slip]:
    """From the first wrong name to the last, each column has what a name beside it says."""
    names = {column.position: feature for column, feature in named}
    first, last = comparison.misnamed[0], comparison.misnamed[-1]
    run = comparison.columns[first.position : last.position + 1]
    for shift in selection.SHIFTS:
        # At one end of the run, as many columns as the shift have no name of their own to go by.
        with_names = run[shift:] if shift > 0 else run[:shift]
        fit = [
            column.position - shift in names
            and _has(column, names[column.position - shift], comparison)
            for column in with_names
        ]
        if len(fit) >= max(_FEWEST_MISNAMED, 2 * abs(shift)) and all(fit):
            is_everywhere = len(run) + abs(shift) >= len(named)
            where = "" if is_everywhere else f" from `{first.name}` to `{last.name}`"
            places, side = counted(abs(shift), "place"), "right" if shift > 0 else "left"
            yield Slip(Cause.SHIFTED_IN_THE_TABLE, where=where, places=places, side=side)


def _ranks(features: list[Feature], alphabet: Callable[[str], str]) -> dict[Feature, int]:
    """Features that share a published name share a rank, as they share a factor's level."""
    names = sorted({feature.published_name for feature in features}, key=lambda n: (alphabet(n), n))
    ranks = {name: rank for rank, name in enumerate(names)}
    return {feature: ranks[feature.published_name] for feature in features}


def _punctuation_first(name: str) -> str:
    """A key that sorts - , ( and ) in that order, and before any letter."""
    return name.lower().translate(str.maketrans("-,()", "\1\2\3\4"))
