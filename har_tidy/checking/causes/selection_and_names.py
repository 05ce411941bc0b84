"""Slips in choosing the columns and in naming them.

Each slip is repeated on the list of features. One in the choosing must give exactly the table's
set of features, and one in the naming must give the feature under every name. Features are known
here by their positions in features.txt, from 0.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import combinations, permutations, product
from typing import Any

from har_tidy.catalog import Feature
from har_tidy.checking import remedies
from har_tidy.checking.causes import Proof, Slip, gives_the_table
from har_tidy.checking.comparison import Column, Comparison
from har_tidy.checking.findings import quoted
from har_tidy.checking.reference import Reference
from har_tidy.errors import counted, some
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
    "every body signal": lambda f: "Body" in f.signal,
    "every name with BodyBody": lambda f: "BodyBody" in f.original,
    "the X axis": lambda f: f.axis == "X",
    "the Y axis": lambda f: f.axis == "Y",
    "the Z axis": lambda f: f.axis == "Z",
}
_ORDERS: dict[str, Callable[[Feature], Any]] = {
    "in the order of features.txt": lambda f: f.number or 0,
    "with the means first": lambda f: ("mean" not in f.original.lower(), f.number or 0),
    "with the standard deviations first": lambda f: ("mean" in f.original.lower(), f.number or 0),
}
_SHIFTS = sorted(range(-10, 11), key=abs)[1:]
_MOST_MISTYPED = 3
_MOST_KEYS = 4  # how many columns a script may take for the subject, the activity and the like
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

Selection = tuple[list[Slip], list[int]]  # some slips, and the features that they keep


def slips_in_the_selection(comparison: Comparison) -> Proof | None:
    reference = comparison.reference
    if not comparison.features or not all(map(_is_known, comparison.measured)):
        return None
    if not all(feature.number for feature in reference.features):
        return None  # the usual patterns and families are those of the published features
    if comparison.misnamed and comparison.table.has_few_digits and not gives_the_table(comparison):
        return None  # among wrong values, a column may be another feature's only by chance
    found = list(map(reference.position_of, comparison.features))
    repeats = Counter(comparison.features) - Counter(set(comparison.features))
    if len(comparison.misnamed) > 2 and not repeats:
        return None  # a slip in the selection leaves the names with their values
    explains = ["missing_features", "extra_features"]
    if repeats and all(column.feature in repeats for column in comparison.misnamed):
        explains.append("misnamed")

    wanted = {reference.twins[position] for position in found}
    for slips, kept in _wrong_selections(found, reference):
        if {reference.twins[position] for position in kept} == wanted:
            return Proof(slips, explains=explains)
    return None


def _is_known(column: Column) -> bool:
    """Whether its values, or else its name, leave no doubt which feature it is."""
    return column.is_identified or column.claim.is_specific or len(column.claim.features) == 1


def _wrong_selections(found: list[int], reference: Reference) -> Iterator[Selection]:
    if len(set(found)) < len(found):
        if len(found) in map(len, _usual_selections(reference)):
            sentence = (
                f"The first feature stands in all {len(found)} columns, as happens when a mask of "
                "TRUE and FALSE is taken for the column numbers 1 and 0."
            )
            yield [Slip(sentence, remedies.SELECT)], [0]
    else:
        yield from _inverted(found, reference)
        yield from _without_families(reference, counts=(1, 2))
        yield from _off_by_a_constant(found, reference)
        yield from _cut_short(found, reference)
    yield from _mistyped(found, reference)


def _usual_selections(reference: Reference) -> list[list[int]]:
    """What the usual patterns select, smallest first. One takes the angles but not meanFreq()."""
    selections = [reference.selection(name) for name in CHOICES["features"]]
    selections.append([f for f in reference.selection("any-mean") if f.statistic != "meanFreq"])
    return [list(map(reference.position_of, features)) for features in sorted(selections, key=len)]


def _without_families(reference: Reference, counts: Iterable[int]) -> Iterator[Selection]:
    """The usual selections, with so many families left out."""
    selections, features = _usual_selections(reference), list(enumerate(reference.features))
    members = {name: {p for p, f in features if test(f)} for name, test in _FAMILIES.items()}
    for count in counts:
        for names in combinations(_FAMILIES, count):
            left_out = set().union(*(members[name] for name in names))
            sentence = f"The selection leaves out {' and '.join(names)}."
            slips = [Slip(sentence, remedies.SELECT, keeps_values=True)] if names else []
            for selection in selections:
                yield slips, [position for position in selection if position not in left_out]


def _inverted(found: list[int], reference: Reference) -> Iterator[Selection]:
    sentence = "The selection is inverted: the mean and std features were dropped instead of kept."
    # The three axes of a band energy share a name, so many scripts first drop two or all three.
    bands = {p: f.axis for p, f in enumerate(reference.features) if f.statistic == "bandsEnergy"}
    axes = {None, *map(bands.get, found)}
    kept = {position for position in range(len(reference.features)) if bands.get(position) in axes}
    for selection in _usual_selections(reference):
        yield [Slip(sentence, remedies.SELECT)], list(kept.difference(selection))


def _off_by_a_constant(found: list[int], reference: Reference) -> Iterator[Selection]:
    total = len(reference.features)
    for (slips, selection), shift in product(_without_families(reference, (0, 1)), _SHIFTS):
        if not 3 < len(found) <= len(selection) + 2 or len(selection) == total:
            continue
        columns = counted(abs(shift), "other column")
        how = f"the positions allow for {columns} in front, and the table does not have that"
        if shift < 0:
            how = f"the positions in features.txt are used on a table with {columns} in front"
        if abs(shift) == 1:
            how += ", or when one count starts at 0 and the other at 1"
        sentence = (
            f"The selection is off by {counted(abs(shift), 'place')}: it has the features "
            f"{_places(shift)} the right ones. This happens when {how}."
        )
        slips = [Slip(sentence, remedies.SELECT), *slips]
        # Column numbers that fall off the start of the list hit the key columns. A logical mask is
        # then too short as well, so R starts it again and it hits the last features.
        shifted = [position + shift for position in selection if position + shift < total]
        yield slips, [position for position in shifted if position >= 0]
        yield slips, [position % total for position in shifted]


def _places(shift: int) -> str:
    return f"{counted(abs(shift), 'place')} {'after' if shift > 0 else 'before'}"


def _cut_short(found: list[int], reference: Reference) -> Iterator[Selection]:
    # The columns may have been lost in the renaming or in the averaging just as well.
    remedy = replace(remedies.LOST_COLUMNS, doubts=(2, 4, 5))
    twins, sizes = reference.twins, set()
    for selection, words in product(_usual_selections(reference), _ORDERS):
        ordered, lost = _in_order(words, selection, reference), len(selection) - len(found)
        # The table must show the order, or a column that is simply absent could pass for this.
        if lost <= 0 or (ordered != selection and found != _in_order(words, found, reference)):
            continue
        if {twins[position] for position in ordered[:-lost]} == {twins[p] for p in found}:
            sizes.add(len(selection))
        if lost <= _MOST_KEYS:
            columns = counted(lost, "column") if lost > 1 else "column"
            yield [Slip(f"The selection lacks its first {columns}.", remedy)], ordered[lost:]
    if len(reference.features) in sizes and len(found) > 1:
        sentence = (
            f"Only the first {len(found)} columns of X were kept, but more mean() and std() "
            "features stand further on."
        )
        yield [Slip(sentence, remedies.SELECT)], found
    elif sizes and len(found) > 1:
        # The selections begin alike, so the columns that were kept may not tell which it was.
        smallest, *larger = sorted(sizes)
        others = f" (or of {' or '.join(map(str, larger))}, which begin alike)" if larger else ""
        sentence = f"Only the first {len(found)} of {smallest} columns were kept{others}."
        yield [Slip(sentence, remedy)], found


def _mistyped(found: list[int], reference: Reference) -> Iterator[Selection]:
    """A few column numbers are wrong: they are near the right ones, or repeat others."""
    features = reference.features

    def listed(positions: list[int]) -> str:
        return some(f"`{features[p].original}` (number {features[p].number})" for p in positions)

    for slips, selection in _without_families(reference, (0, 1)):
        if len(selection) != len(found):
            continue
        extra = sorted((Counter(found) - Counter(selection)).elements())
        missing = sorted(set(selection) - set(found))
        is_a_few = 0 < len(extra) <= min(_MOST_MISTYPED, len(found) // 10)
        if extra and len(set(extra).intersection(selection)) == len(extra):
            twice, absent = (quoted(features[p].original for p in ps) for ps in (extra, missing))
            sentence = f"The selection has {twice} twice, where it should have {absent}."
        elif is_a_few and all(map(_is_a_typing_slip, extra, missing)):
            sentence = (
                f"The selection has {listed(extra)} in place of {listed(missing)}, as a mistyped "
                "column number gives."
            )
        else:
            continue
        yield [Slip(sentence, remedies.SELECT), *slips], found


def _is_a_typing_slip(typed: int, meant: int) -> bool:
    """Whether two features' numbers are neighbours, or differ in one digit."""
    one, other = str(typed + 1), str(meant + 1)
    if len(one) == len(other) and sum(a != b for a, b in zip(one, other, strict=True)) == 1:
        return True
    return abs(typed - meant) <= 2


def slips_in_the_names(comparison: Comparison) -> Proof | None:
    if len(comparison.misnamed) < _FEWEST_MISNAMED:
        return None
    explains = ["misnamed", "unclear_names"]
    if sentence := _word_replaced(comparison):
        return Proof([Slip(sentence, remedies.NAMES)], explains=explains)

    reference, as_meant = comparison.reference, _as_meant(comparison)
    names = list(map(reference.position_of, as_meant.features))
    columns = [comparison.columns[column.position] for column in as_meant.columns]
    namings = _wrong_namings(names, reference)
    fitting = (naming for naming in namings if _have(columns, naming[1], reference))
    sentence, features = next(fitting, None) or (_shifted_in_the_table(comparison, as_meant), names)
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
    if lacks_columns and (proof := slips_in_the_selection(as_meant)):
        return Proof([*slips, *proof.slips], explains=[*explains, *proof.explains])
    return Proof(slips, explains=explains)


def _as_meant(comparison: Comparison) -> Comparison:
    """The columns that name a feature, each as if it had that feature's values."""
    reference, columns = comparison.reference, []
    taken: set[Feature] = set()
    for column in comparison.columns:
        if features := [reference.features[i] for i in reference.claimed(column.claim)]:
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
        found = column.feature if column.is_identified else None
        expected = reference.twins[position] if 0 <= position < len(reference.features) else None
        if expected != (found and reference.twin_of(found)):
            return False
    return True


def _wrong_namings(names: list[int], reference: Reference) -> Iterator[tuple[str, list[int]]]:
    """Each slip's sentence, and the features that it puts under the names of these features."""
    orders, from_the_start = list(_orders(names, reference)), list(range(len(names)))
    if its_order := next((words for words, order in orders if order == names), None):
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
    for selection in _usual_selections(reference) if names == from_the_start else ():
        sentence = (
            "The header is wrong: the columns were selected, but the names still follow "
            "features.txt from its start."
        )
        yield from ((sentence, order) for _, order in _orders(selection, reference))
    for shift in _SHIFTS:
        sentence = (
            f"The columns are shifted: each holds the feature {_places(shift)} the one that it "
            "names in features.txt."
        )
        yield sentence, [position + shift for position in names]
    for alphabet in _ALPHABETS:
        sentence = (
            "Each name's rank in the alphabet was used as a column number, as happens in R when "
            "the names that select the columns are a factor."
        )
        ranks = _ranks(alphabet, reference)
        yield sentence, [ranks[position] for position in names]


def _orders(features: list[int], reference: Reference) -> Iterator[tuple[str, list[int]]]:
    for words in _ORDERS:
        yield words, _in_order(words, features, reference)
    for alphabet in _ALPHABETS:
        yield "in alphabetical order", sorted(features, key=_ranks(alphabet, reference).__getitem__)


def _in_order(words: str, features: list[int], reference: Reference) -> list[int]:
    return sorted(features, key=lambda position: _ORDERS[words](reference.features[position]))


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
    for shift in _SHIFTS:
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
