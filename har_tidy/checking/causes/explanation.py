"""Try the known slips on a table, in the order in which a script would make them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from har_tidy.checking.causes import (
    averaging,
    misnaming,
    other_values,
    relabelling,
    selection,
    single_windows,
)
from har_tidy.checking.causes.proof import Proof, can_prove_anything
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.findings import kinds_of_mistake, mistakes_in
from har_tidy.checking.report import Finding

_LABELS = {
    "missing_pairs",
    "repeated_pairs",
    "unknown_pairs",
    "swapped_activities",
    "mislabelled_rows",
}
_VALUES = {"wrong_values", "other_wrong_values"}

# Each way to look for a proof, and the kinds of mistake that make it worth trying.
_SEARCHES: list[tuple[Callable[[Comparison], Proof | None], set[str]]] = [
    (other_values.counts_of_windows, _VALUES),
    (single_windows.some_windows, _VALUES),
    (relabelling.subjects_named_as_activities, {"missing_pairs"}),
    (averaging.find_slips, _LABELS | _VALUES),
    (single_windows.every_window, {"not_averaged"}),
    (other_values.pooled_features, _VALUES),
    (other_values.spread_of_some_columns, _VALUES),
    (other_values.from_inertial_signals, _VALUES),
    (relabelling.swapped_headings, {"swapped_keys"}),
    (relabelling.find_slips, _LABELS),
    (relabelling.one_label_lost, {"missing_pairs"}),
    (misnaming.find_slips, {"misnamed"}),
    (selection.find_slips, {"missing_features"}),
]
# Whole numbers can still be counts, and their names still show which columns were kept.
_NEED_NO_DECIMALS = (other_values.counts_of_windows, selection.find_slips)


@dataclass
class Explanation:
    comparison: Comparison  # of the table with what its slips give
    causes: list[str] = field(default_factory=list)
    remedies: list[str] = field(default_factory=list)
    explained: set[str] = field(default_factory=set)  # the kinds of finding that a proof named
    left_over: list[Finding] = field(default_factory=list)  # the mistakes that no cause explains


def explain(comparison: Comparison, other_mistakes: list[Finding]) -> Explanation:
    """A table can have several slips. Each is tried on what the earlier ones leave unexplained."""
    result = Explanation(comparison)
    other_kinds = {found.kind for found in other_mistakes}
    kinds = kinds_of_mistake(comparison)
    for search, worth_trying_for in _SEARCHES:
        unexplained = (kinds | other_kinds) - result.explained
        if unexplained.isdisjoint(worth_trying_for):
            continue
        if search not in _NEED_NO_DECIMALS and not can_prove_anything(comparison.table):
            continue
        proof = search(result.comparison)
        if proof is None:
            continue
        the = "The values are right, but the" if _has_right_values(result) else "The"
        for slip in proof.slips:
            result.causes.append(slip.cause.sentence.format(the=the, **slip.blanks))
            result.remedies.append(str(slip.cause.remedy))
            the = "The"
        result.explained.update(proof.explains)
        if proof.comparison is not None:  # it may show mistakes that the slip was hiding
            result.comparison = proof.comparison
            kinds = kinds_of_mistake(proof.comparison)

    if not result.causes:
        return result
    mistakes = [*other_mistakes, *mistakes_in(result.comparison)]
    return replace(result, left_over=[m for m in mistakes if m.kind not in result.explained])


def _has_right_values(so_far: Explanation) -> bool:
    measured = so_far.comparison.measured
    return bool(measured) and not so_far.causes and all(column.is_right for column in measured)
