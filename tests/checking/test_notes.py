"""Notes change neither the verdict nor the exit status."""

import re
from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.catalog.published import ACTIVITIES
from tests.checking.students import other_notes

KEYS = ["subject", "activity"]
CODES = {label: code for code, label in ACTIVITIES.items()}
SPANISH = dict(zip(CODES, ["anda", "sube", "baja", "sentado", "de pie", "tumbado"], strict=True))
X = "tBodyAcc-mean()-X"


@pytest.fixture(scope="module")
def demo(small_demo):
    return small_demo


@pytest.fixture(scope="module")
def notes(check):
    def of(table):
        report = check(table)
        assert report, report
        return {note.kind: note for note in other_notes(report)}

    return of


def coded(table):
    return table.assign(activity=table["activity"].map(CODES))


def test_activities_given_only_as_codes_are_noted(table, notes, demo, cli):
    assert "activity_codes" in notes(coded(table).melt(KEYS))
    assert "activity_codes" in notes(table.replace({k: f"Activity {v}" for k, v in CODES.items()}))
    coded(table).to_csv("table.csv")
    result = cli("check", "table.csv", "--source", demo)
    verdict, *steps, note, fix = result.out.splitlines()[:8]
    assert result.status == 0 and verdict.startswith("RIGHT")
    assert steps[2] == "Step 3, name the activities: not done."
    assert note.startswith("Note: The activities are given only as codes") and "Fix: " in fix


@pytest.mark.parametrize("unnamed", [["LAYING"], ["SITTING", "STANDING", "LAYING"]])
def test_step_3_is_not_done_while_any_activity_is_a_code(unnamed, table, check):
    report = check(table.replace({name: str(CODES[name]) for name in unnamed}))
    assert report and report.steps[2] == "not done"
    assert str(report).splitlines()[0].endswith(" wide. Step 3 is not done.")
    (note,) = other_notes(report)
    assert note.message.endswith(f"still codes: {', '.join(str(CODES[n]) for n in unnamed)}.")


def test_the_first_line_is_the_verdict_alone_when_every_step_is_done(table, check):
    table = table.rename(columns=lambda name: name.replace("()", ""))
    assert str(check(table)) == "RIGHT: 66 features (mean-std), 78 subject-activity pairs, wide."


def test_what_rs_aggregate_leaves_behind_is_noted(table, notes):
    groups = table[KEYS].set_axis(["Group.1", "Group.2"], axis=1)
    note = notes(groups.join(table.assign(activity=float("nan"))))["unclear_keys"]
    assert note.details == ("Group.1", "Group.2", "activity")
    assert "`activity` is NA in every row" in note.message and "groupby" in note.fix
    assert notes(groups.join(table.iloc[:, 2:]))["unclear_keys"].details == ("Group.1", "Group.2")
    assert not notes(table.rename(columns={"subject": "Volunteer", "activity": "Doing"}))


@pytest.mark.parametrize(
    ("old", "new", "first"),
    [
        ("t", "time", "timeBodyAcc-stimed()-X"),
        ("std", "Variance", "tBodyAcc-Variance()-X"),
        ("mean", "Median", "tBodyAcc-Median()-X"),
    ],
)
def test_the_headings_that_keep_step_4_from_being_told_are_named(old, new, first, table, check):
    report = check(table.rename(columns=lambda name: name.replace(old, new)))
    assert report and report.steps[3] == "cannot be told"
    (note,) = other_notes(report)
    assert f"`{first}`" in note.message and len(note.details) == 33 and note.fix


@pytest.mark.parametrize("bar", ["\t|\t", " |\t", " | "])
@pytest.mark.parametrize("has_edges", [False, True])
def test_the_bars_of_a_markdown_table_are_no_columns(bar, has_edges, table, notes):
    rows = [list(table.columns), ["---"] * 68, *table.to_numpy().tolist()]
    lines = [bar.join(map(str, ["", *row, ""] if has_edges else row)).strip() for row in rows]
    Path("table.md").write_text("\n".join(lines))
    assert not notes("table.md")


def test_codes_with_words_beside_them_are_not(table, notes):
    assert not notes(coded(table).assign(label=table["activity"]))
    assert "activity_codes" not in notes(coded(table).assign(que=table["activity"].map(SPANISH)))
    assert "activity_codes" not in notes(table.replace(SPANISH))


def test_names_that_do_not_say_their_feature_are_noted(table, notes):
    numbered = table.set_axis([*KEYS, *(f"V{n}" for n in range(1, 67))], axis=1)
    assert len(notes(numbered)["unclear_names"].details) == 66
    without_axes = table.rename(columns=lambda name: name[:-2] if name[:13] == X[:13] else name)
    assert notes(without_axes)["unclear_names"].details == ("tBodyAcc-mean()",)


@pytest.mark.parametrize(
    "unit",
    [" (m/s²)", " [m/s^2]", "..m.s.2.", " (g)", "_g", "InMetersPerSecond", " rad/s", " in g"],
)
def test_a_unit_over_normalised_values_is_noted(unit, table, notes):
    assert notes(table.rename(columns={X: X + unit}))["claimed_units"].details == (X + unit,)


def test_a_unit_over_physical_values_is_not(demo, notes):
    table = har.averages(demo, units="physical", names="original").rename(columns={X: f"{X} (g)"})
    assert list(notes(table)) == ["physical_units"]


def test_a_g_for_gravity_is_no_unit(table, notes):
    assert "claimed_units" not in notes(table.rename(columns=lambda n: n.replace("Gravity", "_g_")))


@pytest.mark.parametrize("digits", [None, 7, 6, 5, 4])
def test_a_table_computed_in_float32_is_right(digits, windows, notes):
    single = windows.astype(dict.fromkeys(windows.columns[2:], "float32")).groupby(KEYS).mean()
    table = single if digits is None else single.astype(float).round(digits)
    found = notes(har.write(table, "table.txt"))
    assert list(found) == (["precision"] if digits in (None, 7) else [])


def test_float32_does_not_excuse_a_larger_error(table, demo):
    table.loc[3, X] += 5e-6
    single = table.astype(dict.fromkeys(table.columns[2:], "float32"))
    assert "1 wrong value" in str(har.check(har.write(single, "table.txt"), demo))


@pytest.mark.parametrize("shape", ["wide", "long"])
def test_whole_numbers_are_right_with_a_note(shape, table, notes):
    table = table.round(0).iloc[:, ::-1]
    found = notes(har.write(table if shape == "wide" else table.melt(KEYS), "table.txt"))
    assert "whole numbers" in found["precision"].message


def test_wrong_whole_numbers_get_no_cause(table, demo):
    report = har.check(table.assign(**dict.fromkeys(table.columns[2:], 0)), demo)
    assert not report and not report.causes


@pytest.mark.parametrize(
    ("statistics", "words", "digits"),
    [(["std"], "standard deviations", 15), (["sem", "max", "count"], "standard errors", 4)],
)
def test_another_statistic_beside_the_averages_is_a_note(statistics, words, digits, few_subjects):
    windows = har.load(few_subjects, features="mean-std").drop(columns="split")
    table = windows.groupby(KEYS, observed=True).agg(["mean", *statistics]).round(digits)
    table.columns = [f"{name}_{statistic.replace('std', 'sd')}" for name, statistic in table]
    report = har.check(table, few_subjects)
    assert report and report.features == 66 and set(report.steps) == {"right"}, report
    assert f"hold the {words} of each group's windows" in str(report)
    noted = {name for note in report.notes for name in note.details}
    assert noted == {name for name in table if not name.endswith("_mean")}
    assert har.describe(table, few_subjects).count(f"The {words} of one feature's windows.") == 66


def test_another_statistic_in_place_of_the_averages_is_not(table, windows, check):
    extra = "fBodyAcc-meanFreq()-X"
    assert not check(table.assign(**{X: windows.groupby(KEYS)[X].std().to_numpy()}))
    assert not check(table.round(1).assign(**{extra: 0.0}))  # as some variances round to


@pytest.mark.parametrize(
    ("old", "new", "is_noted"),
    [("-", "-", True), (r"\W", ".", True), (r"\(\)", "", False), ("^t", "time", False)],
)
def test_the_data_sets_own_names_get_a_note_and_no_other_verdict(old, new, is_noted, table, check):
    report = check(table.rename(columns=lambda name: re.sub(old, new, name)))
    assert report and report.steps == ("right",) * 5
    assert ("Note: These are the data set's own names, unchanged" in str(report)) == is_noted
