"""Every figure in the committed CodeBook.md, worked out from the real files without har_tidy."""

import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from tests.feature_list import FEATURES
from tests.helpers import MEAN_STD, ROOT
from tests.stand_in import PUBLISHED_COUNTS, TEST_SUBJECTS

BOOK = (ROOT / "CodeBook.md").read_text(encoding="utf-8")

# test_errata.py shows each of these from the files, with the same figures.
SHOWN_BY_TEST_ERRATA = [
    "Gravity averages (1.00, -0.17, -0.02) g along X, Y and Z while people stand, and "
    "(0.07, 0.64, 0.54) g while they lie.",
    "The noise filter is of order 10.",
    "less its drift below 0.1 Hz",
    "Everything below 0.1 Hz is taken out",
    "125 windows reach into what the authors later labelled, in data set 341,",
    "of subject 14 LAYING would be about half as large",
    "Subject 25 turns over while lying.",
    "for LAYING is 0.154 g, where the median of all subjects is 0.018 g.",
]
NOT_IN_THE_FILES = [
    # The scale hides this constant factor. test_features.py shows that physical units have it.
    "The sample standard deviation, with n - 1.",
    # This comes from UCI's page.
    "CC BY 4.0 ([doi:10.24432/C54S4K](https://doi.org/10.24432/C54S4K))",
]


def rows_under(*headings):
    """The cells of each table whose header begins with these headings."""
    rows = []
    for table in re.findall(r"(?m)(?:^\|.*\n)+", BOOK):
        header, _, *body = (
            [cell.strip(" `") for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        if header[: len(headings)] == list(headings):
            rows += body
    return rows


def histogram(values):
    counts, _ = np.histogram(values, bins=10)
    return "".join("·▁▂▃▄▅▆▇█"[-(-8 * count // counts.max())] for count in counts)


@pytest.fixture(scope="module")
def labels(uci):
    def read(split):
        files = {"subject": f"subject_{split}.txt", "code": f"y_{split}.txt"}
        columns = {key: np.loadtxt(uci / split / name, int) for key, name in files.items()}
        return pd.DataFrame(columns).assign(split=split)

    return pd.concat([read("train"), read("test")], ignore_index=True)


@pytest.fixture(scope="module")
def activities(uci):
    return (uci / "activity_labels.txt").read_text().split()[1::2]


@pytest.fixture(scope="module")
def averages(published, labels):
    chosen = published.loc[:, published.columns.str.contains(r"-(?:mean|std)\(\)")]
    return chosen.groupby([labels["subject"], labels["code"]]).mean()


def test_the_first_rows(averages, activities):
    assert rows_under("subject", "activity") == [
        [str(subject), activities[code - 1], f"{x:.6f}", f"{y:.6f}", "…"]
        for (subject, code), (x, y) in averages.iloc[:3, :2].iterrows()
    ]


def test_each_features_name_range_and_histogram(averages):
    features = [FEATURES[position] for position in MEAN_STD]
    assert rows_under("Name (original name)") == [
        [
            f"{feature.descriptive}` (`{name}`)",
            feature.description,
            f"{values.min():.4g} to {values.max():.4g}",
            histogram(values),
        ]
        for feature, (name, values) in zip(features, averages.items(), strict=True)
    ]


def test_the_windows_of_each_activity_and_subject(labels, activities):
    assert rows_under("Code", "Label") == [
        [str(code), label, f"{(labels['code'] == code).sum():,}"]
        for code, label in enumerate(activities, start=1)
    ]
    counts = pd.crosstab(labels["subject"], labels["code"])
    assert rows_under("Subject", *activities, "All") == [
        [str(number) for number in (subject, *row, row.sum())] for subject, row in counts.iterrows()
    ]


def test_the_stand_in_has_the_real_counts_and_test_subjects(labels):
    counts = pd.crosstab(labels["subject"], labels["code"])
    assert {subject: tuple(row) for subject, row in counts.iterrows()} == PUBLISHED_COUNTS
    assert set(labels.query("split == 'test'")["subject"]) == set(TEST_SUBJECTS)


def test_the_sizes_of_the_files_and_after_each_step(published, labels, averages):
    windows, features = f"{len(published):,}", published.shape[1]
    pairs, chosen = averages.shape
    assert [row[2:] for row in rows_under("File")] == [[str(pairs), str(chosen + 2)]] * 2
    steps = rows_under("Step")
    assert [[row[0], *row[2:]] for row in steps] == [
        ["1", windows, str(features + 3)],
        ["2", windows, str(chosen + 3)],
        ["3", windows, str(chosen + 3)],
        ["4", windows, str(chosen + 3)],
        ["5", str(pairs), str(chosen + 2)],
    ]
    sizes = Counter(labels["split"])
    assert f"the {sizes['train']:,} train and {sizes['test']:,} test windows" in steps[0][1]


def from_the_values(published, labels, averages):
    names, chosen, subjects = published.columns, averages.columns, labels["subject"]
    pairs, count = averages.shape
    low, high = (f"{bound:g}" for bound in (published.min().max(), published.max().min()))
    negative = (published.filter(like="std()") < 0).to_numpy().mean()
    distinct = len({column.tobytes() for column in published.to_numpy().T})
    (stray,) = [n for n, name in enumerate(names, 1) if name.count(")") != name.count("(")]
    in_train = subjects[labels["split"] == "train"].nunique() / subjects.nunique()
    return [
        f"average of {count} motion features",
        f"It sums up {len(labels):,} windows",
        f"from {subjects.nunique()} subjects and {labels['code'].nunique()} activities",
        f"It has {pairs} rows and {count + 2} columns",
        f"{len(names)} features per window",
        f"summed up in {len(names)} statistics",
        f"rescaled to [{low}, {high}]",
        f"{in_train:.0%} of the volunteers went into a training set",
        f"| integer | {subjects.min()} to {subjects.max()} |",
        f"is {low} and its highest is {high}.",
        f"those of the {pairs} averages",
        f"{negative:.0%} of the `std()` values are negative",
        f"reaches {low} and {high} over train and test together",
        f"The {names.str.startswith('tGravityAccMag').sum()} `tGravityAccMag` features",
        f"Only {distinct} columns are distinct. "
        f"This touches {chosen.str.startswith('tGravityAccMag').sum()} columns",
        f"{names.str.contains('BodyBody').sum()} say `BodyBody` for `Body`, and name {stray} has",
        f"mend both. This touches {chosen.str.contains('BodyBody').sum()} columns",
        f"does not mention. This touches {chosen.str.contains('Gyro').sum()} columns",
    ]


def from_the_documentation(uci, samples):
    text = "".join(
        (uci / name).read_text("latin-1") for name in ("README.txt", "features_info.txt")
    )

    def stated(pattern):
        return re.search(pattern, text)[1]

    rate, length = int(stated(r"rate of (\d+) ?Hz")), samples["body_acc_x"].shape[1]
    seconds, gravity = stated(r"windows of ([\d.]+) sec"), stated(r"([\d.]+) Hz cutoff")
    noise = stated(r"corner frequency of (\d+) Hz to remove noise")
    assert stated(r"group of (\d+) volunteers") == "30" and stated(r"(\d+)% overlap") == "50"
    return [
        "Thirty volunteers, aged " + stated(r"age bracket of ([\d-]+)").replace("-", " to "),
        f"three axes {rate} times a second",
        f"below {gravity} Hz",
        f"low-pass filter, at {gravity} Hz",
        f"Windows of {seconds} s",
        f"a {noise} Hz low-pass Butterworth",
        f"windows of {length} samples ({seconds} s), each overlapping the next by half",
        f"the window's {length} samples",
        f"the {length // 2} amplitudes of the window's spectrum, "
        f"from {rate / length:.2f} to {rate // 2} Hz",
        "gives order " + stated(r"(\d)rd order") + f" for the {noise} Hz filter",
        "ESANN " + stated(r"ESANN (\d+)"),
        "IWAAL " + stated(r"IWAAL (\d+)"),
    ]


def test_the_figures_in_the_text_are_right_and_none_goes_unchecked(
    uci, published, labels, averages, samples
):
    checked_above = r"`subject` +\| `activity`|Name \(original|Code|Subject|File|Step"
    text = re.sub(rf"(?m)^\| (?:{checked_above}).*\n(?:\|.*\n)+", "", BOOK.partition("\n")[2])
    text = " ".join(text.split())
    for phrase in [
        *from_the_values(published, labels, averages),
        *from_the_documentation(uci, samples),
        *SHOWN_BY_TEST_ERRATA,
        *NOT_IN_THE_FILES,
    ]:
        assert phrase in text
        text = text.replace(phrase, "")
    assert re.findall(r".{0,40}\d.{0,40}", text) == []
