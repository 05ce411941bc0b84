import json

import pytest

from har_tidy.checking.reference import Reference


@pytest.fixture
def handed_in(table):
    table.to_csv("a.csv")
    table.iloc[:, :42].to_csv("b.csv")
    table.head(0).to_csv("c.csv")


def test_each_table_gets_a_line_from_one_reading_of_the_data(handed_in, demo, cli, monkeypatch):
    readings, load = [], Reference.load
    monkeypatch.setattr(Reference, "load", lambda *given: readings.append(given) or load(*given))
    result = cli("check", "c.csv", "a.csv", "b.csv", "--source", demo)
    unread, right, wrong = result.out.splitlines()
    assert unread.startswith("c.csv: NOT CHECKED: ") and right.startswith("a.csv: RIGHT: 66")
    assert wrong.startswith("b.csv: WRONG: ") and "frequency domain" in wrong
    assert len(readings) == 1


@pytest.mark.parametrize(("names", "status"), [("aa", 0), ("ba", 1), ("acb", 2)])
def test_the_status_is_the_worst(names, status, handed_in, demo, cli):
    assert cli("check", *(f"{name}.csv" for name in names), "--source", demo).status == status


def test_json_is_a_list_and_a_pattern_is_expanded(handed_in, demo, cli):
    records = json.loads(cli("check", "*.csv", "--source", demo, "--json").out)
    verdicts = [(record["table"], record["right"]) for record in records]
    assert verdicts == [("a.csv", True), ("b.csv", False), ("c.csv", None)]
    assert "c.csv" in records[2]["error"]
    assert len(records[1]["columns"]) == 40 and len(records[1]["mistakes"][0]["details"]) == 26
