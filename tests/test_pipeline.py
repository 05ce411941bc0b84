import pickle

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from tests.copies import WORDS, tiny_frame


def test_the_piped_steps_are_the_pipeline(tiny):
    piped = har.load(tiny.root).pipe(har.select).pipe(har.rename).pipe(har.aggregate)
    tiny.assert_right(piped)
    pd.testing.assert_frame_equal(piped, har.averages(tiny.root))


def test_the_steps_work_in_another_order_and_leave_their_input_alone(tiny):
    loaded = har.load(tiny.root)
    before = loaded.copy()
    table = loaded.pipe(har.rename, "dotted").pipe(har.aggregate).pipe(har.to_physical)
    table = table.pipe(har.select).pipe(har.rename)
    pd.testing.assert_frame_equal(table, har.averages(tiny.root, units="physical"))
    pd.testing.assert_frame_equal(loaded, before)


@pytest.fixture(scope="module")
def windows(demo):
    return har.windows(demo)


def test_results_pickle(demo, windows):
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(windows)), windows)
    report = har.check(har.aggregate(windows).head(9), demo)
    assert pickle.loads(pickle.dumps(report)) == report
    signals = har.inertial_signals(demo)
    assert np.array_equal(pickle.loads(pickle.dumps(signals)), signals)


@pytest.mark.parametrize("split", ["all", "test"])
def test_a_models_data_is_the_features_the_activities_and_the_subjects(split, tiny):
    rows = [row for name, rows in tiny.rows.items() if split in ("all", name) for row in rows]
    for source in (tiny.root, tiny_frame(tiny)):
        X, y, subjects = har.model_data(source, split=split)
        assert list(zip(subjects, y.cat.codes + 1, X.to_numpy().tolist(), strict=True)) == rows
        assert X.index.equals(y.index) and X.index.equals(subjects.index)
        assert list(y.cat.categories) == WORDS and X.columns[3] == "time_body_acceleration_std_x"


@pytest.mark.parametrize(
    ("labels", "codes"), [("LAYING jogging SITTING", [5, 6, 3]), ("c a b", [0, 1, 2])]
)
def test_a_models_codes_are_the_studys_whichever_activities_there_are(labels, codes, tiny):
    tiny.write(
        "activity_labels.txt", "".join(f"{n} {x}\n" for n, x in enumerate(labels.split(), 1))
    )
    y = har.model_data(tiny.root, features="tBodyAcc-std()-X", split="test").y
    assert y.cat.codes.tolist() == [codes[code - 1] for _, code, _ in tiny.rows["test"]]


def test_a_code_book_is_a_string_that_a_notebook_renders(demo):
    book = har.code_book(demo, features="tBodyAcc-std()-X")
    assert isinstance(book, str) and book._repr_markdown_() == book
    assert pickle.loads(pickle.dumps(book)) == book
