"""The verdict on a table."""

import re
import unicodedata
from dataclasses import asdict, dataclass
from itertools import groupby, zip_longest
from typing import Any

from har_tidy.errors import counted

STEPS = (
    "Merge train and test",
    "Keep the means and standard deviations",
    "Name the activities",
    "Name the variables",
    "Average by subject and activity",
)
RIGHT, WRONG, NOT_DONE, UNKNOWN = "right", "wrong", "not done", "cannot be told"
LOOK_AT = "Look at"  # begins the advice on a table that does not show which fix it needs

_LINES_PER_KIND = 3
_INVISIBLE = ("Cc", "Cf", "Cs", "Zl", "Zp")  # Unicode's controls, marks of direction and breaks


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
        For each cause, how to put it right, or else what to look at.
    explained : tuple of str
        The kinds of finding that follow from the causes. Printing sums them up in one line.
    steps : tuple of str
        For each of the course's five steps, ``right``, ``wrong``, ``not done`` or ``cannot be
        told``. The steps are: merge train and test, keep the means and standard deviations, name
        the activities, name the variables, and average by subject and activity.

    Examples
    --------
    >>> import har_tidy as har
    >>> demo = har.demo_dataset("synthetic")
    >>> groups = har.windows(demo).groupby(["subject", "activity"], observed=True)
    >>> report = har.check(groups.median(numeric_only=True), demo)
    >>> report.causes
    ("The values are the medians of each group's windows, not their means.",)
    >>> report.steps
    ('right', 'right', 'right', 'right', 'wrong')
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
    steps: tuple[str, ...] = ()  # empty in the pickles of releases up to 1.2

    def __bool__(self) -> bool:
        return not self.mistakes

    def to_dict(self) -> dict[str, Any]:
        """The verdict and every finding, as ``har-tidy check --json`` prints them."""
        record = {"right": bool(self), **asdict(self)}
        record["columns"] = [{"name": name, "feature": feature} for name, feature in self.columns]
        record["steps"] = [
            {"step": number, "name": STEPS[number - 1], "status": status}
            for number, status in enumerate(self.steps, start=1)
        ]
        del record["remedies"], record["explained"]
        for finding in (*record["mistakes"], *record["notes"]):
            del finding["fix"]
        return record

    def reasons(self) -> list[str]:
        """The causes, and the first mistake that they do not explain."""
        if self.causes and not self.remedies:  # 1.0 did not record what a cause explains
            return list(self.causes)
        return [*self.causes, *(found.message for found in self._unexplained(self.mistakes)[:1])]

    def summary(self) -> str:
        """One line: the verdict, the steps that are wrong or not done, and the reasons or notes."""
        parts = [self._verdict() if self else "WRONG:"]
        parts += [*self.steps_that_are(WRONG), *self.steps_that_are(NOT_DONE), *self.reasons()]
        if self and self.notes:
            kinds = dict.fromkeys(note.kind.replace("_", " ") for note in self.notes)
            parts.append(f"Notes: {', '.join(kinds)}.")
        return printable(" ".join(parts))

    def __repr__(self) -> str:
        lines = [" ".join([self._verdict(), *self.steps_that_are(NOT_DONE)])]
        for cause, remedy in zip_longest(self.causes, self.remedies, fillvalue=""):
            lines += [f"Cause: {cause}", *_advice(remedy)]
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
        if self.steps == (RIGHT, RIGHT, RIGHT, RIGHT, NOT_DONE):
            lines.append("Steps 1 to 4 are right, and only the averaging remains.")
        elif set(self.steps) - {RIGHT}:
            for number, (name, status) in enumerate(zip(STEPS, self.steps, strict=True), start=1):
                lines.append(f"Step {number}, {name.lower()}: {status}.")
        lines += _listed("Note", self._unexplained(self.notes))
        return "\n".join(map(printable, lines))

    def steps_that_are(self, status: str) -> list[str]:
        """A sentence, or none if there is no such step."""
        numbers = [str(n) for n, found in enumerate(self.steps, start=1) if found == status]
        if len(numbers) > 1:
            return [f"Steps {', '.join(numbers[:-1])} and {numbers[-1]} are {status}."]
        return [f"Step {number} is {status}." for number in numbers]

    def _unexplained(self, findings: tuple[Finding, ...]) -> list[Finding]:
        return [found for found in findings if found.kind not in self.explained]

    def _verdict(self) -> str:
        return (
            f"{'RIGHT' if self else 'WRONG'}: {counted(self.features, 'feature')} "
            f"({self.selection or 'no standard selection'}), "
            f"{counted(self.pairs, 'subject-activity pair')}, {self.shape}."
        )


def printable(text: str) -> str:
    r"""Show control characters as ``\n`` and so on, so that no name can pass for another line."""
    return "".join(
        repr(character)[1:-1] if unicodedata.category(character) in _INVISIBLE else character
        for character in text
    )


def _advice(remedy: str) -> list[str]:
    if not remedy or remedy.startswith(LOOK_AT):
        return remedy.splitlines()
    return f"Fix: {remedy}".splitlines()


def _listed(label: str, findings: list[Finding]) -> list[str]:
    """The first few findings of each kind. Neighbours that have the same fix share its line."""
    lines = []
    for fix, with_this_fix in groupby(findings, key=lambda finding: finding.fix):
        for _, group in groupby(with_this_fix, key=lambda finding: finding.kind):
            alike = [f"{label}: {finding.message}" for finding in group]
            lines += alike[:_LINES_PER_KIND]
            if len(alike) > _LINES_PER_KIND:
                lines.append(f"  ... and {len(alike) - _LINES_PER_KIND} more like these.")
        lines += _advice(fix)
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
