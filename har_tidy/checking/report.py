"""The verdict on a table."""

from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

_SHOWN_PER_KIND = 3


@dataclass(frozen=True)
class Finding:
    kind: str
    message: str
    details: tuple[str, ...] = ()  # every case, where the message gives only the first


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
        Findings, each with a ``kind``, a ``message`` and ``details``. Notes do not make it wrong.
    causes : tuple of str
        The slips that would give these mistakes, where that can be shown.
    columns : tuple of (str, str or None)
        Each numeric column's name, and the original name of the feature that it holds.
    """

    features: int
    selection: str | None
    shape: str
    pairs: int
    mistakes: tuple[Finding, ...]
    notes: tuple[Finding, ...] = ()
    causes: tuple[str, ...] = ()
    columns: tuple[tuple[str, str | None], ...] = ()

    def __bool__(self) -> bool:
        return not self.mistakes

    def to_dict(self) -> dict[str, Any]:
        """Everything, as ``har-tidy check --json`` prints it."""
        columns = [{"name": name, "feature": feature} for name, feature in self.columns]
        return {"right": bool(self), **asdict(self), "columns": columns}

    def __repr__(self) -> str:
        lines = [
            f"{'RIGHT' if self else 'WRONG'}: {self.features} features "
            f"({self.selection or 'no standard selection'}), {self.pairs} subject-activity pairs, "
            f"{self.shape}.",
            *(f"Cause: {cause}" for cause in self.causes),
        ]
        for label, findings in (("Mistake", self.mistakes), ("Note", self.notes)):
            for _, group in groupby(findings, key=lambda finding: finding.kind):
                alike = [f"{label}: {finding.message}" for finding in group]
                lines += alike[:_SHOWN_PER_KIND]
                if len(alike) > _SHOWN_PER_KIND:
                    lines.append(f"  ... and {len(alike) - _SHOWN_PER_KIND} more like these.")
        return "\n".join(lines)
