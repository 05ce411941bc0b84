"""The parts of the code book that depend on what is known of the source.

Only the published data gets the study's figures. Of the data sets that har_tidy made, it knows the
method. Of any other source, the book states only what was computed from it.
"""

from collections.abc import Sequence

from har_tidy.catalog import PAIR, Feature, published
from har_tidy.catalog.errata import ERRATA, Erratum
from har_tidy.codebook.template import paragraphs, passage, passages
from har_tidy.codebook.variables import Variable
from har_tidy.errors import counted
from har_tidy.reading.origin import PLATFORM_NAMES, PhoneExport
from har_tidy.reading.source_data import SourceData
from har_tidy.support import markdown
from har_tidy.support.markdown import code, escape, wrapped
from har_tidy.support.number_text import natural_order

_GROUNDS_FOR_A_SIGN = {
    "stated": "stated in the list",
    "file": "as the export shows",
    "inferred": "inferred",
    "app": "this app has one sign on all phones",
}


def is_confirmed(source: SourceData) -> bool:
    """Whether har_tidy knows how the features were computed, and not only what they are called."""
    return source.origin.kind in ("published", "synthetic", "extracted")


def has_activity_codes(source: SourceData) -> bool:
    """Whether the codes are the source's own. har_tidy numbers the labels of a table itself."""
    return source.origin.kind == "published" or "activity_labels.txt" in source.files


def has_its_own_split(source: SourceData) -> bool:
    """Whether the source is known to say which windows are train. A table need not say so."""
    is_in_uci_layout = "features.txt" in source.files
    return is_confirmed(source) or is_in_uci_layout


def windows_by_split(source: SourceData) -> str:
    """Such as "7,352 train and 2,947 test windows"."""
    if not has_its_own_split(source):
        return counted(len(source.windows), "window")
    sizes = source.windows["split"].value_counts(sort=False)
    return " and ".join(f"{size:,} {name}" for name, size in sizes.items() if size) + " windows"


def meanings_of_keys(source: SourceData) -> tuple[str, str]:
    """What the subject and the activity are."""
    if source.origin.kind in ("published", "extracted"):
        return "Who wore the phone.", "What they were doing."
    if source.origin.kind == "synthetic":
        return "A made-up person.", "The movement that the signals imitate."
    return "The subject that the source gives.", "The activity that the source gives."


def introduction(source: SourceData, feature_count: int) -> str:
    origin, windows = source.origin, source.windows
    noun, data = "feature", ""
    if origin.kind in ("published", "extracted"):
        noun, data = "motion feature", " of smartphone sensor data"
    summary = (
        f"The table gives the average of {counted(feature_count, noun)} for each subject and "
        f"activity. It sums up {counted(len(windows), 'window')}{data}, from "
        f"{counted(windows['subject'].nunique(), 'subject')} and "
        f"{counted(windows['activity'].nunique(), 'activity')}."
    )
    recordings = f"{counted(origin.recordings, 'recording')} in {code(origin.recordings_name)}"
    what_it_is = passage(f"{origin.kind}: what it is", recordings=recordings)
    warnings = [f"> **Warning.** {escape(warning)}" for warning in source.warnings]
    if origin.kind == "published":
        return paragraphs(wrapped(f"{summary} {what_it_is}"), *warnings)
    return paragraphs(what_it_is, wrapped(summary), *warnings)


def recordings(source: SourceData) -> str:
    """The phone recordings that the data set was extracted from, if it was."""
    exports = source.origin.phone_exports
    if not exports:
        return ""
    parts = [wrapped(passage("phones", units="g and rad/s" if _has_gyroscope(source) else "g"))]
    header = ["File", "Subject:", "Activity", "App", "Accelerometer:", "Gyroscope:", "Up", "Runs:"]
    parts.append(markdown.table([*header, "Sign"], map(_recording_row, exports)))

    parts += _about_the_signs(exports)
    splits = source.windows["split"].unique()
    if len(splits) < len(source.origin.splits):
        parts.append(passage("phones: one split", split=splits[0]))
    if not _has_gyroscope(source):
        parts.append(passage("phones: no gyroscope"))
    if any(export.warnings for export in exports):
        parts += [passage("phones: warnings"), _recording_warnings(exports)]
    return paragraphs(*parts)


def study_design(source: SourceData, features: Sequence[Feature]) -> str:
    kind = source.origin.kind
    if kind == "published":
        return passage("published: design", method=_method(source, count=561))
    if kind == "extracted":
        read = passage("phones: input" if source.origin.phone_exports else "extracted: input")
        last_step = passage("extracted: features", count=str(source.feature_count))
        return paragraphs(
            wrapped(passage("extracted: design", input=read)),
            f"{_method(source, source.feature_count)}\n{last_step}",
        )
    parts = [passage(f"{kind}: design")]
    if not is_confirmed(source) and any(feature.number for feature in features):
        parts.append(passage("described by name"))
    return paragraphs(*parts)


def units_of_features(
    source: SourceData, features: Sequence[Feature], units: str, *, is_our_table: bool
) -> str:
    """What scale the values are on. `units` is normalized, physical or unknown."""
    if not any(feature.number for feature in features):
        return passage("units: none described")
    if units == "unknown":
        return passage("units: unknown")

    name = f"units: {units}"
    if not is_confirmed(source):
        name += ", unconfirmed"
    elif source.origin.kind == "extracted" and units == "normalized":
        name += ", extracted"
    sentences = [passage(name)]
    if units == "physical":
        sentences.append(passage("units: conventions"))
    if not all(feature.number for feature in features):
        sentences.append(passage("units: some undescribed"))
    elif units == "normalized" and is_confirmed(source) and is_our_table:
        signals = " ".join(feature.signal for feature in features)
        if "Acc" in signals and "Gyro" in signals:
            sentences.append("`--units physical` gives g, rad/s and so on.")
        else:
            sentences.append("`--units physical` undoes the rescaling.")
    return wrapped(" ".join(sentences))


def window_counts(source: SourceData) -> str:
    counts = source.windows.groupby(PAIR, observed=False).size().unstack()
    if counts.index.dtype.kind not in "iu":
        counts = counts.loc[sorted(counts.index, key=natural_order)]  # A2 before A10
    rows = [
        [escape(str(subject)), *row, sum(row)]
        for subject, row in zip(counts.index, counts.to_numpy().tolist(), strict=True)
        if any(row)
    ]
    lead = "Each average rests on this many windows."
    if any(0 in row[1:] for row in rows):
        lead += " Where there are none, the table has no average."
    header = ["Subject:", *(f"{code(str(label))}:" for label in counts.columns), "All:"]
    return paragraphs(lead, markdown.table(header, rows))


def errata(
    source: SourceData, variables: Sequence[Variable], *, is_our_table: bool, are_columns: bool
) -> str:
    """The errata that are true of this source and touch these variables."""
    noun = "column" if are_columns else "feature"  # a long table has its features in rows
    items, has_inferred = [], False
    for erratum in ERRATA:
        touched = _count_touched(erratum, variables)
        if touched == 0 or not _is_true_of(erratum, source):
            continue
        has_inferred |= erratum.inferred
        sentences = [f"- **{erratum.title}.**"]
        if erratum.inferred:
            sentences.append("†")
        heading = f"erratum, without the published figures: {erratum.title}"
        if source.origin.kind == "published" or heading not in passages():
            heading = f"erratum: {erratum.title}"
        sentences.append(passage(heading))
        if erratum.remedy and is_our_table:
            sentences.append(erratum.remedy)
        if touched:
            sentences.append(f"This touches {counted(touched, noun)} here.")
        items.append(wrapped(" ".join(sentences), indent="  "))
    if not items:
        return ""
    data = "published" if source.origin.kind == "published" else "computed"
    footnote = passage(f"{data}: inferred errata") if has_inferred else ""
    return paragraphs(passage(f"{data}: errata"), "\n".join(items), footnote)


def licence(source: SourceData) -> dict[str, str]:
    """The three parts of the section on the licence."""
    kind = "phones" if source.origin.phone_exports else source.origin.kind
    return {
        "credit": passage(f"{kind}: credit"),
        "home_page": published.HOME_PAGE,
        "citation": published.CITATION,
    }


def _count_touched(erratum: Erratum, variables: Sequence[Variable]) -> int | None:
    """None for an erratum about all the features."""
    if erratum.touches is None:
        return None
    return sum(any(map(erratum.touches, (one.feature, *one.twins))) for one in variables)


def _is_true_of(erratum: Erratum, source: SourceData) -> bool:
    if erratum.subject is not None and not source.windows["subject"].isin([erratum.subject]).any():
        return False
    return source.origin.kind in ("published", *erratum.also_true_of)


def _has_gyroscope(source: SourceData) -> bool:
    return all(export.gyroscope_rate for export in source.origin.phone_exports)


def _method(source: SourceData, count: int) -> str:
    signals = passage(f"signals {'with' if _has_gyroscope(source) else 'without'} a gyroscope")
    return passage("method", signals=signals, count=str(count))


def _recording_row(export: PhoneExport) -> list[object]:
    return [
        code(export.file),
        export.subject,
        code(export.activity),
        escape(export.app),
        f"{export.rate:.0f} Hz",
        f"{export.gyroscope_rate:.0f} Hz" if export.gyroscope_rate else "not used",
        code(export.up),
        export.runs,
        _sign(export),
    ]


def _about_the_signs(exports: Sequence[PhoneExport]) -> list[str]:
    if all(export.sign_source is None for export in exports):  # release 1.1.0 extracted them
        parts = [passage("phones: sign not recorded")]
        if any(export.app == "Physics Toolbox" for export in exports):
            parts.append(passage("phones: Physics Toolbox not negated"))
        return parts
    parts = [passage("phones: sign")]
    if any(export.sign_source == "inferred" and export.platform for export in exports):
        parts.append(passage("phones: sign inferred"))
    return parts


def _sign(export: PhoneExport) -> str:
    if export.sign_source is None:
        return "not recorded"
    grounds = _GROUNDS_FOR_A_SIGN[export.sign_source]
    if export.platform:
        grounds = f"{PLATFORM_NAMES[export.platform]}, {grounds}"
    return f"{'negated' if export.negated else 'kept'} ({grounds})"


def _recording_warnings(exports: Sequence[PhoneExport]) -> str:
    """Each warning once, with the files that got it."""
    # Imported here, so that a run on other data starts sooner.
    from har_tidy.support.repeated_warnings import grouped

    warnings = [(code(one.file), text) for one in exports for text in one.warnings]
    items = []
    for repeated_files, warning in grouped(warnings):
        files = list(dict.fromkeys(repeated_files))
        which = f"All {len(files)} files" if 1 < len(files) == len(exports) else ", ".join(files)
        items.append(wrapped(f"- {which}: {escape(warning)}", indent="  "))
    return "\n".join(items)
