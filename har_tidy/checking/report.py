"""The verdict on a table."""

import re
from dataclasses import asdict, dataclass
from itertools import groupby, zip_longest
from typing import Any

from har_tidy.errors import counted

_LINES_PER_KIND = 3


@dataclass(frozen=True)
class Finding:
    kind: str
    message: str
    details: tuple[str, ...] = ()  # every case, where the message gives only the first
    fix: str = ""  # empty in a note that calls for nothing, and in the pickles of 1.0 and 1.1


@dataclass(frozen=True, repr=False)
class Report:
    """What `check` found. It is truthy when the table is right, and prints as a few lines.

    Attributes
    ----------
    features : int
        How many of the data set's features the table has.
    selection : str or None
        The value of ``features=`` that gives just those, if one does.
    shape : {"wide", "long", "windows"}
    pairs : int
        How many subject-activity pairs it has.
    mistakes, notes : tuple
        Findings, each with a ``kind``, a ``message``, ``details`` and a ``fix``. Notes do not make
        the table wrong.
    causes : tuple of str
        The slips that give this table when they are made on the data set.
    columns : tuple of (str, str or None)
        Each numeric column's name, and the original name of the feature whose values it has.
    remedies : tuple of str
        For each cause, how to put it right in R and in pandas.
    explained : tuple of str
        The kinds of finding that follow from the causes. Printing sums them up in one line.
    """

    features: int
    selection: str | None
    shape: str
    pairs: int
    mistakes: tuple[Finding, ...]
    notes: tuple[Finding, ...] = ()
    causes: tuple[str, ...] = ()
    columns: tuple[tuple[str, str | None], ...] = ()
    remedies: tuple[str, ...] = ()
    explained: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return not self.mistakes

    def to_dict(self) -> dict[str, Any]:
        """The verdict and every finding, as ``har-tidy check --json`` prints them."""
        record = {"right": bool(self), **asdict(self)}
        record["columns"] = [{"name": name, "feature": feature} for name, feature in self.columns]
        del record["remedies"], record["explained"]
        for finding in (*record["mistakes"], *record["notes"]):
            del finding["fix"]
        return record

    def summary(self) -> str:
        """One line: the verdict, the causes, and the first mistake that they do not explain."""
        if self:
            return self._verdict()
        others = [found.message for found in self._unexplained(self.mistakes)]
        if self.causes and not self.remedies:  # 1.0 did not record what a cause explains
            others = []
        return " ".join(["WRONG:", *self.causes, *others[:1]])

    def __repr__(self) -> str:
        lines = [self._verdict()]
        for cause, remedy in zip_longest(self.causes, self.remedies):
            lines.append(f"Cause: {cause}")
            if remedy:  # reports that an earlier release pickled have none
                lines.append(f"Fix: {remedy}")
        consequences = [found for found in self.mistakes if found.kind in self.explained]
        if consequences:
            lines.append(f"As a result, {_summed_up(consequences)}.")
        mistakes = self._unexplained(self.mistakes)
        lines += _listed("Mistake", mistakes)
        if any(found.fix for found in mistakes):  # an earlier release's report has no fixes
            which = "this mistake" if len(mistakes) == 1 else "these mistakes"
            lines.append(
                f"The cause of {which} is unknown: no slip that was tried gives the table."
            )
        lines += _listed("Note", self._unexplained(self.notes))
        return "\n".join(lines)

    def _unexplained(self, findings: tuple[Finding, ...]) -> list[Finding]:
        return [found for found in findings if found.kind not in self.explained]

    def _verdict(self) -> str:
        return (
            f"{'RIGHT' if self else 'WRONG'}: {counted(self.features, 'feature')} "
            f"({self.selection or 'no standard selection'}), "
            f"{counted(self.pairs, 'subject-activity pair')}, {self.shape}."
        )


def _listed(label: str, findings: list[Finding]) -> list[str]:
    """The first few findings of each kind. Neighbours that have the same fix share its line."""
    lines = []
    for fix, with_this_fix in groupby(findings, key=lambda finding: finding.fix):
        for _, group in groupby(with_this_fix, key=lambda finding: finding.kind):
            alike = [f"{label}: {finding.message}" for finding in group]
            lines += alike[:_LINES_PER_KIND]
            if len(alike) > _LINES_PER_KIND:
                lines.append(f"  ... and {len(alike) - _LINES_PER_KIND} more like these.")
        if fix:
            lines.append(f"Fix: {fix}")
    return lines


def _summed_up(findings: list[Finding]) -> str:
    """A clause for each kind of finding."""
    clauses = []
    for kind, group in groupby(findings, key=lambda finding: finding.kind):
        alike = list(group)
        if kind == "wrong_values" and alike[0].message.startswith("`"):  # one for each column
            clauses.append(f"there are wrong values in {counted(len(alike), 'column')}")
        elif kind == "misnamed":
            clauses.append(f"the name is wrong on {counted(len(alike), 'column')}")
        else:  # a message states its point before any colon or example
            points = [re.split(r": |\. |\.$", finding.message)[0] for finding in alike[:2]]
            clauses += [point[0].lower() + point[1:] for point in points]
    if len(clauses) > 1:
        clauses[-1] = f"and {clauses[-1]}"
    return ", ".join(clauses)
