"""Find the feature that a user asks for by name, or say why there is none."""

import re
from collections.abc import Mapping, Sequence

from har_tidy.catalog import Feature, naming
from har_tidy.errors import HarTidyError, did_you_mean, some, wrong_choice
from har_tidy.tables.feature_names import candidates, feature_named


def requested_feature(
    name: str,
    available: Sequence[Feature],
    by_heading: Mapping[str, Feature],
    selections: Sequence[str] = (),
) -> Feature:
    """The feature that a name asks for. `selections` are what else the name could have been."""
    feature = feature_named(name)
    if feature.number and feature in available:
        return feature
    if name in by_heading:
        return by_heading[name]
    undescribed = [other for other in available if other.number is None]
    for other in undescribed:
        if name in (other.original, naming.spell(other, "descriptive")):
            return other

    bands = candidates(name)
    if len(bands) > 1:
        # pandas and R call the second and third of a name in features.txt name.1 and name.2.
        repeat = re.search(r"(?<=\d)(\.[12]|_1)$", name)
        is_repeat = repeat is not None and not naming.features_spelled(name)
        if is_repeat and bands[int(name[-1])] in available:
            return bands[int(name[-1])]
        raise HarTidyError(
            f"{name!r} names three features. Add the axis, as in "
            f"{some(band.original for band in bands)}."
        )
    if feature.number:
        raise HarTidyError(f"The data has no feature {name!r}.")

    known = [*naming.all_spellings(), *(other.original for other in undescribed)]
    nearest = did_you_mean(name, [*selections, *known])
    if selections and nearest in ("", did_you_mean(name, selections)):
        raise HarTidyError(
            f"{wrong_choice(name, 'features', selections)} It also takes features' names."
        )
    raise HarTidyError(
        f"There is no feature {name!r}.{did_you_mean(name, known)} "
        'har.variables(features="all") lists them.'
    )
