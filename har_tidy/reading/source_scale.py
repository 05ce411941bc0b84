"""UCI's files are always normalised, but a table may have been saved in physical units."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from har_tidy.catalog import Feature
from har_tidy.catalog.bounds import normalize
from har_tidy.catalog.scale import detect_scale, is_never_negative
from har_tidy.errors import HarTidyError
from har_tidy.reading.source_data import Chooser, SourceData

Reader = Callable[[Chooser], SourceData]


def on_published_scale(read: Reader, wanted: Chooser) -> SourceData:
    """Read the wanted features, and normalise them if they are in physical units."""
    data = read(wanted)
    known = [feature for feature in data.features if feature.number]
    if not known:
        return data
    scale = detect_scale(data.windows) or _scale_of_other_columns(read)
    if scale == "normalized":
        return data
    if scale == "physical":
        names = [feature.original for feature in known]
        data.windows.loc[:, names] = normalize(data.windows[names].to_numpy(), known)
        warning = "The source is in physical units, so it was first put on the published scale."
    else:
        warning = (
            "The source's values do not show whether they are normalised. They were taken to be; "
            "if they are in physical units, the units given for the results are wrong."
        )
    return replace(data, warnings=[warning])


def _scale_of_other_columns(read: Reader) -> str | None:
    """The wanted features may be too few to tell by, where the table's others are not."""

    def never_negative(available: Sequence[Feature]) -> list[int]:
        return [i for i, feature in enumerate(available) if is_never_negative(feature)]

    try:
        return detect_scale(read(never_negative).windows)
    except HarTidyError:  # a gap in a column that nobody asked for
        return None
