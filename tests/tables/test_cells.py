import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from har_tidy.checking import coded
from har_tidy.checking.coded import Coded
from har_tidy.tables import text
from har_tidy.tables.cells import split_plain_lines
from har_tidy.tables.dialect import split

CELL = st.one_of(
    st.sampled_from(["1", "-0.25", "WALKING", '"a b"', '"a,b"', "NA", ""]),
    st.text('a1 ,;"\t#', max_size=3),
)


@settings(max_examples=400)
@given(
    st.sampled_from(" ,;\t|"),
    st.lists(st.lists(CELL, min_size=2, max_size=2), min_size=1, max_size=2),
)
def test_lines_are_split_at_once_as_they_are_one_by_one(separator, rows):
    block = "".join(separator.join(row) + "\n" for row in rows).encode()
    cells = split_plain_lines(block, separator, 2)
    if cells is not None:
        assert cells == [c for _, line in text.lines_of(block, 1) for c in split(line, separator)]


@pytest.mark.parametrize("separator", " ,\t")
def test_what_r_writes_is_plain(separator):
    block = f'1{separator}"a, b"\n2{separator}-0.5\n'.encode()
    assert split_plain_lines(block, separator, 2) == ["1", "a, b", "2", "-0.5"]


def test_a_column_is_coded_alike_across_its_pieces(monkeypatch):
    monkeypatch.setattr(coded, "_CHARACTERS_AT_ONCE", 3)
    cells = ["b", "a", "", "a", "ccc", "b", ""]
    column = Coded.of_lines("\n".join(cells))
    assert column.tolist() == cells and column.distinct == ["b", "a", "", "ccc"]
