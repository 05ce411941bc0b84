from har_tidy.checking import coded
from har_tidy.checking.coded import Coded


def test_a_column_is_coded_alike_across_its_pieces(monkeypatch):
    monkeypatch.setattr(coded, "_CHARACTERS_AT_ONCE", 3)
    cells = ["b", "a", "", "a", "ccc", "b", ""]
    column = Coded.of_lines("\n".join(cells))
    assert column.tolist() == cells and column.distinct == ["b", "a", "", "ccc"]
