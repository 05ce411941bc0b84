"""Each line of advice is run, in R and in pandas, in a script that has the slip it is to repair.

The script with the slip must get that advice, and with the advice in its stead must be right.
"""

import contextlib
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from har_tidy.checking import remedies
from har_tidy.checking.remedies import Remedy
from tests.checking.students import checker_for, first_subjects
from tests.helpers import needs_r


class Code(NamedTuple):
    r: str
    pandas: str


def for_each_file(line):
    """A line about X_train, and the like for the other five files."""
    files = [(name, split) for name in ("X", "y", "subject") for split in ("train", "test")]
    return "\n".join(line.replace("X_", f"{n}_").replace("train", split) for n, split in files)


START = Code(
    for_each_file('X_train <- read.table("UCI HAR Dataset/train/X_train.txt")')
    + '\nfeatures <- read.table("UCI HAR Dataset/features.txt", stringsAsFactors = TRUE)'
    + '\nlabels <- read.table("UCI HAR Dataset/activity_labels.txt")',
    for_each_file('X_train = pd.DataFrame(np.loadtxt("UCI HAR Dataset/train/X_train.txt"))')
    + '\nfeatures = pd.read_csv("UCI HAR Dataset/features.txt", sep=" ", header=None)'
    + '\nlabels = pd.read_csv("UCI HAR Dataset/activity_labels.txt", sep=" ", header=None)',
)
# A right script, written without the advice's own lines.
STEPS = {
    "read": Code("", ""),
    "read labels": Code("", ""),
    "stack": Code(
        "for (n in c('X', 'y', 'subject')) "
        "assign(n, rbind(get(paste0(n, '_test')), get(paste0(n, '_train'))))",
        "X, y, subject = (pd.concat(parts) for parts in "
        "[(X_test, X_train), (y_test, y_train), (subject_test, subject_train)])",
    ),
    "read a key again": Code("", ""),
    "name": Code("colnames(X) <- features[, 2]", "X = X.set_axis(list(features[1]), axis=1)"),
    "bind": Code(
        "data <- X; data$subject <- subject$V1; data$activity <- y$V1",
        "data = X.assign(subject=list(subject[0]), activity=list(y[0]))",
    ),
    "select": Code(
        "data <- data[grep('(mean|std)[(]|subject|activity', names(data))]",
        "data = data.filter(regex='(mean|std)[(]|subject|activity')",
    ),
    "look up": Code("", ""),
    "subjects": Code("", ""),
    "group": Code(
        "keys <- names(data) %in% c('subject', 'activity'); "
        "tidy <- aggregate(data[!keys], data[keys], mean)",
        "tidy = data.groupby(['activity', 'subject']).mean().copy().reset_index()",
    ),
    "drop rows": Code("", ""),
    "write": Code("write.csv(tidy, 'tidy.txt')", "tidy.to_csv('tidy.txt')"),
}
NOTHING = Code("", "")
WORDS = Code(
    "data$activity <- factor(y$V1, labels = labels$V2)",
    "data['activity'] = labels[1].to_numpy()[y[0].astype(int) - 1]",
)
KEYS_IN_FRONT = Code(
    "data <- cbind(Subject = subject$V1, activity = y$V1, X)",
    "data = pd.concat([subject.set_axis(['Subject'], axis=1), y.set_axis(['activity'], axis=1), X],"
    " axis=1)",
)


class Case(NamedTuple):
    remedy: Remedy
    step: str
    slip: Code
    before: Code = NOTHING  # the faulty state, which the advice must cope with
    other_steps: dict = {}  # noqa: RUF012


def select_case(before):
    """The mask counts from the first feature, but the keys stand in front already."""
    slip = Code(
        "data <- data[, grepl('(mean|std)[(]', features$V2)]",
        "data = data.iloc[:, np.flatnonzero(features[1].str.contains('mean[(]|std[(]'))]",
    )
    renamed = Code(
        "names(data)[1] <- 'subject'", "data = data.rename(columns={'Subject': 'subject'})"
    )
    return Case(remedies.SELECT, "select", slip, before, {"subjects": renamed})


CASES = {
    "header": Case(
        remedies.READ,
        "read",
        Code(
            for_each_file("X_train <- X_train[-1, , drop = FALSE]"),
            for_each_file("X_train = X_train.iloc[1:]"),
        ),
    ),
    "signals": Case(
        remedies.READ_FEATURES,
        "read",
        Code(
            "for (s in c('train', 'test')) assign(paste0('X_', s), read.table(sprintf("
            "'UCI HAR Dataset/%s/Inertial Signals/body_acc_x_%s.txt', s, s))[rep(1:3, 187)])",
            "X_train, X_test = (pd.DataFrame(np.loadtxt("
            "f'UCI HAR Dataset/{s}/Inertial Signals/body_acc_x_{s}.txt')"
            "[:, [0, 1, 2] * 187]) for s in ('train', 'test'))",
        ),
    ),
    "stacking": Case(
        remedies.STACK,
        "stack",
        Code(
            f"{STEPS['stack'].r}; X <- rbind(X_train, X_test)",
            f"{STEPS['stack'].pandas}; X = pd.concat([X_train, X_test])",
        ),
    ),
    "index": Case(
        remedies.STACK,
        "stack",
        Code(
            "X <- rbind(X_train, X_test); subject <- rbind(subject_train, subject_test); "
            "y <- rbind(y_train, y_train)[seq_len(nrow(X)), , drop = FALSE]",
            "X, subject = pd.concat([X_train, X_test]), pd.concat([subject_train, subject_test]); "
            "y = pd.concat([y_train, y_test], ignore_index=True)",
        ),
        other_steps={
            "bind": Code(
                STEPS["bind"].r, "data = X.assign(subject=list(subject[0]), activity=y[0])"
            )
        },
    ),
    "names": Case(
        remedies.NAME,
        "name",
        Code("names(X) <- features$V2[c(560:561, 1:559)]", "X.columns = np.roll(features[1], 2)"),
    ),
    "mask": select_case(KEYS_IN_FRONT),
    "mask, with the names that R makes": select_case(
        KEYS_IN_FRONT._replace(r=f"{KEYS_IN_FRONT.r}; names(data) <- make.names(names(data), TRUE)")
    ),
    "merge": Case(
        remedies.LOOK_UP,
        "look up",
        Code(
            "data$activity <- merge(y, labels)$V2",
            "data['activity'] = y.merge(labels, sort=True)[1].to_numpy()",
        ),
        Code("labels <- labels[6:1, ]", "labels = labels.iloc[::-1]"),
    ),
    "first label": Case(
        remedies.READ_LABELS,
        "read labels",
        Code("labels <- labels[-1, ]", "labels = labels.iloc[1:]"),
        other_steps={
            "drop rows": Code(
                "tidy <- tidy[tidy$activity %in% labels[, 1], ]",
                "tidy = tidy[tidy['activity'].isin(labels[0])]",
            )
        },
    ),
    "sorted subjects": Case(
        remedies.BIND,
        "bind",
        Code(
            "data <- cbind(subject = sort(subject$V1), activity = y$V1, X)",
            "data = X.assign(subject=sorted(subject[0]), activity=list(y[0]))",
        ),
    ),
    "factor": Case(
        remedies.SUBJECT_NUMBERS,
        "subjects",
        Code(
            "data$subject <- as.integer(data$subject)",
            "data['subject'] = data['subject'].cat.codes + 1",
        ),
        Code(
            "data$subject <- factor(as.character(data$subject))",
            "data['subject'] = data['subject'].astype(int).astype(str).astype('category')",
        ),
    ),
    "one key": Case(
        remedies.GROUP,
        "group",
        Code(
            "tidy <- aggregate(data[1:66], data['activity'], mean)",
            "tidy = data.drop(columns='subject').groupby('activity').mean()",
        ),
        other_steps={"look up": WORDS},
    ),
    "pooled columns": Case(
        remedies.GROUP_EACH_COLUMN,
        "group",
        Code(
            "tidy <- aggregate(rowMeans(data[1:66]), data[67:68], mean)",
            "tidy = data.groupby(['subject', 'activity']).mean().mean(axis=1)",
        ),
    ),
    "keys dropped": Case(
        remedies.KEEP_KEYS,
        "group",
        Code(
            "tidy <- aggregate(data[1:66], data[67:68], mean)[-(1:2)]",
            "tidy = data.groupby(['subject', 'activity']).mean().reset_index(drop=True)",
        ),
    ),
    "codes": Case(remedies.NAME_ACTIVITIES, "look up", NOTHING),
    "subjects from y": Case(
        remedies.READ_SUBJECTS,
        "read a key again",
        NOTHING,
        Code("subject <- y", "subject = y"),
    ),
    "y from the subjects": Case(
        remedies.READ_CODES,
        "read a key again",
        NOTHING,
        Code("y <- subject", "y = subject"),
    ),
    "unnamed keys": Case(
        remedies.NAME_KEYS,
        "group",
        Code(
            "tidy <- aggregate(data, by = list(data$subject, data$activity), mean)",
            "tidy = data.iloc[:, :66].groupby([list(data['subject']), list(data['activity'])])"
            ".mean().reset_index()",
        ),
        other_steps={"look up": WORDS},
    ),
    "no quotes": Case(
        remedies.QUOTE,
        "write",
        Code(
            "write.table(tidy, 'tidy.txt', quote = FALSE, row.names = FALSE)",
            "Path('tidy.txt').write_text(tidy.to_csv(sep=' ', index=False).replace('\"', ''))",
        ),
        Code(
            "names(tidy)[1] <- 'Subject ID'",
            "tidy = tidy.rename(columns={'subject': 'Subject ID'})",
        ),
    ),
}


def script(case, language, is_repaired, out):
    advice = case.remedy.in_r if language == "r" else case.remedy.in_pandas
    lines = []
    for step, code in {**STEPS, **case.other_steps}.items():
        if step == case.step:
            lines.append(getattr(case.before, language))
            lines.append(advice if is_repaired else getattr(case.slip, language))
        else:
            lines.append(getattr(code, language))
    return "\n".join(lines).replace("tidy.txt", out.as_posix())


def scripts(language, folder):
    for number, case in enumerate(CASES.values()):
        for is_repaired in (False, True):
            yield script(case, language, is_repaired, folder / f"{number}-{is_repaired}.txt")


def run_in_r(demo, folder):
    parts = [START.r, *(f"local({{\n{code}\n}})" for code in scripts("r", folder))]
    (folder / "all.R").write_text("\n".join(parts))
    result = subprocess.run(
        ["Rscript", folder / "all.R"], cwd=demo.parent, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr


def run_in_pandas(demo, folder):
    start, here = {"pd": pd, "np": np, "Path": Path}, Path.cwd()
    with contextlib.ExitStack() as stack:
        stack.callback(os.chdir, here)
        os.chdir(demo.parent)
        exec(START.pandas, start)
        for code in scripts("pandas", folder):
            exec(code, dict(start))


@pytest.fixture(scope="module")
def source(demo, tmp_path_factory):
    """Ten subjects are the fewest whose order as text is not their order as numbers."""
    return first_subjects(10, demo, tmp_path_factory.mktemp("remedies") / "UCI HAR Dataset")


@pytest.fixture(scope="module")
def check(source):
    return checker_for(source)


@pytest.mark.filterwarnings("ignore::pandas.errors.PerformanceWarning")
@pytest.mark.parametrize("run", [pytest.param(run_in_r, marks=needs_r), run_in_pandas])
def test_the_advice_is_given_for_the_slip_and_repairs_it(run, source, check, tmp_path):
    run(source, tmp_path)
    reports = {}  # most of the repaired scripts write the very same file
    for number, (name, case) in enumerate(CASES.items()):
        faulty, repaired = check(tmp_path / f"{number}-False.txt"), tmp_path / f"{number}-True.txt"
        assert f"Fix: {case.remedy}" in str(faulty), (name, faulty)
        if repaired.read_bytes() not in reports:
            reports[repaired.read_bytes()] = check(repaired)
        report = reports[repaired.read_bytes()]
        assert report and report.selection == "mean-std", (name, report)
        assert str(case.remedy) not in str(report), (name, report)


def test_every_remedy_is_run():
    known = {value for value in vars(remedies).values() if isinstance(value, Remedy) and value.in_r}
    assert known == {case.remedy for case in CASES.values()}


def test_a_frame_gets_only_pandas_and_a_file_both_on_lines_of_their_own(source, check):
    lacking = har.averages(source).query("activity != 'WALKING'")
    lacking.to_csv("table.csv")
    path = "UCI HAR Dataset/activity_labels.txt"
    in_r = f'labels <- read.table("{path}", header = FALSE)  # in R'
    in_pandas = f'labels = pd.read_csv("{path}", sep=" ", header=None)  # in pandas'
    assert str(check("table.csv")).splitlines()[3:5] == [in_r, in_pandas]
    assert str(check(lacking)).splitlines()[3] == in_pandas and "<-" not in str(check(lacking))
