"""Describe a run's tables for programs, as a Frictionless Data Package."""

import json
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from har_tidy.catalog import PAIR, glossary, published
from har_tidy.codebook.source_sections import is_confirmed
from har_tidy.codebook.template import passage
from har_tidy.codebook.tidy_data import TidyData
from har_tidy.reading.files import File
from har_tidy.support.table_formats import SEPARATORS, escape_formula, escapes_quotes

FILE_NAME = "datapackage.json"

_GENERATOR = "har_tidy"
_MEDIA_TYPES = {
    "txt": "text/plain",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "parquet": "application/vnd.apache.parquet",
}


def render(tidy: TidyData, folder: Path) -> str:
    """The package of the tables that have been written in `folder`."""
    package: dict[str, object] = {
        "profile": "data-package",
        "name": "har-tidy-averages",
        "title": passage(f"{tidy.source.origin.kind}: title of the package"),
        "generator": _GENERATOR,
    }
    if tidy.source.origin.kind == "published":
        package["description"] = (
            "UCI lists the data under CC BY 4.0; its own README forbids commercial use and "
            f"asks for this citation: {published.CITATION}"
        )
        package["sources"] = [{"title": "UCI data set 240", "path": published.HOME_PAGE}]
    elif cautions := _cautions(tidy):
        package["description"] = " ".join(cautions)
    package["resources"] = [_resource(tidy, folder / name) for name in tidy.files]
    return json.dumps(package, indent=2, ensure_ascii=False) + "\n"


def is_ours(text: str) -> bool:
    return f'"generator": "{_GENERATOR}"' in text


def scale_stated_for(table: File) -> str | None:
    """The scale that our package beside a table gives it, unless the table has changed in size."""
    try:
        text = table.path.with_name(FILE_NAME).read_text(encoding="utf-8")
        (resource,) = [r for r in json.loads(text)["resources"] if r["path"] == table.path.name]
        units = {field.get("unit", "unknown") for field in resource["schema"]["fields"]}
    except (OSError, ValueError, KeyError, TypeError):
        return None
    if not is_ours(text) or resource.get("bytes", table.size) != table.size or units == {"unknown"}:
        return None
    return "normalized" if glossary.NORMALISED in units else "physical"


def _cautions(tidy: TidyData) -> list[str]:
    """What a reader should know before trusting the fields' descriptions and units."""
    cautions = []
    if not any(feature.number for feature in tidy.source.features):
        return ["The features are not the published ones. Their scale and units are unknown."]
    if not is_confirmed(tidy.source):
        cautions.append(
            "The descriptions are those of the published features of the same names, and hold "
            "only if these were computed in the same way."
        )
    if tidy.units == "unknown":
        cautions.append("The scale of the features is unknown, and so are their units.")
    elif not is_confirmed(tidy.source):
        cautions.append("The units assume that the scale of the published data applies.")
    return cautions


def _resource(tidy: TidyData, file: Path) -> dict[str, object]:
    stem, suffix = file.name.split(".")
    resource: dict[str, object] = {
        "name": f"{stem}_{suffix}",
        "path": file.name,
        "profile": "tabular-data-resource",  # version 1 of the spec, which R goes by
        "type": "table",  # the same in version 2
        "format": "parquet" if suffix == "parquet" else "csv",
        "mediatype": _MEDIA_TYPES[suffix],
    }
    if suffix in SEPARATORS:
        resource["encoding"] = "utf-8"
        resource["dialect"] = _dialect(tidy.tables[stem], suffix)
        if stem == "tidy_windows":  # for `scale_stated_for`
            resource["bytes"] = file.stat().st_size

    subject: dict[str, object] = {"name": "subject", "type": "integer"}
    if not tidy.has_numbered_subjects:
        subject = _text_field("subject", tidy.subject_labels, suffix)
    activity = _text_field("activity", tidy.source.activities.values(), suffix)
    features = _feature_fields(tidy, suffix)
    if stem == "tidy_windows":
        split = _text_field("split", published.SPLITS, suffix)
        resource["schema"] = {"fields": [subject, activity, split, *features]}
    elif tidy.options.shape == "wide":
        resource["schema"] = {"fields": [subject, activity, *features], "primaryKey": PAIR}
    else:
        variable = _text_field("variable", tidy.features, suffix)
        resource["schema"] = {
            "fields": [subject, activity, variable, {"name": "average", "type": "number"}],
            "primaryKey": [*PAIR, "variable"],
        }
        resource["variables"] = features
    return resource


def _dialect(table: pd.DataFrame, suffix: str) -> dict[str, object]:
    dialect = {"delimiter": SEPARATORS[suffix], "lineTerminator": "\n", "doubleQuote": True}
    if suffix == "txt" and escapes_quotes(table):
        dialect["doubleQuote"] = False
        dialect["escapeChar"] = "\\"
    return dialect


def _text_field(name: str, values: Iterable[str], suffix: str) -> dict[str, object]:
    allowed = [_as_written(value, suffix) for value in values]
    return {"name": name, "type": "string", "constraints": {"enum": allowed}}


def _feature_fields(tidy: TidyData, suffix: str) -> list[dict[str, str]]:
    return [
        {
            "name": _as_written(name, suffix),
            "type": "number",
            "title": feature.original,
            "description": glossary.describe(feature),
            "unit": glossary.unit(feature, tidy.units),
        }
        for name, feature in tidy.features.items()
    ]


def _as_written(text: str, suffix: str) -> str:
    return escape_formula(text) if suffix in ("csv", "tsv") else text
