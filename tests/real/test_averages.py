"""Our tables against those that other people computed in R."""

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from har_tidy.catalog import CATALOG
from har_tidy.catalog.published import SHA256
from har_tidy.options import CHOICES
from tests.helpers import ROOT, files_in, unpacked, zipped
from tests.servers import reply


def by_pair(table):
    """The values, in the order of subject and then activity."""
    subject, activity = sorted(table.columns[:2], key=lambda name: name[0].lower() != "s")
    table = table.assign(**{activity: table[activity].astype(str).str.upper().str.replace("_", "")})
    return table.sort_values([subject, activity], kind="stable").set_index([subject, activity])


def assert_equal_to(ours, path):
    ours, theirs = by_pair(ours), by_pair(pd.read_csv(path, sep=r"\s+").copy())
    assert ours.index.tolist() == theirs.index.tolist()
    np.testing.assert_allclose(
        ours.select_dtypes(float), theirs.select_dtypes(float), rtol=0, atol=1e-12
    )


@pytest.mark.parametrize("nested", [False, True])
def test_the_default_run_downloads_and_writes_the_right_table(nested, real_data, servers, cli):
    archive = (real_data / "uci-har.zip").read_bytes()
    servers.use(
        servers.start(reply(zipped({"UCI HAR Dataset.zip": archive}, 0) if nested else archive))
    )
    result = cli("run")
    assert result.status == 0 and "warning" not in result.err
    table = pd.read_csv("data/tidy_averages.txt", sep=" ")
    assert table.shape == (180, 68)
    assert_equal_to(table, real_data / "tables/right/66-original-names.txt")


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"features": "mean-freq"}, "right/79-camel.tsv"),
        ({"features": "any-mean"}, "right/86-dotted.txt"),
        ({"features": "all"}, "wrong/561-right-values-wrong-header.txt"),
        ({"shape": "long"}, "right/66-long.txt"),
    ],
)
def test_other_selections_and_shapes_match_published_tables(options, name, real_data, uci):
    assert_equal_to(har.averages(uci, **options), real_data / "tables" / name)


def test_load_gives_every_value_to_the_bit(real_data, published, index):
    table = har.load(real_data / "uci-har.zip")
    assert table.iloc[:, 3:].to_numpy().tobytes() == published.to_numpy().tobytes()
    assert (
        table[["split", "subject"]].to_numpy().tolist()
        == index[["split", "subject"]].to_numpy().tolist()
    )
    assert (table["activity"].cat.codes + 1).tolist() == index["activity"].tolist()


def test_the_catalogue_is_features_txt(published):
    assert [feature.published_name for feature in CATALOG] == published.columns.tolist()


@pytest.mark.parametrize("style", CHOICES["names"])
def test_names_match_the_expected_ones(style, real_data):
    expected = pd.read_csv(real_data / "names.tsv", sep="\t", index_col="column")[style].dropna()
    names = har.variables(features="all", names=style).set_index("number")["name"]
    assert len(expected) >= 79 and names[expected.index].tolist() == expected.tolist()


def test_the_hashes_are_the_published_ones(real_data):
    lines = (real_data / "SHA256SUMS").read_text().splitlines()
    assert {line[66:]: line[:64] for line in lines} == SHA256


def test_the_committed_results_are_fresh(uci):
    for path in har.run(uci):
        assert path.read_bytes() == (ROOT / path).read_bytes(), "run run_analysis.py and commit"


def test_edited_labels_are_noticed(uci, caplog):
    files = {
        name: data
        for name, data in files_in(uci / "test", "test/").items()
        if "Inertial" not in name
    }
    files |= {name: (uci / name).read_bytes() for name in ("features.txt", "activity_labels.txt")}
    files["test/y_test.txt"] = b"".join(sorted(files["test/y_test.txt"].splitlines(keepends=True)))
    assert "not the published data set" in har.code_book(unpacked("edited", files), split="test")
    assert "not the published labels" in caplog.text


@pytest.mark.parametrize(
    "name",
    [
        "66-long.txt",
        "66-original-names.txt",
        "66-renamed.csv",
        "66-rounded.txt",
        "79-camel.tsv",
        "86-dotted.txt",
    ],
)
def test_check_passes_the_right_tables(name, real_data, uci, cli):
    result = cli("check", real_data / "tables/right" / name, "--source", uci)
    assert result.status == 0 and result.out.startswith(f"RIGHT: {name[:2]} features")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("561-right-values-wrong-header.txt", ["561 features", "The header is wrong"]),
        ("names-over-other-columns.txt", ["rank in the alphabet", "wrong on 66 columns"]),
        ("shifted-by-two.txt", ["2 places to the right", "holds the subject ids"]),
        ("selection-inverted.csv", ["dropped instead of kept"]),
    ],
)
def test_check_names_the_mistake_in_the_wrong_tables(name, words, real_data, uci, cli):
    result = cli("check", real_data / "tables/wrong" / name, "--source", uci)
    assert result.status == 1 and all(phrase in result.out for phrase in words), result.out


def test_check_says_which_values_a_misnamed_column_holds(real_data, uci):
    report = har.check(real_data / "tables/wrong/names-over-other-columns.txt", uci)
    messages = " ".join(mistake.message for mistake in report.mistakes)
    assert "`tBodyAcc-mean()-X` holds the values of `f" in messages
    assert messages.count("holds the values of") == 66
