"""What to do about a wrong table, and in which of the course's five steps.

A fix says what to achieve, and then gives one way in R and one in pandas. The code uses base R, and
the names and the folder of docs/tutorial.md. Pasted, it must repair or stop with an error. So it
reads the two lists itself, as scripts keep them in many forms, and where R would go on with NA, it
calls na.fail or stopifnot. tests/checking/test_pasted_fixes.py runs it on each state of a script.

Where the table does not show which fix it needs, the remedy only says what to look at.
"""

import re
from dataclasses import dataclass, replace

from har_tidy.checking.report import LOOK_AT, STEPS


@dataclass(frozen=True)
class Remedy:
    goal: str
    in_r: str = ""
    in_pandas: str = ""
    step: int | None = None  # the one that is wrong, if the table shows which
    doubts: tuple[int, ...] = ()  # the others that may be

    def __str__(self) -> str:
        if self.in_r:
            in_r = [f"{line}  # in R" for line in self.in_r.splitlines()]
            in_pandas = [f"{line}  # in pandas" for line in self.in_pandas.splitlines()]
            return "\n".join([self.goal, *in_r, *in_pandas])
        steps = sorted(filter(None, [self.step, *self.doubts]))
        headings = ", ".join(f'"Step {step}: {STEPS[step - 1]}"' for step in steps)
        return f"{LOOK_AT} {self.goal}\nSee docs/tutorial.md: {headings}."


def without_r(remedy: str) -> str:
    return re.sub(r"\n.*  # in R(?=\n)", "", remedy)


def without_the_docs(report: str) -> str:
    return re.sub(r"\nSee docs/tutorial\.md: .*", "", report)


def _reading(goal: str) -> Remedy:
    """Read all three files again, as a script may have had test above train in the other two."""
    in_r, in_pandas = [], []
    for name in ("X", "y", "subject"):
        for split in ("train", "test"):
            part, path = f"{name}_{split}", f"UCI HAR Dataset/{split}/{name}_{split}.txt"
            in_r.append(f'{part} <- read.table("{path}", header = FALSE)')
            in_pandas.append(rf'{part} = pd.read_csv("{path}", sep=r"\s+", header=None)')
        in_r.append(f"{name} <- rbind({name}_train, {name}_test)")
        in_pandas.append(f"{name} = pd.concat([{name}_train, {name}_test], ignore_index=True)")
    return Remedy(goal, "\n".join(in_r), "\n".join(in_pandas), step=1)


READ = _reading(
    "Read X, y and subject of both splits with a row for each line, and no line as a header."
)
READ_FEATURES = _reading("Take the measurements from X_train.txt and X_test.txt.")
READ_SUBJECTS = _reading("Take the subjects from subject_train.txt and subject_test.txt.")
READ_CODES = _reading("Take the activities from y_train.txt and y_test.txt.")
STACK = Remedy(
    "Put test below train in X, y and subject alike, while each is in the order of its file.",
    "below <- function(a, b) if (is.data.frame(a)) rbind(a, setNames(b, names(a))) else c(a, b)\n"
    "X <- rbind(X_train, X_test)\n"
    "y <- below(y_train, y_test)\n"
    "subject <- below(subject_train, subject_test)",
    "X = pd.concat([X_train, X_test], ignore_index=True)\n"
    "y = pd.concat([y_train, y_test], ignore_index=True)\n"
    "subject = pd.concat([subject_train, subject_test], ignore_index=True)\n"
    'assert pd.concat([X, y, subject], axis=1).notna().all(axis=None), "the parts do not match"',
    step=1,
)
BIND = Remedy(
    "Put the subject and the activity beside X while all three are in the order of their files.",
    "stopifnot(NROW(subject) == nrow(X), NROW(y) == nrow(X))\n"
    "data <- cbind(subject = data.frame(subject)[[1]], activity = data.frame(y)[[1]], X)",
    "data = X.copy().assign(subject=subject.squeeze().to_numpy(), activity=y.squeeze().to_numpy())",
    step=1,
)
SELECT = Remedy(
    "Keep every mean() and std() column. Choose them by name, before you rename any.",
    'is_wanted <- grepl("[-.](mean|std)[(.]", names(data), ignore.case = TRUE)\n'
    "stopifnot(any(is_wanted))\n"
    'is_key <- grepl("subject|activity", names(data), ignore.case = TRUE)\n'
    'is_feature <- grepl("body|gravity", names(data), ignore.case = TRUE)\n'
    "data <- subset(data, select = is_wanted | is_key | (sapply(data, is.numeric) & !is_feature))",
    'assert data.filter(regex="(?i)-(mean|std)[(]").size, "the features lack their own names"\n'
    'data = data.filter(regex="(?i)subject|activity|-(mean|std)[(]")',
    step=2,
)
READ_LABELS = Remedy(
    "Read activity_labels.txt with a row for each line, and no line as a header.",
    'labels <- read.table("UCI HAR Dataset/activity_labels.txt", header = FALSE)',
    'labels = pd.read_csv("UCI HAR Dataset/activity_labels.txt", sep=" ", header=None)',
    step=3,
)
LOOK_UP = Remedy(
    "Put the codes beside X while both are in the order of their files. Then look each code up.",
    'lookup <- read.table("UCI HAR Dataset/activity_labels.txt")\n'
    'codes <- as.data.frame(data)[, "activity"]\n'
    "data$activity <- lookup$V2[na.fail(match(codes, lookup$V1))]",
    'lookup = pd.read_csv("UCI HAR Dataset/activity_labels.txt", sep=" ", header=None)\n'
    'data["activity"] = lookup.set_index(0).loc[data["activity"].astype(int), 1].to_numpy()',
    step=3,
)
NAME_ACTIVITIES = replace(
    LOOK_UP, goal="Before you average, replace every code by its name from activity_labels.txt."
)
NAME = Remedy(
    "Give all 561 columns their names before you add, drop or move any, and then select by name.",
    'headings <- as.character(read.table("UCI HAR Dataset/features.txt")$V2)\n'
    "stopifnot(ncol(X) == length(headings))\n"
    "colnames(X) <- headings",
    'X.columns = pd.read_csv("UCI HAR Dataset/features.txt", sep=" ", header=None)[1].tolist()',
    step=4,
)
GROUP = Remedy(
    "Take the mean of each feature over the windows of each subject and activity.",
    'keys <- as.data.frame(data)[c("subject", "activity")]\n'
    "values <- as.data.frame(data)[sapply(data, is.numeric) & !names(data) %in% names(keys)]\n"
    "tidy <- aggregate(values, keys, mean)",
    'tidy = data.groupby(["subject", "activity"], observed=True).mean(numeric_only=True)'
    ".reset_index()",
    step=5,
)
GROUP_EACH_COLUMN = replace(GROUP, goal="Keep the features apart, and average each on its own.")
KEEP_KEYS = replace(
    GROUP, goal="Group by subject and activity, and keep the labels that come with each group."
)
NAME_KEYS = replace(
    GROUP, goal="Group by the two columns under their own names, and do not average them as well."
)
SUBJECT_NUMBERS = Remedy(
    "Keep each subject's own number, not its position among the subjects sorted as text.",
    'data$subject <- na.fail(as.integer(as.character(as.data.frame(data)[, "subject"])))',
    'data["subject"] = data["subject"].astype(str).astype(int)',
    doubts=(1, 5),
)
QUOTE = Remedy(
    "Write the table so that each heading is one field: in quotes, or between commas.",
    'write.table(tidy, "tidy.txt", row.names = FALSE)',
    'tidy.to_csv("tidy.txt", index=False)',
)
NO_UNITS = "Take the units out of the headings, and call the values normalised in your code book."
CLEARER_NAMES = (
    "Let each name say its signal, its statistic (mean or standard deviation), and its axis or "
    "that it is a magnitude. Look at what each replacement does to the other words: one for t, "
    "unless it is written ^t, also changes std and subject."
)
MORE_DIGITS = "Write the averages with at least four decimals."

# Each of these follows the words "Look at".
WINDOWS = Remedy(
    "the windows just before they are averaged. If each has the subject, the activity and the "
    "values of its line in the data set's files, the fault is in the averaging.",
    doubts=(1, 3, 5),
)
ROWS = Remedy("the rows after each step, to see where some are lost or added.", doubts=(1, 5))
LABELS = Remedy("each line that sets or changes the labels of the rows.", doubts=(1, 3, 5))
SUBJECTS = Remedy("each line that sets or changes the subjects.", doubts=(1, 5))
ACTIVITIES = Remedy("the name that each activity code gets, beside activity_labels.txt.", step=3)
KEYS = Remedy("each line that adds or names the two key columns.", step=4, doubts=(1, 5))
NAMES = Remedy("each line that names, renames or moves columns.", step=4)
COLUMNS = Remedy("each line that reads, picks or changes the wrong columns.", doubts=(2,))
LOST_COLUMNS = Remedy(
    "the columns after each step, to see where some are lost. A narrow pattern, a range of column "
    "numbers and a repeated name can each lose some.",
    doubts=(2,),
)
