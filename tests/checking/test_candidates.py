"""A table is found by what is in it, and other course work is not taken for one."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from har_tidy.checking.candidates import may_be_a_table
from har_tidy.reading.files import existing_file
from tests.helpers import NAMES

PAIR = ["subject", "activity"]


def is_candidate(content):
    Path("file").write_bytes(content if isinstance(content, bytes) else content.encode())
    return may_be_a_table(existing_file(Path("file")))


def with_codes(table):
    return table.assign(activity=pd.factorize(table["activity"])[0] + 1)


def unnamed(table):
    return table.set_axis([f"V{n}" for n in range(table.shape[1])], axis=1)


TABLES = {
    "wide": lambda t: t.to_csv(index=False),
    "long": lambda t: t.melt(PAIR).to_csv(sep=" "),
    "transposed": lambda t: t.set_index(PAIR).T.to_csv(),
    "keys alone are named": lambda t: with_codes(t).iloc[:, :3].set_axis([*PAIR, "x"], axis=1),
    "activities alone": lambda t: unnamed(t).iloc[:, :3].to_csv(header=False),
    "shape alone": lambda t: with_codes(t).to_csv(header=False, index=False),
    "no labels": lambda t: unnamed(t.iloc[:, 2:]),
    "one mean for each feature": lambda t: t.iloc[:, 2:].mean().to_csv(),
    "one row": lambda t: t.head(1),
    "no rows": lambda t: t.head(0),
    "all missing": lambda t: t[PAIR].reindex(columns=t.columns),
    "counts": lambda t: t.groupby(PAIR).count(),
    "decimal commas": lambda t: unnamed(with_codes(t)).to_csv(sep=";", decimal=","),
    "UTF-16": lambda t: t.to_csv().encode("utf-16"),
    "gzip": lambda t: gzip.compress(t.to_csv().encode()),
    "Parquet": lambda t: t.to_parquet(),
    "printed": lambda t: t.to_string(max_rows=10, max_cols=6, show_dimensions=True),
    "Markdown": lambda t: "# My table\n\nHere it is.\n\n" + t.to_csv(sep="|"),
    "rich text": lambda t: "{\\rtf1\n" + t.to_csv().replace("\n", "\\\n\\pard\\intbl\n\\cf0 "),
}
RANDOM = np.random.default_rng(0)
OTHERS = {
    "pollution": pd.DataFrame({"sulfate": RANDOM.random(99), "nitrate": 1.5, "ID": range(99)}),
    "weather": pd.DataFrame({"Wind": 7.4, "Month": np.repeat([5, 6], 30), "Day": [*range(30)] * 2}),
    "accounts": pd.DataFrame({"National accounts": [1, 2, 3] * 9, "Body": range(27), "GDP": 0.5}),
    "weight lifting": pd.DataFrame(
        {"user_name": "pedro", "gyros_belt_x": RANDOM.random(50), "total_accel_belt": 3}
    ),
}
PROSE = [
    "".join(f"{number} {name}\n" for number, name in enumerate(NAMES, 1)),
    "For each subject and activity\n" + "".join(f"{name} -1.0 1.0\n" for name in NAMES),
    "".join(f"| {name} | numeric | the mean while walking | \n" for name in NAMES),
    "tBodyAcc-mean()-X tBodyAcc-mean()-Y\n" + " Min.   :0.2216   Min.   :-0.0405\n" * 12,
    'cols <- c("tBodyAcc-mean()-X", "tBodyAcc-std()-X")\nwalking <- 0.5\n',
    "1 WALKING\n2 SITTING\n3 LAYING\n",
    "",
    bytes(range(256)),
]


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_of_any_kind_is_a_candidate(kind, table):
    content = TABLES[kind](table)
    assert is_candidate(content.to_csv() if isinstance(content, pd.DataFrame) else content)


@pytest.mark.parametrize("content", PROSE, ids=range(len(PROSE)))
def test_code_books_scripts_and_lists_of_names_are_not(content):
    assert not is_candidate(content)


def test_the_data_sets_own_files_are_not(demo):
    files = [path for path in demo.rglob("*") if path.is_file()]
    assert len(files) > 20 and not any(may_be_a_table(existing_file(path)) for path in files)


@pytest.mark.parametrize("kind", OTHERS)
def test_other_course_work_is_passed_over_and_if_named_gets_no_advice(kind, demo, cli):
    OTHERS[kind].to_csv("file", index=False)
    assert "Found no table" in cli("check", ".", "--source", demo).err
    result = cli("check", "file", "--source", demo)
    assert (result.status, result.out) == (2, "")
    assert "is not a table of this data set" in result.err and "Step" not in result.err
    with pytest.raises(har.HarTidyError, match="is not a table of this data set"):
        har.check(OTHERS[kind], demo)


def bare(table):
    """As R's aggregate() heads it, when nothing was named."""
    names = [f"V{n}" for n in range(1, table.shape[1] - 1)]
    return with_codes(table).set_axis(["Group.1", "Group.2", *names], axis=1)


def sums(windows):
    return windows.groupby(PAIR, as_index=False).sum().copy()


def mostly_gaps(table):
    """No header, and row names, the subject, a code and the activity before the values."""
    values = table.iloc[:, 2:].where(pd.Series(table.index % 4 == 0), axis=0)
    keys = [table["subject"], with_codes(table)["activity"], table["activity"]]
    return pd.concat([*keys, values], axis=1).to_csv(sep=" ", header=False, na_rep="NA")


KEYS = ["Group.1", "Group.2"]
FEW_SIGNS = {
    "quoted decimal commas": lambda t, w: t.to_csv(index=False, decimal=","),
    "the same without names": lambda t, w: bare(t).to_csv(index=False, decimal=","),
    "sums": lambda t, w: bare(sums(w)).to_csv(sep=" "),
    "sums without a header": lambda t, w: bare(sums(w)).astype(float).to_csv(header=False),
    "counts": lambda t, w: bare(w.groupby(PAIR, as_index=False).count()).to_csv(index=False),
    "melted": lambda t, w: bare(t).melt(KEYS).to_csv(index=False),
    "melted, pair by pair": lambda t, w: bare(t).melt(KEYS).sort_values(KEYS).to_csv(),
    "ten columns": lambda t, w: bare(t).iloc[:, :10].to_csv(index=False),
    "keys last": lambda t, w: bare(t).iloc[:, [2, 3, 4, 5, 6, 1, 0]].to_csv(index=False),
    "own words": lambda t, w: bare(t).iloc[:, :5].assign(**{"Group.2": t["activity"].str[::-1]}),
    "Parquet": lambda t, w: bare(t).to_parquet(),
    "mostly gaps": lambda t, w: mostly_gaps(t),
}


@pytest.mark.parametrize("kind", FEW_SIGNS)
def test_rows_that_are_judged_alone_are_judged_in_a_folder(kind, few_subjects, cli):
    windows = har.load(few_subjects, features="mean-std").drop(columns="split")
    windows = windows.astype({"activity": str})
    content = FEW_SIGNS[kind](windows.groupby(PAIR, as_index=False).mean().copy(), windows)
    content = content.to_csv() if isinstance(content, pd.DataFrame) else content
    Path("file").write_bytes(content if isinstance(content, bytes) else content.encode())
    alone, in_a_folder = (cli("check", path, "--source", few_subjects) for path in ("file", "."))
    assert alone.status in (0, 1) and in_a_folder.status == alone.status


def test_a_code_book_with_small_numbers_is_passed_over_after_the_full_check(demo, cli):
    assert is_candidate("".join(f"{name} of the body 3 0 1.0\n" for name in NAMES[:66]))
    assert "Found no table" in cli("check", ".", "--source", demo).err


@pytest.mark.parametrize(
    "row", ['"2003-01-02",0.5,NA,1', "16/12/2006;17:24:00;4.216;0.418;1.000;17.000", '"7" 1 5']
)
def test_dated_readings_and_bare_keys_are_not_worth_the_full_check(row):
    assert not is_candidate(f"{row}\n" * 50)


@pytest.mark.parametrize("text", ["n=50", "note: mine", "x <- 1", "# 1", "a few words " * 9])
@pytest.mark.parametrize("form", ["parquet", "csv"])
def test_a_column_of_text_does_not_hide_a_table(text, form, narrow, mark):
    wide = har.averages(narrow.root)
    files = {}
    for name, table in {"ann": wide, "bob": wide.melt(PAIR)}.items():
        table.insert(2, "remark", text)
        files[f"{name}/t.{form}"] = (
            table.to_parquet() if form == "parquet" else table.to_csv(index=False).encode()
        )
    assert mark(files)["verdict"].tolist() == ["RIGHT", "RIGHT"]


def test_nor_does_it_below_a_title(narrow, mark):
    text = "My table\n\n" + har.averages(narrow.root).assign(remark="n=50").to_csv(index=False)
    assert mark({"ann/t.csv": text.encode()})["verdict"].tolist() == ["RIGHT"]


def test_x_alone_in_parquet_is_passed_over_but_averages_without_keys_are_not(windows, table):
    x = windows.drop(columns=PAIR)
    for frame in (x, unnamed(x), unnamed(x.head(50)), x.set_axis([0] * len(x))):
        assert not is_candidate(frame.to_parquet())
    assert is_candidate(table.drop(columns=PAIR).to_parquet())
    assert is_candidate(windows.to_parquet())
    assert is_candidate(unnamed(table.drop(columns=PAIR).T).to_parquet())
