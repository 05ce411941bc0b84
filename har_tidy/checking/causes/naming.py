"""Slips in naming the columns.

Each slip is repeated on the list of features, and must give the feature under every name. Features
are known here by their positions in features.txt, from 0.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import permutations

from har_tidy.catalog import Feature
from har_tidy.checking import remedies
from har_tidy.checking.causes import Proof, Slip
from har_tidy.checking.causes.selection import (
    ORDERS,
    SHIFTS,
    in_order,
    places,
    slips_in_the_selection,
    usual_selections,
)
from har_tidy.checking.comparison import Column, Comparison
from har_tidy.checking.reference import Reference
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


def slips_in_the_names(comparison: Comparison) -> Proof | None:
    if len(comparison.misnamed) < _FEWEST_MISNAMED:
        return None
    explains = ["misnamed", "unclear_names"]
    sentence = _word_replaced(comparison)
    if sentence:
        return Proof([Slip(sentence, remedies.NAMES)], explains=explains)

    reference, as_meant = comparison.reference, _as_meant(comparison)
    names = list(map(reference.position_of, as_meant.features))
    columns = [comparison.columns[column.position] for column in as_meant.columns]
    sentence, features = "", names
    for how, named in _wrong_namings(names, reference):
        if _have(columns, named, reference):
            sentence, features = how, named
            break
    if not sentence:
        sentence = _shifted_in_the_table(comparison, as_meant)
    if not sentence:
        return None

    # Wrong names account for a missing feature only if one of them names it.
    slips = [Slip(sentence, remedies.NAME)]
    explains += ["ids_as_feature", "extra_features"]
    # The first names have no column if each name stands over an earlier feature.
    without_a_column = reference.features[: max(0, names[0] - features[0])]
    if as_meant.missing_features in ([], without_a_column):
        return Proof(slips, explains=[*explains, "missing_features"])
    # With more features than names, the other names stand over the keys and are not missing.
    lacks_columns = comparison.missing_features and len(comparison.features) <= len(names)
    proof = slips_in_the_selection(as_meant) if lacks_columns else None
    if proof:
        return Proof([*slips, *proof.slips], explains=[*explains, *proof.explains])
    return Proof(slips, explains=explains)


def _as_meant(comparison: Comparison) -> Comparison:
    """The columns that name a feature, each as if it had that feature's values."""
    reference, columns = comparison.reference, []
    taken: set[Feature] = set()
    for column in comparison.columns:
        features = [reference.features[i] for i in reference.claimed(column.claim)]
        if features:
            # A name that fits several features gets the first that no earlier name has got.
            feature = min(features, key=lambda f: (f in taken, not is_in(f, "mean-std")))
            taken.add(feature)
            columns.append(replace(column, feature=feature, is_identified=True))
    return replace(comparison, columns=columns)


def _have(columns: list[Column], features: list[int], reference: Reference) -> bool:
    """Whether each column has that feature's values. Beyond the ends of the list stand the keys."""
    if len(columns) != len(features):
        return False
    for column, position in zip(columns, features, strict=True):
        found = None
        if column.feature and column.is_identified:
            found = reference.twin_of(column.feature)
        expected = reference.twins[position] if 0 <= position < len(reference.features) else None
        if found != expected:
            return False
    return True


def _wrong_namings(names: list[int], reference: Reference) -> Iterator[tuple[str, list[int]]]:
    """Each slip's sentence, and the features that it puts under the names of these features."""
    orders, from_the_start = list(_orders(names, reference)), list(range(len(names)))
    its_orders = [words for words, order in orders if order == names]
    if its_orders:
        its_order = its_orders[0]
        sentence = (
            "The values are sorted by feature number as text (V1, V121, V122, ...), and the names "
            "are not."
        )
        yield sentence, sorted(names, key=lambda position: str(position + 1))
        for words, order in orders:
            if words != its_order:
                yield (
                    f"The values stand {words}, but the names were put on them {its_order}.",
                    order,
                )
        if sum(is_in(reference.features[p], "any-mean") for p in names) >= 0.9 * len(names):
            sentence = (
                "The header is wrong: it names a selection, but the columns were never selected "
                "and still follow features.txt from its start."
            )
            yield sentence, from_the_start
    if names == from_the_start:
        sentence = (
            "The header is wrong: the columns were selected, but the names still follow "
            "features.txt from its start."
        )
        for selection in usual_selections(reference):
            for _, order in _orders(selection, reference):
                yield sentence, order
    for shift in SHIFTS:
        sentence = (
            f"The columns are shifted: each holds the feature {places(shift)} the one that it "
            "names in features.txt."
        )
        yield sentence, [position + shift for position in names]
    published = [feature.published_name for feature in reference.features]
    without_repeats = list(dict.fromkeys(published))
    sentence = (
        "The repeated names were taken out of the list in features.txt, so each later name stands "
        "over an earlier feature."
    )
    yield sentence, [without_repeats.index(published[position]) for position in names]
    for alphabet in _ALPHABETS:
        sentence = (
            "Each name's rank in the alphabet was used as a column number, as happens in R when "
            "the names that select the columns are a factor."
        )
        ranks = _ranks(alphabet, reference)
        yield sentence, [ranks[position] for position in names]


def _orders(features: list[int], reference: Reference) -> Iterator[tuple[str, list[int]]]:
    for words in ORDERS:
        yield words, in_order(words, features, reference)
    for alphabet in _ALPHABETS:
        ranks = _ranks(alphabet, reference)
        yield "in alphabetical order", sorted(features, key=lambda position: ranks[position])


def _ranks(alphabet: Callable[[str], str], reference: Reference) -> list[int]:
    """Features that share a published name share a rank, as they share a factor's level."""
    names = [feature.published_name for feature in reference.features]
    levels = sorted(set(names), key=lambda name: (alphabet(name), name))
    return list(map(levels.index, names))


def _punctuation_first(name: str) -> str:
    """A key that sorts - , ( and ) in that order, and before any letter."""
    return name.lower().translate(str.maketrans("-,()", "\1\2\3\4"))


def _shifted_in_the_table(comparison: Comparison, as_meant: Comparison) -> str:
    """From the first wrong name to the last, each column has what a name beside it says."""
    reference = comparison.reference
    positions = (column.position for column in as_meant.columns)
    names = dict(zip(positions, map(reference.position_of, as_meant.features), strict=True))
    first, last = comparison.misnamed[0], comparison.misnamed[-1]
    run = comparison.columns[first.position : last.position + 1]
    for shift in SHIFTS:
        # At one end of the run, as many columns as the shift have no name of their own to go by.
        columns = run[shift:] if shift > 0 else run[:shift]
        features = [names[c.position - shift] for c in columns if c.position - shift in names]
        is_long_enough = len(columns) >= max(_FEWEST_MISNAMED, 2 * abs(shift))
        if is_long_enough and _have(columns, features, reference):
            is_everywhere = len(run) + abs(shift) >= len(names)
            where = "" if is_everywhere else f" from `{first.name}` to `{last.name}`"
            places = f"{counted(abs(shift), 'place')} to the {'right' if shift > 0 else 'left'}"
            return f"The columns are shifted{where}: the values lie {places} of their names."
    return ""


def _word_replaced(comparison: Comparison) -> str:
    """One word stands for another in every name, or the two have changed places."""
    columns = [c for c in comparison.columns if c.claim.features]
    if not all(column.is_identified for column in columns):
        return ""
    for words in _RIVAL_WORDS:
        for old, new in permutations(words, 2):
            for changes in ({old: new}, {old: new, new: old}):
                if all(_is_named_with(changes, column) for column in columns):
                    reverse = ", and the reverse" if len(changes) > 1 else ""
                    names = f"Wherever a feature has {old}, its name says {new}{reverse}"
                    return f"{names}, as a wrong replacement gives."
    return ""


def _is_named_with(changes: dict[str, str], column: Column) -> bool:
    assert column.feature
    changed = [changes.get(word, word) for word in _words_of(column.feature)]
    if changed != _words_of(column.feature) and not column.is_misnamed:
        return False  # the name has neither word, and so it fits both
    return any(_words_of(feature) == changed for feature in column.claim.features)


def _words_of(feature: Feature) -> list[str]:
    signal = re.findall("[A-Z][a-z]+", feature.signal)
    return [feature.domain, *signal, feature.statistic, feature.axis]
