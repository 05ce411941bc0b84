"""Read the windows from UCI's layout, which has three files for each split."""

from collections.abc import Sequence

from har_tidy.catalog import Feature
from har_tidy.catalog.feature_names import candidates
from har_tidy.errors import HarTidyError
from har_tidy.finding.dataset import Dataset, split_files
from har_tidy.parsing.number_file import NumberFile
from har_tidy.reading.name_lists import read_activities, read_features
from har_tidy.reading.windows import Chooser, Split


def read_uci(dataset: Dataset, names: Sequence[str], choose: Chooser) -> list[Split]:
    activities = read_activities(dataset.file("activity_labels.txt"))
    x_file = dataset.file(split_files(names[0])[0])
    features = read_features(dataset.file("features.txt"), x_file)
    wanted = choose(features)
    return [_read_split(dataset, name, activities, features, wanted) for name in names]


def _read_split(
    dataset: Dataset,
    name: str,
    activities: dict[int, str],
    features: list[Feature],
    wanted: list[int],
) -> Split:
    x_file, y_file, subject_file = (dataset.file(file) for file in dataset.names_for(name))
    names_file = dataset.file("features.txt")
    y, subject = NumberFile(y_file, 1), NumberFile(subject_file, 1)
    codes = y.integers("a whole activity code")[:, 0]
    subjects = subject.integers("a whole subject number")[:, 0]
    y.expect_known_activities(activities)
    x = NumberFile(x_file, len(features), wanted, because=f", one for each name in {names_file}")
    _expect_header_to_agree(x, features)
    longest = max(x, y, subject, key=lambda numbers: len(numbers.values))
    for numbers in (x, y, subject):
        numbers.expect_rows(len(longest.values), longest.file)
    chosen = [features[position] for position in wanted]
    return Split(name, subjects, codes, x.values, chosen, len(features), activities)


def _expect_header_to_agree(x: NumberFile, features: list[Feature]) -> None:
    """A header that names the columns otherwise than features.txt means that they were moved."""
    for header in x.dialect.headers if x.dialect else []:
        if len(header) < len(features):
            continue
        names = header[-len(features) :]
        for position, (name, feature) in enumerate(zip(names, features, strict=True), start=1):
            if feature.number and feature not in (candidates(name) or [feature]):
                raise HarTidyError(
                    f"{x.file}, header, column {position}: expected {feature.original!r} as in "
                    f"features.txt, found {name!r}. Put the columns back in their order."
                )
