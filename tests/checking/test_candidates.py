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
    assert not is_candidate(OTHERS[kind].to_csv(index=False))
    result = cli("check", "file", "--source", demo)
    assert (result.status, result.out) == (2, "")
    assert "is not a table of this data set" in result.err and "Step" not in result.err
    with pytest.raises(har.HarTidyError, match="is not a table of this data set"):
        har.check(OTHERS[kind], demo)
