"""X never holds the activity in another code, and says what else gives it away."""

import pytest

import har_tidy as har


@pytest.fixture
def windows(narrow):
    return har.windows(narrow.root, features="all")


def codes(windows):
    return windows["activity"].cat.codes


COPIES = {
    "label": codes,
    "y": lambda windows: 3 - codes(windows),
    "age": lambda windows: codes(windows).map({0: 70, 1: 21.5, 2: 33}),
    "centred": lambda windows: (codes(windows) - 1) / 2,
    "kind": lambda windows: codes(windows).astype(str).astype("category"),
}


@pytest.mark.parametrize("name", COPIES)
def test_the_activity_in_another_code_is_left_out(name, windows, caplog):
    frame = windows.assign(**{name: COPIES[name]})
    frame.to_csv("windows.csv", index=False)
    for source, split in [(frame, "all"), (frame, "test"), ("windows.csv", "train")]:
        caplog.clear()
        assert list(har.model_data(source, split=split).X) == list(windows)[3:]
        assert [message for message in caplog.messages if f"'{name}'" in message] == [
            f"Left out of X, as it is the activity in another code: '{name}'."
        ]
    assert name in har.windows(frame, features="all")


def test_a_published_feature_stays_though_each_activity_has_one_value_of_it(windows, caplog):
    feature = windows.columns[3]
    windows[feature] = codes(windows) / 10
    assert feature in har.model_data(windows, scale="normalized").X
    assert "Left out of X" not in caplog.text and "answer" not in caplog.text


def test_a_flag_stays_with_a_warning_and_a_weight_without_that_one(windows, caplog):
    frame = windows.assign(stairs=codes(windows) > 0, weight=windows["subject"] + 60)
    assert list(har.model_data(frame).X)[-2:] == ["stairs", "weight"]
    assert "gives the answer away: 'stairs'." in caplog.text


def test_a_copy_that_is_asked_for_by_name_stays_with_that_warning(windows, caplog):
    assert list(har.model_data(windows.assign(label=codes), features=["label"]).X) == ["label"]
    assert "gives the answer away: 'label'." in caplog.text


def test_a_weight_stays_where_each_subject_has_an_activity_of_their_own(windows, caplog):
    own = windows[codes(windows) == windows["subject"].map({3: 0, 12: 1, 21: 2})]
    assert "weight" in har.model_data(own.assign(weight=own["subject"] + 60)).X
    assert "gives the answer away: 'weight'." in caplog.text


def test_one_activity_alone_gives_nothing_away_and_lacks_no_averages(windows, caplog):
    walking = windows[windows["activity"] == "WALKING"].assign(site=1)
    assert "site" in har.model_data(walking).X
    assert "answer" not in caplog.text and "no averages" not in caplog.text
    har.averages(walking)
    assert "no averages" in caplog.text


def test_the_warning_on_a_physical_frame_says_how_to_keep_its_units(narrow, caplog):
    physical = har.windows(narrow.root, units="physical")
    har.model_data(physical)
    assert 'unless you ask for units="physical"' in caplog.text
    caplog.clear()
    X = har.model_data(physical, units="physical").X
    assert X.to_numpy() == pytest.approx(physical.iloc[:, 3:].to_numpy())
    assert "unless you ask" not in caplog.text


def test_one_hot_labels_stay_with_a_warning(windows, caplog):
    one_hot = {f"is_{code}": codes(windows) == code for code in range(3)}
    assert list(har.model_data(windows.assign(**one_hot)).X)[-3:] == list(one_hot)
    assert "gives the answer away: 'is_0', 'is_1', 'is_2'." in caplog.text
