"""A table as a source: a file is read as its DataFrame is, and what is assumed is said."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import har_tidy as har
from har_tidy.support import limits
from har_tidy.tables import cells, numbers
from tests.copies import WORDS, doubts, tiny_frame
from tests.helpers import LABELS, NAMES, warnings_given
from tests.stand_in import TEST_SUBJECTS

STD_X = "tBodyAcc-std()-X"


def as_a_file(table):
    table.to_csv("t.csv", index=False)
    return "t.csv"


either = pytest.mark.parametrize("source", [pd.DataFrame.copy, as_a_file])


@pytest.fixture
def few(narrow):
    return tiny_frame(narrow)[["subject", "Activity", NAMES[0], STD_X]]


@pytest.fixture(scope="module")
def published(stand_in):
    return har.load(stand_in, features=[NAMES[0], STD_X])


def test_a_file_whose_headings_are_synonyms_and_running_numbers_is_found(tiny):
    table = tiny_frame(tiny)
    table.columns = [*(f"V{number}" for number in range(1, 562)), "volunteer", "activity"]
    for source in (as_a_file(table), "."):
        tiny.assert_right(har.averages(source))


@either
@pytest.mark.parametrize("columns", [[0, 1, 2, 3], [3, 1, 0], [1, 3, 2, 0]])
def test_activities_of_ones_own_follow_the_published_ones_wherever_they_stand(source, columns):
    activities = ["resting", "STANDING", "cycling", "WALKING"] * 2
    table = pd.DataFrame({"subject": 1, "activity": activities, "split": "train"})
    table[STD_X] = np.arange(8) / 8
    result = har.averages(source(table.iloc[:, columns]))
    expected = [["WALKING", 0.625], ["STANDING", 0.375], ["cycling", 0.5], ["resting", 0.25]]
    assert result.iloc[:, 1:].to_numpy().tolist() == expected


@either
def test_what_a_column_is_does_not_depend_on_its_first_rows(source, published):
    table = published.drop(columns="split").head(600).assign(set="train")
    table.loc[300:, "set"] = "validation"  # so it is no split
    assert len(har.averages(source(table))) == len(
        table.groupby(["subject", "activity"], observed=True)
    )
    table["subject_test"] = np.where(table.index < 500, np.nan, table.index)
    with pytest.raises(har.HarTidyError, match="subject_test disagrees with subject"):
        har.averages(source(table))


@pytest.mark.parametrize(
    ("block_bytes", "separator"), [(64, ","), (64, ";"), (64, " "), (2**20, ",")]
)
def test_run_and_check_read_line_breaks_in_quoted_cells(
    separator, block_bytes, narrow, few, monkeypatch
):
    monkeypatch.setattr(numbers, "_STREAMED_BYTES", block_bytes)
    monkeypatch.setattr(numbers, "_BLOCK_BYTES", block_bytes)
    monkeypatch.setattr(cells, "_BLOCK_BYTES", block_bytes)

    def saved(table):
        table = table.assign(remark='a "long"\r\nremark,\n\nof 3 lines')
        table.rename(columns={"subject": "Subject\nID"}).to_csv("t.csv", sep=separator, index=False)
        return "t.csv"

    narrow.assert_right(har.averages(saved(few)), [0, 3])
    gap = few.copy()
    gap.iloc[2, 3] = np.nan
    with pytest.raises(har.HarTidyError, match="line 11, column"):
        har.averages(saved(gap))

    averages = har.averages(narrow.root)
    assert har.check(saved(averages), narrow.root)
    first, second = averages.columns[2:4]
    assert not har.check(
        saved(averages.rename(columns={first: second, second: first})), narrow.root
    )


@pytest.mark.parametrize("remarks", [('"about', '5" screen'), ('"', '"'), ('"about', "fine")])
def test_stray_quotes_join_no_rows(remarks, narrow, few):
    lines = few.assign(remark="fine").to_csv(index=False).splitlines()
    lines[3] = lines[3].replace("fine", remarks[0])
    lines[9] = lines[9].replace("fine", remarks[1])
    Path("t.csv").write_text("\n".join(lines) + "\n")
    narrow.assert_right(har.averages("t.csv"), [0, 3])


def test_run_and_check_read_a_table_in_a_markdown_fence(narrow, few):
    Path("t.txt").write_text(f"```csv\n{few.to_csv(index=False)}```\n")
    narrow.assert_right(har.averages("t.txt"), [0, 3])
    Path("t.txt").write_text(f"```\n{har.averages(narrow.root).to_csv(index=False)}```\n")
    assert har.check("t.txt", narrow.root)


def test_check_keeps_to_the_limit_on_rows(tiny, monkeypatch):
    har.write(har.averages(tiny.root, shape="long"), "t.csv")
    monkeypatch.setattr(limits, "ROWS", 594)
    assert har.check("t.csv", tiny.root)
    monkeypatch.setattr(limits, "ROWS", 593)
    with pytest.raises(har.HarTidyError, match="past the limit of 593 rows"):
        har.check("t.csv", tiny.root)


def test_a_code_book_is_not_called_an_html_page(narrow):
    har.run(narrow.root)
    with pytest.raises(har.HarTidyError, match="is a code book, not a table"):
        har.check("CodeBook.md", narrow.root)
    Path("own.md").write_text("<!-- my notes -->\n# Code book\n\nEach column is a mean.\n")
    with pytest.raises(har.HarTidyError, match="Check that this is the right file"):
        har.check("own.md", narrow.root)


def test_a_gzipped_file_with_a_bad_checksum_gets_advice(few):
    packed = bytearray(gzip.compress(few.to_csv().encode()))
    packed[-6] ^= 1
    Path("t.csv.gz").write_bytes(packed)
    with pytest.raises(har.HarTidyError, match=r"CRC check failed.*Download it again"):
        har.averages("t.csv.gz")


@either
def test_the_published_labels_establish_the_split_and_the_codes(source, published, caplog):
    table = published.drop(columns="split").assign(activity=published["activity"].cat.codes + 1)
    pd.testing.assert_frame_equal(har.load(source(table)), published)
    assert not caplog.records


@pytest.mark.parametrize(
    "renumber", [lambda s: s - 1, lambda s: 31 - s, lambda s: s.map(lambda n: "x" * n)]
)
def test_an_assumed_split_is_warned_of_only_where_it_is_used(renumber, published, caplog):
    table = published.drop(columns="split").head(900)
    table["subject"] = renumber(table["subject"])
    har.averages(table)
    assert not doubts(caplog)
    har.windows(table)
    (warning,) = doubts(caplog)
    assert "does not give the split" in warning and "add a column called split" in warning


@either
def test_codes_that_nothing_explains_are_named_with_a_warning(source, published, caplog):
    table = published.sample(frac=0.8, random_state=0)
    har.averages(source(table.assign(activity=table["activity"].cat.codes + 1)))
    (warning,) = doubts(caplog)
    assert "taken for the study's" in warning and "replace the codes by names" in warning


@either
def test_codes_from_0_get_advice_about_the_column(source, few):
    codes = few["Activity"].map({label: code - 1 for code, label in LABELS.items()})
    with pytest.raises(har.HarTidyError, match=r"run from 0.*`y - 1`.*LabelEncoder.*map") as error:
        har.averages(source(few.assign(Activity=codes)))
    assert "drop" not in str(error.value)


def test_codes_from_0_in_ucis_files_get_the_same_advice_and_it_works(narrow):
    narrow.edit("train/y_train.txt", lambda text: text.replace("3", "0"))
    with pytest.raises(har.HarTidyError, match=r"y_train\.txt has activity codes that run from 0"):
        har.averages(narrow.root)
    narrow.edit("activity_labels.txt", lambda text: text.replace("3", "0"))
    names = har.load(narrow.root, split="train")["activity"].tolist()
    assert names == [LABELS[code] for _, code, _ in narrow.rows["train"]]


@either
@pytest.mark.parametrize(
    "fault",
    [
        {"subject": lambda t: t["subject"] / 100},
        {STD_X: "0.5 g"},
        {"split": "fold 1"},
        {"Activity": 20},
    ],
)
def test_a_fault_of_a_whole_column_gets_advice_about_the_column(source, fault, few):
    with pytest.raises(har.HarTidyError, match=r"37 of the 37 values of .*whole column") as error:
        har.averages(source(few.assign(**fault)))
    assert repr(*fault) in str(error.value) and "drop that row" not in str(error.value)


AXES = Figure().subplots()
VALUES = {"same": lambda x: x, "halved": lambda x: x / 2, "shifted": lambda x: x + 0.25}
VALUES |= {"squared": lambda x: x**2, "centred": lambda x: x - x.mean()}


@settings(max_examples=25)
@given(
    units=st.sampled_from(["normalized", "physical"]),
    rescale=st.sampled_from(["same", "same", *VALUES]),
    subjects=st.none() | st.permutations(range(1, 31)) | st.just(range(30)),
    codes=st.none()
    | st.just(range(1, 7))
    | st.permutations(range(1, 7))
    | st.permutations(range(6)),
    share=st.sampled_from([1, 1, 0.8, 0.05]),
    has_split=st.booleans(),
    has_attrs=st.booleans(),
)
def test_each_unit_split_and_activity_name_is_true_or_was_warned_of(
    published, units, rescale, subjects, codes, share, has_split, has_attrs
):
    truth = published.sample(frac=share, random_state=1)
    physical = har.to_physical(truth)
    table = truth if units == "normalized" else physical
    table = table.assign(**{name: VALUES[rescale](table[name]) for name in table.columns[3:]})
    table["place"] = truth.index  # by which the rows are matched afterwards
    if subjects:
        table["subject"] = np.array(subjects)[truth["subject"] - 1]
    if codes:
        table["activity"] = np.array(codes)[truth["activity"].cat.codes]
    table = table if has_split else table.drop(columns="split")
    table.attrs = table.attrs if has_attrs else {}

    with warnings_given() as records:
        label = har.plot_feature(table[table.columns[:-1]], STD_X, ax=AXES).axes[0].get_ylabel()
        AXES.clear()
        true_unit = {"normalized": "unitless)", "physical": "(g)"}[units]
        assert "scale unknown" in label or (rescale == "same" and label.endswith(true_unit))
        try:
            result = har.load(table).set_index("place")
        except har.HarTidyError as error:
            assert "run from 0" in str(error)
            return
    warnings = " ".join(record.getMessage() for record in records)

    rows = result.index.astype(int)
    true_splits = np.where(truth["subject"][rows].isin(TEST_SUBJECTS), "test", "train")
    assert list(result["split"]) == list(true_splits) or "does not give the split" in warnings
    true_names = [WORDS[code] for code in truth["activity"].cat.codes[rows]]
    assert list(result["activity"]) == true_names or "activities are codes" in warnings
    if rescale == "same":  # no warning excuses a wrong value
        np.testing.assert_allclose(result[STD_X], truth[STD_X][rows], rtol=0, atol=1e-12)


@either
def test_windows_whose_first_rows_repeat_no_pair_are_not_taken_for_averages(source):
    pairs = [(subject, word) for word in WORDS for subject in range(1, 41)]
    table = pd.DataFrame(pairs * 2, columns=["subject", "activity"])
    table[STD_X] = [-0.75] * 240 + [-0.25] * 240
    assert har.averages(source(table)).iloc[:, 2].tolist() == [-0.5] * 240
    with pytest.raises(har.HarTidyError, match="a table of averages"):
        har.averages(source(table.head(240)))


@pytest.mark.parametrize("row", [0, 20])
@pytest.mark.parametrize("column", [STD_X, "subject"])
def test_an_na_in_any_row_is_quoted_with_advice_that_fits_ones_own_file(column, row, few):
    few = few.astype({column: object})
    few.loc[row, column] = None
    few.to_csv("t.csv", index=False, na_rep="NA")
    with pytest.raises(har.HarTidyError, match=f"line {row + 2}, .*found 'NA'") as refusal:
        har.averages("t.csv")
    assert "unzip" not in str(refusal.value)


@pytest.mark.parametrize("as_given", [str, Path])
@pytest.mark.parametrize("function", [har.averages, har.check, har.read_recording])
def test_a_web_address_is_quoted_whole_with_the_advice_to_download_it(function, as_given):
    with pytest.raises(har.HarTidyError, match="Download") as refusal:
        function(as_given("http://me:secret@127.0.0.1:9/a/tidy.csv"))
    assert "http://***@127.0.0.1:9/a/tidy.csv" in str(refusal.value)
