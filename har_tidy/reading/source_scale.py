"""Bring a source to the published scale, or record that its scale is unknown."""

from dataclasses import replace

from har_tidy.catalog.bounds import normalize
from har_tidy.catalog.scale import WHY_OTHER, detect_scale
from har_tidy.reading.recognition import with_its_origin
from har_tidy.reading.source_data import SourceData


def with_its_scale_checked(data: SourceData) -> SourceData:
    """Files in UCI's layout are normalised, unless their values show that they are not."""
    if data.origin.kind == "published":
        return data
    return on_published_scale(data, detect_scale(data.windows) or "normalized")


def on_published_scale(data: SourceData, scale: str | None) -> SourceData:
    """`scale` is what `detect_scale` said of the source. Physical values are changed in place."""
    if scale == "normalized":
        return data
    if scale == "physical":
        known = [feature for feature in data.features if feature.number]
        names = [feature.original for feature in known]
        data.windows.loc[:, names] = normalize(data.windows[names].to_numpy(), known)
        warning = "The source is in physical units, so it was first put on the published scale."
        return with_its_origin(replace(data, warnings=[warning]))  # it may be recognised now
    if scale == "other":
        warning = f"The source's values {WHY_OTHER}. They were left as they are."
    else:
        warning = (
            "The source's values do not show whether they are normalised or in physical units, "
            "and were left as they are. More rows, with a column of standard deviations, would "
            "settle it."
        )
    return replace(data, scale="unknown", is_rescaled=scale == "other", warnings=[warning])
