"""What to do about a wrong table, and in which of the course's five steps.

A fix says what to achieve, and then gives one way in R and one in pandas. The code uses base R and
the names that docs/check.md lists. tests/checking/test_remedies.py runs each line on the faulty
state that it is to repair. Where the table does not show which fix it needs, the remedy has no
code, and only says what to look at.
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
            return f"{self.goal}\n{self.in_r}  # in R\n{self.in_pandas}  # in pandas"
        steps = sorted(filter(None, [self.step, *self.doubts]))
        headings = ", ".join(f'"Step {step}: {STEPS[step - 1]}"' for step in steps)
        return f"{LOOK_AT} {self.goal}\nSee docs/tutorial.md: {headings}."


def without_r(remedy: str) -> str:
    return re.sub(r"\n.*  # in R(?=\n)", "", remedy)


READ = Remedy(
    "Read X, y and subject of both splits with a row for each line, and no line as a header.",
    'X_train <- read.table("train/X_train.txt", header = FALSE)',
    r'X_train = pd.read_csv("train/X_train.txt", sep=r"\s+", header=None)',
    step=1,
)
READ_FEATURES = replace(READ, goal="Take the measurements from X_train.txt and X_test.txt.")
STACK = Remedy(
    "Put test below train in X, y and subject alike, and keep the order of their rows.",
    "X <- rbind(X_train, X_test); y <- rbind(y_train, y_test); "
    "subject <- rbind(subject_train, subject_test)",
    "X, y, subject = (pd.concat(splits, ignore_index=True) for splits in "
    "[(X_train, X_test), (y_train, y_test), (subject_train, subject_test)])",
    step=1,
)
BIND = Remedy(
    "Put the subject and the activity beside X while all three are in the order of their files.",
    "data <- cbind(subject = subject$V1, activity = y$V1, X)",
    "data = X.assign(subject=subject[0].to_numpy(), activity=y[0].to_numpy())",
    step=1,
)
SELECT = Remedy(
    "Keep every mean() and std() column. Choose them by name, before you rename any.",
    'X <- subset(X, select = grepl("subject|activity|[-.](mean|std)[(.]", names(X), '
    "ignore.case = TRUE))",
    'X = X.filter(regex="(?i)subject|activity|-(mean|std)[(]")',
    step=2,
)
READ_LABELS = Remedy(
    "Read activity_labels.txt with a row for each line, and no line as a header.",
    'labels <- read.table("activity_labels.txt", header = FALSE)',
    'labels = pd.read_csv("activity_labels.txt", sep=" ", header=None)',
    step=3,
)
LOOK_UP = Remedy(
    "Give each window the name of its own activity code, and keep the rows in their order.",
    "y$activity <- labels$V2[match(y$V1, labels$V1)]",
    'y["activity"] = y[0].map(labels.set_index(0)[1])',
    step=3,
)
NAME_ACTIVITIES = Remedy(
    "Replace each code by its name from activity_labels.txt.",
    "tidy$activity <- labels$V2[match(tidy$activity, labels$V1)]",
    'tidy["activity"] = tidy["activity"].map(labels.set_index(0)[1])',
)
NAME = Remedy(
    "Give all 561 columns their names before you add, drop or move any, and then select by name.",
    "names(X) <- as.character(features$V2)",
    "X.columns = features[1]",
    step=4,
)
GROUP = Remedy(
    "Take the mean of each feature over the windows of each subject and activity.",
    "tidy <- aggregate(. ~ subject + activity, data, mean)",
    'tidy = data.groupby(["subject", "activity"], as_index=False).mean(numeric_only=True)',
    step=5,
)
GROUP_EACH_COLUMN = replace(GROUP, goal="Keep the features apart, and average each on its own.")
KEEP_KEYS = replace(
    GROUP, goal="Group by subject and activity, and keep the labels that come with each group."
)
SUBJECT_NUMBERS = Remedy(
    "Keep each subject's own number, not its position among the subjects sorted as text.",
    "data$subject <- as.integer(as.character(data$subject))",
    'data["subject"] = data["subject"].astype(str).astype(int)',
    doubts=(1, 5),
)
QUOTE = Remedy(
    "Write the table so that each heading is one field: in quotes, or between commas.",
    'write.table(tidy, "tidy.txt", row.names = FALSE)',
    'tidy.to_csv("tidy.txt", index=False)',
)
NO_UNITS = "Take the units out of the headings, and call the values normalised in your code book."
MORE_DIGITS = "Write the averages with at least four decimals."

# Each of these follows the words "Look at".
WINDOWS = Remedy(
    "the windows just before they are averaged. `check` takes that table too, and if it finds "
    "steps 1 to 4 right, the fault is in the averaging.",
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
