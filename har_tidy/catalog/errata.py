"""Where the published data set differs from its documentation, and which features that touches."""

from collections.abc import Callable
from typing import NamedTuple

from har_tidy.catalog import Feature


class Erratum(NamedTuple):
    title: str
    text: str
    touches: Callable[[Feature], bool] | None = None  # None for every feature
    inferred: bool = False  # found by reproducing the features, not visible in the files
    also_true_of: tuple[str, ...] = ()  # the kinds of source, besides the published data
    text_for_other_data: str = ""  # where `text` has figures of the published data alone
    remedy: str = ""  # what har_tidy's own tables do about it
    subject: int | None = None  # it is left out of a book whose table lacks this subject


# har_tidy repeats the published definitions in both kinds of data set that it makes. It filters
# and cuts only real recordings: the synthetic windows are made up one by one.
_SAME_DEFINITIONS = ("extracted", "synthetic")
_SAME_SIGNALS = ("extracted",)

ERRATA = (
    Erratum(
        "The published features have no units",
        "Each was rescaled to [-1, 1], which is why 94% of the `std()` values are negative. "
        "The g and rad/s of the data set's README belong to its raw signals only.",
    ),
    Erratum(
        "The scale was fitted on both splits",
        "Every feature reaches -1 and 1 over train and test together, so the test windows have "
        "had a small influence on the training values.",
    ),
    Erratum(
        "Some columns are copies",
        "The 13 `tGravityAccMag` features equal the `tBodyAccMag` ones and say nothing about "
        "gravity. The `sma()` of a magnitude equals its `mean()`. Only 540 columns are distinct.",
        lambda feature: (
            feature.signal == "GravityAccMag"
            or (feature.signal.endswith("Mag") and feature.statistic == "sma")
        ),
        also_true_of=_SAME_DEFINITIONS,
        text_for_other_data="The `tGravityAccMag` features equal the `tBodyAccMag` ones and say "
        "nothing about gravity. The data set's `sma()` of a magnitude equals its `mean()`.",
    ),
    Erratum(
        "Band names repeat",
        "features.txt lists 42 `bandsEnergy()` names three times each, for X, Y and Z in turn.",
        lambda feature: feature.statistic == "bandsEnergy",
        also_true_of=_SAME_DEFINITIONS,
        text_for_other_data="features.txt lists each `bandsEnergy()` name three times, for X, Y "
        "and Z in turn.",
        remedy="har_tidy adds the axis.",
    ),
    Erratum(
        "Some names are misprinted",
        "39 say `BodyBody` for `Body`, and name 556 has a stray bracket.",
        lambda feature: "BodyBody" in feature.original or feature.number == 556,
        also_true_of=_SAME_DEFINITIONS,
        text_for_other_data="Some of the data set's names say `BodyBody` for `Body`, and one has a "
        "stray bracket.",
        remedy="The descriptive names mend both.",
    ),
    Erratum(
        "Windows are not independent",
        "Neighbours share half their samples, and the rows are not in time order. To test a "
        "model, hold out whole subjects rather than random rows.",
        also_true_of=_SAME_SIGNALS,
        text_for_other_data="Neighbours share half their samples. To test a model, hold out whole "
        "subjects rather than random rows.",
    ),
    Erratum(
        "The noise filter is of order 10",
        "The documentation gives order 3 for the 20 Hz filter.",
        inferred=True,
        also_true_of=_SAME_SIGNALS,
    ),
    Erratum(
        "`mad()` is a mean",
        "It is the mean absolute deviation, where the documentation says median.",
        lambda feature: feature.statistic == "mad",
        inferred=True,
        also_true_of=_SAME_DEFINITIONS,
    ),
    Erratum(
        "The gyroscope's drift is removed",
        "Everything below 0.1 Hz is taken out, which the documentation does not mention.",
        lambda feature: "Gyro" in feature.signal,
        inferred=True,
        also_true_of=_SAME_SIGNALS,
    ),
    Erratum(
        "`entropy()` clips its input",
        "Values are first limited to [0, 1], so all negative samples share one level.",
        lambda feature: feature.statistic == "entropy",
        inferred=True,
        also_true_of=_SAME_DEFINITIONS,
    ),
    Erratum(
        "Some windows include a change of posture",
        "125 windows reach into what the authors later labelled, in data set 341, as a change of "
        "posture. Without them, the average `tBodyAccMag-mean()` of subject 14 LAYING would be "
        "about half as large, in g.",
    ),
    Erratum(
        "Subject 25 turns over while lying",
        "That subject's average `tBodyAccMag-mean()` for LAYING is 0.154 g, where the median of "
        "all subjects is 0.018 g.",
        subject=25,
    ),
)
