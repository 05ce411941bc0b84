"""A pasted fix repairs, or stops with an error, in whatever state a script keeps its data.

Each fix stands in for one step of a right script, which is run in every state. Then it is pasted
where it does not belong.
"""

import io
import itertools
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from har_tidy.checking import remedies
from tests.helpers import LABELS, needs_r

# The step of the right script that each fix replaces. A step that it lacks is empty there.
FIXES = {
    "read again": remedies.READ_SUBJECTS,
    "stack": remedies.STACK,
    "name": remedies.NAME,
    "bind": remedies.BIND,
    "select": remedies.SELECT,
    "read labels": remedies.READ_LABELS,
    "look up": remedies.NAME_ACTIVITIES,
    "subjects": remedies.SUBJECT_NUMBERS,
    "group": remedies.GROUP,
}
ORDERS = ["files", "test first", "sorted"]

IN_R = {
    "read": """
        as_kind <- switch(kind, tibble = function(t) tibble::as_tibble(t, .name_repair = "minimal"),
          data.table = data.table::as.data.table, identity)
        own <- list(features = c("n", "functions"), labels = c("code", "activity"),
          y_train = "code", y_test = "test_code", subject_train = "id", subject_test = "test_id")
        for (n in names(files)) {
          t <- files[[n]]
          if (has_names && n %in% names(own)) names(t) <- own[[n]]
          assign(n, if (kind == "vector" && n %in% names(own)) t[[ncol(t)]] else as_kind(t))
        }
        last <- function(t) if (is.data.frame(t)) t[[ncol(t)]] else t""",
    "stack": """
        for (n in c("X", "y", "subject")) {
          parts <- mget(paste0(n, c("_train", "_test")))
          if (order == "test first") parts <- rev(parts)
          assign(n, if (is.data.frame(parts[[1]]))
            rbind(parts[[1]], setNames(parts[[2]], names(parts[[1]]))) else unname(unlist(parts)))
        }""",
    "read again": "",
    "name": "names(X) <- last(features)",
    "bind": "data <- as_kind(cbind(X, subject = last(subject), activity = last(y)))",
    "own changes": """
        if (order == "sorted") data <- as_kind(as.data.frame(data)[base::order(data$activity), ])
        if (has_text) data <- as_kind(cbind(set = "train", data))""",
    "select": """
        wanted <- grep("(mean|std)[(]|subject|activity|set", names(data))
        data <- as_kind(as.data.frame(data)[wanted])""",
    "read labels": "",
    "look up": "data$activity <- last(labels)[data$activity]",
    "subjects": "",
    # After the selecting fix, this is the course's usual line, to which any text is fatal.
    "group": """
        if (step != "select") data$set <- NULL
        tidy <- aggregate(. ~ subject + activity, data, mean)""",
}
IN_PANDAS = {
    "read": """
own = {"features": ["n", "name"], "labels": ["code", "activity"], "y": ["code"], "subject": ["id"]}
for n, t in files.items():
    is_small = n.partition("_")[0] in own
    if has_names and is_small:
        t = t.set_axis(own[n.partition("_")[0]], axis=1)
    globals()[n] = t.iloc[:, -1] if kind == "vector" and is_small else t.copy()
last = lambda t: pd.DataFrame(t).iloc[:, -1].to_numpy()""",
    "stack": """
way = -1 if order == "test first" else 1
X, y = pd.concat([X_train, X_test][::way]), pd.concat([y_train, y_test][::way])
subject = pd.concat([subject_train, subject_test][::way])""",
    "read again": "",
    "name": "X.columns = last(features)",
    "bind": "data = X.copy().assign(subject=last(subject), activity=last(y))",
    "own changes": """
data = data.sort_values("activity") if order == "sorted" else data
data = data.assign(set="train") if has_text else data""",
    "select": "data = data.filter(regex='(mean|std)[(]|subject|activity|set').copy()",
    "read labels": "",
    "look up": "data['activity'] = last(labels)[data['activity'] - 1]",
    "subjects": "",
    "group": """
data = data if step == "select" else data.drop(columns="set", errors="ignore")
tidy = data.groupby(["subject", "activity"]).mean().copy().reset_index()""",
}
# What a script may have done before a fix, in R and in pandas, so that the fix cannot repair it.
MISFITS = [
    ("name", "X <- cbind(id = 1, X)", "X.insert(0, 'id', 1)"),
    ("name", "X <- subset(X, select = 1:66)", "X = X.iloc[:, :66]"),
    ("bind", "y <- head(y, -1)", "y = y[:-1]"),
    ("select", "names(data) <- gsub('[-()]', '', names(data))", "data = data.rename(columns=len)"),
    ("look up", "data$activity <- data$activity - 1", "data['activity'] -= 1"),
    ("look up", IN_R["look up"], IN_PANDAS["look up"]),
    ("look up", "data$activity <- NULL", "del data['activity']"),
    ("subjects", "data$subject <- paste('S', data$subject)", "data['subject'] = 'S 1'"),
    ("subjects", "data$subject <- NULL", "del data['subject']"),
    ("group", "data$subject <- NULL", "del data['subject']"),
]
FILES = {"features": "features.txt", "labels": "activity_labels.txt"} | {
    f"{name}_{split}": f"{split}/{name}_{split}.txt"
    for name in ("X", "y", "subject")
    for split in ("train", "test")
}


def with_the_fix(script, step, fix):
    return "\n".join({**script, step: fix}.values())


def up_to_the_fix(script, step, before, fix):
    earlier = list(script.values())[: list(script).index(step)]
    return "\n".join([*earlier, before, fix])


def assert_right(table, tiny):
    codes = table["activity"].map({label: code for code, label in LABELS.items()})
    tiny.assert_right(table.iloc[np.lexsort([codes, table["subject"]])])


def run_in_r(tiny, states, scripts):
    """Run each script, with its step's name, in each state. Give what they print."""
    packages = "stopifnot(requireNamespace('tibble'), requireNamespace('data.table'))"
    if subprocess.run(["Rscript", "-e", packages], capture_output=True).returncode:
        pytest.skip("needs R's tibble and data.table")
    files = ", ".join(f'{n} = read.table("UCI HAR Dataset/{path}")' for n, path in FILES.items())
    lines = ["compiler::enableJIT(0) -> was", f"files <- list({files})"]
    for step, script in scripts:
        lines.append(f'step <- "{step}"\n{states} local({{\n{script}\n}})')
    folder = tiny.root.parent
    (folder / "all.R").write_text("\n".join(lines))
    result = subprocess.run(["Rscript", "all.R"], cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


R_KINDS = 'for (kind in c("data.frame", "tibble", "data.table", "vector"))'


@needs_r
def test_each_fix_repairs_in_each_state_in_r(tiny):
    """The small files' names and the column of text meet no line together, so they vary as one."""
    states = (
        f"{R_KINDS} for (has_names in c(TRUE, FALSE)) for (has_text in has_names) "
        'for (order in c("files", "test first", "sorted"))'
    )
    show = '\nwrite.csv(tidy, row.names = FALSE); cat("END\\n")'
    scripts = [(step, with_the_fix(IN_R, step, fix.in_r) + show) for step, fix in FIXES.items()]
    tables = run_in_r(tiny, states, scripts).split("END\n")[:-1]
    assert len(tables) == 24 * len(FIXES)
    for text in set(tables):
        assert_right(pd.read_csv(io.StringIO(text)), tiny)


@needs_r
def test_a_fix_that_cannot_repair_stops_in_r(tiny):
    states = f'has_names <- has_text <- FALSE; order <- "files"\n{R_KINDS}'
    scripts = []
    for number, (step, before, _) in enumerate(MISFITS):
        fix = f'try({{\n{FIXES[step].in_r}\ncat({number}, kind, "ran; ")\n}})'
        scripts.append((step, up_to_the_fix(IN_R, step, before, fix)))
    assert run_in_r(tiny, states, scripts) == ""


@needs_r
def test_the_selecting_fix_keeps_numeric_keys_under_any_name_in_r(tiny):
    states = f'has_names <- has_text <- TRUE; order <- "files"\n{R_KINDS}'
    rename = 'names(data)[ncol(data) - 1:0] <- c("id", "code")'
    script = up_to_the_fix(IN_R, "select", rename, remedies.SELECT.in_r)
    script += '\ncat(ncol(data), tail(names(data), 2), "")'
    assert run_in_r(tiny, states, [("select", script)]) == "68 id code " * 4


@pytest.fixture
def run_in_pandas(tiny, monkeypatch):
    monkeypatch.chdir(tiny.root.parent)
    files = {
        name: pd.read_csv(Path("UCI HAR Dataset", path), sep=r"\s+", header=None).copy()
        for name, path in FILES.items()
    }

    def run(script, step, kind="frame", has_names=False, order="files", has_text=False):
        names = {"pd": pd, "files": files, "step": step, "kind": kind, "order": order}
        names |= {"has_names": has_names, "has_text": has_text}
        exec(script, names)
        return names

    return run


@pytest.mark.parametrize("step", FIXES)
def test_each_fix_repairs_in_each_state_in_pandas(step, tiny, run_in_pandas):
    script = with_the_fix(IN_PANDAS, step, FIXES[step].in_pandas)
    for state in itertools.product(["frame", "vector"], [True, False], ORDERS, [True, False]):
        assert_right(run_in_pandas(script, step, *state)["tidy"], tiny)


@pytest.mark.parametrize("kind", ["frame", "vector"])
def test_a_fix_that_cannot_repair_stops_in_pandas(kind, run_in_pandas):
    misfits = [(step, before) for step, _, before in MISFITS]
    misfits.append(("stack", "X_train.columns = range(1, 562)"))
    for step, before in misfits:
        names = run_in_pandas(up_to_the_fix(IN_PANDAS, step, before, ""), step, kind)
        with pytest.raises((AssertionError, KeyError, ValueError)):
            exec(FIXES[step].in_pandas, names)


def test_every_line_of_advice_is_among_these():
    lines = {one.in_r for one in vars(remedies).values() if isinstance(one, remedies.Remedy)}
    assert lines - {"", remedies.QUOTE.in_r} == {fix.in_r for fix in FIXES.values()}
