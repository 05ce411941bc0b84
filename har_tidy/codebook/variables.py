"""The parts of the code book that explain the columns: their names, meanings and values."""

from collections.abc import Sequence
from typing import NamedTuple

from har_tidy.catalog import Feature, glossary
from har_tidy.codebook.template import paragraphs, passage
from har_tidy.errors import counted
from har_tidy.support import markdown
from har_tidy.support.arrays import Floats
from har_tidy.support.markdown import code

_EXAMPLE = "tBodyAcc-std()-X"
_DOMAINS = {
    "time": ("t", "time domain", "The statistic is taken over the window's 128 samples."),
    "frequency": ("f", "frequency domain", "The statistic is taken over the window's spectrum."),
}
_MAGNITUDE = ("Mag", "magnitude", "The length of the three-axis vector, sample by sample.")


class Variable(NamedTuple):
    """One feature of a table, under the name that the table gives it."""

    name: str
    feature: Feature
    averages: Floats
    twins: tuple[Feature, ...] = ()  # copies of the feature, any of which it may equally be


def example_name(variables: Sequence[Variable], *, names_follow_the_data_set: bool) -> str:
    """One of the table's own names, taken apart. It is empty if no feature is described."""
    described = [variable for variable in variables if variable.feature.number]
    if not described:
        return ""
    preferred = [variable for variable in described if variable.feature.original == _EXAMPLE]
    # The names of the gravity magnitudes do not say what they are, so they make poor examples.
    truthful = [variable for variable in described if variable.feature.signal != "GravityAccMag"]
    example = (preferred or truthful or described)[0]
    feature = example.feature

    parts = []
    if feature.domain in _DOMAINS:
        parts.append(_DOMAINS[feature.domain])
    signal = feature.signal.removesuffix("Mag")
    if signal:
        words, _, meaning = glossary.SIGNALS[glossary.vector_of(feature)]
        if signal != glossary.vector_of(feature):
            words += ", despite the name"
        parts.append((signal, words, meaning))
    if signal != feature.signal:
        parts.append(_MAGNITUDE)
    brackets = "" if feature.statistic == "maxInds" else "()"
    parts.append((feature.statistic + brackets, *glossary.STATISTICS[feature.statistic]))
    if feature.axis:
        parts.append((feature.axis, "axis", "The direction, which is fixed to the phone."))

    rows = [[code(part), words, meaning] for part, words, meaning in parts]
    name, original = code(example.name), code(feature.original)
    if names_follow_the_data_set and name != original:
        lead = passage("a name", name=name, original=original)
    else:
        here = f", which this table calls {name}" if example.name and name != original else ""
        lead = passage("an original name", original=original, here=here)
    return paragraphs(lead, markdown.table(["Part", "Stands for", "Meaning"], rows))


def glossary_of(features: Sequence[Feature]) -> str:
    signals = set(map(glossary.vector_of, features))
    parts = [
        (signal, name, meaning)
        for signal, (name, _, meaning) in glossary.SIGNALS.items()
        if signal in signals
    ]
    parts += [_MAGNITUDE, *_DOMAINS.values()]
    used = {feature.statistic for feature in features}
    statistics = [[code(key), *words] for key, words in glossary.STATISTICS.items() if key in used]
    return paragraphs(
        markdown.table(["Signal", "Name", "Meaning"], [[code(key), *rest] for key, *rest in parts]),
        passage("frequency domain"),
        markdown.table(["Statistic", "Name", "Meaning"], statistics),
    )


def key_table(rows: Sequence[Sequence[str]], first_heading: str = "Column") -> str:
    """The table of the columns that are not features."""
    return markdown.table([first_heading, "Description", "Type", "Values"], rows)


def feature_tables(
    variables: Sequence[Variable], units: str, further_columns: dict[str, list[str]]
) -> str:
    """A table for each signal. `further_columns` has a cell for each variable under a heading."""
    header = ["Name (original name)", "Description", "Unit", "Range", "Histogram", *further_columns]
    rows_under: dict[str, list[list[str]]] = {}
    for variable, *further_cells in zip(variables, *further_columns.values(), strict=True):
        row = [*_feature_row(variable, units), *further_cells]
        rows_under.setdefault(_section(variable.feature), []).append(row)

    count = counted(len(variables[0].averages), "average")
    which = "the" if any(variable.feature.number for variable in variables) else "undescribed"
    parts = [passage(f"reading {which} variables", averages=count)]
    for title, rows in rows_under.items():
        parts += [f"### {title}", markdown.table(header, rows)]
    return paragraphs(*parts)


def name_as_written(name: str) -> str:
    return code(name) if name else "(no heading)"


def range_of(values: Floats) -> str:
    return f"{values.min():.4g} to {values.max():.4g}"


def _feature_row(variable: Variable, units: str) -> list[str]:
    feature = variable.feature
    originals = " or ".join(code(one.original) for one in (feature, *variable.twins))
    name = name_as_written(variable.name)
    return [
        name if name == originals else f"{name} ({originals})",
        glossary.describe(feature),
        glossary.unit(feature, units),
        range_of(variable.averages),
        f"`{markdown.sparkline(variable.averages)}`",
    ]


def _section(feature: Feature) -> str:
    if feature.number is None:
        return "Undescribed features"
    if feature.domain == "angle":
        return "Angles"
    name = "magnitudes" if feature.signal.endswith("Mag") else glossary.SIGNALS[feature.signal][0]
    return f"{feature.domain.capitalize()} domain: {name}"
