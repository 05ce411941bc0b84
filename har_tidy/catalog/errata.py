"""Where the published data set differs from its documentation, and which features that touches."""

from collections.abc import Callable
from typing import NamedTuple

from har_tidy.catalog import Feature


class Erratum(NamedTuple):
    title: str  # its text is under this title in codebook/resources/passages.md
    touches: Callable[[Feature], bool] | None = None  # None for every feature
    inferred: bool = False  # found by reproducing the features, not visible in the files
    also_true_of: tuple[str, ...] = ()  # the kinds of source, besides the published data
    remedy: str = ""  # what har_tidy's own tables do about it
    subject: int | None = None  # it is left out of a book whose table lacks this subject


# har_tidy repeats the published definitions in both kinds of data set that it makes. It filters
# and cuts only real recordings: the synthetic windows are made up one by one.
_SAME_DEFINITIONS = ("extracted", "synthetic")
_SAME_SIGNALS = ("extracted",)

ERRATA = (
    Erratum("The published features have no units"),
    Erratum("The scale was fitted on both splits"),
    Erratum(
        "Some columns are copies",
        lambda feature: (
            feature.signal == "GravityAccMag"
            or (feature.signal.endswith("Mag") and feature.statistic == "sma")
        ),
        also_true_of=_SAME_DEFINITIONS,
    ),
    Erratum(
        "Band names repeat",
        lambda feature: feature.statistic == "bandsEnergy",
        also_true_of=_SAME_DEFINITIONS,
        remedy="har_tidy adds the axis.",
    ),
    Erratum(
        "Some names are misprinted",
        lambda feature: "BodyBody" in feature.original or feature.number == 556,
        also_true_of=_SAME_DEFINITIONS,
        remedy="The descriptive names mend both.",
    ),
    Erratum("Windows are not independent", also_true_of=_SAME_SIGNALS),
    Erratum("The noise filter is of order 10", inferred=True, also_true_of=_SAME_SIGNALS),
    Erratum(
        "`mad()` is a mean",
        lambda feature: feature.statistic == "mad",
        inferred=True,
        also_true_of=_SAME_DEFINITIONS,
    ),
    Erratum(
        "The gyroscope's drift is removed",
        lambda feature: "Gyro" in feature.signal,
        inferred=True,
        also_true_of=_SAME_SIGNALS,
    ),
    Erratum(
        "`entropy()` clips its input",
        lambda feature: feature.statistic == "entropy",
        inferred=True,
        also_true_of=_SAME_DEFINITIONS,
    ),
    Erratum("Some windows include a change of posture"),
    Erratum("Subject 25 turns over while lying", subject=25),
)
