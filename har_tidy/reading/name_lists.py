"""Read features.txt and activity_labels.txt. Any but the published ones go to tables/resaved.py."""

from har_tidy.catalog import CATALOG, Feature, published
from har_tidy.reading.files import File

_MOST_BYTES = 2**15  # twice the published features.txt


def read_features(file: File, data: File) -> list[Feature]:
    """The feature in each column of `data`."""
    if _lines_of(file) == [f"{feature.number} {feature.published_name}" for feature in CATALOG]:
        return list(CATALOG)
    from har_tidy.tables import resaved

    return resaved.read_features(file, data)


def read_activities(file: File) -> dict[int, str]:
    """Each activity code's label, in code order."""
    lines = _lines_of(file)
    known = published.ACTIVITIES_AND_TRANSITIONS.items()
    activities = {code: label for code, label in known if f"{code} {label}" in lines}
    if activities and len(activities) == len(lines):
        return activities
    from har_tidy.tables import resaved

    return resaved.read_activities(file)


def unidentified_among(features: list[Feature]) -> list[str]:
    """The names in features.txt that look like features but were not identified."""
    unknown = [feature.original for feature in features if feature.number is None]
    if not unknown:
        return []
    from har_tidy.tables.columns import is_named_like_a_feature

    return [name for name in unknown if is_named_like_a_feature(name)]


def _lines_of(file: File) -> list[str]:
    if file.is_gzipped or file.size > _MOST_BYTES:
        return []
    return file.head(_MOST_BYTES).decode(errors="replace").splitlines()
