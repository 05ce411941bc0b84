"""How to put each slip right: what to achieve, and then one way in R and one in pandas.

The code uses base R and the names that docs/check.md lists: X, y, subject, features, labels, data
and tidy. tests/checking/test_remedies.py runs each line on the faulty state that it is to repair.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Remedy:
    goal: str
    in_r: str
    in_pandas: str

    def __str__(self) -> str:
        return f"{self.goal} One way in R is `{self.in_r}`, and in pandas `{self.in_pandas}`."


READ = Remedy(
    "Read X, y and subject of both splits with a row for each line, and no line as a header.",
    'X_train <- read.table("train/X_train.txt", header = FALSE)',
    r'X_train = pd.read_csv("train/X_train.txt", sep=r"\s+", header=None)',
)
READ_FEATURES = replace(READ, goal="Take the measurements from X_train.txt and X_test.txt.")
READ_LABELS = Remedy(
    "Read activity_labels.txt with a row for each line, and no line as a header.",
    'labels <- read.table("activity_labels.txt", header = FALSE)',
    'labels = pd.read_csv("activity_labels.txt", sep=" ", header=None)',
)
STACK = Remedy(
    "Put test below train in X, y and subject alike, and keep the order of their rows.",
    "X <- rbind(X_train, X_test); y <- rbind(y_train, y_test); "
    "subject <- rbind(subject_train, subject_test)",
    "X = pd.concat([X_train, X_test]); y = pd.concat([y_train, y_test]); "
    "subject = pd.concat([subject_train, subject_test])",
)
NAME = Remedy(
    "Give all 561 columns their names before you add, drop or move any, and then select by name.",
    "names(X) <- as.character(features$V2)",
    "X.columns = features[1]",
)
SELECT = Remedy(
    "Keep every mean() and std() column. Choose them by name, before you rename any.",
    'X <- subset(X, select = grepl("subject|activity|[-.](mean|std)[(.]", names(X), '
    "ignore.case = TRUE))",
    'X = X.filter(regex="(?i)subject|activity|-(mean|std)[(]")',
)
LOOK_UP = Remedy(
    "Give each window the name of its own activity code, and keep the rows in their order.",
    "y$activity <- labels$V2[match(y$V1, labels$V1)]",
    'y["activity"] = y[0].map(labels.set_index(0)[1])',
)
BIND = Remedy(
    "Put the subject and the activity beside X while all three are in the order of their files.",
    "data <- cbind(subject = subject$V1, activity = y$V1, X)",
    "data = X.assign(subject=subject[0].to_numpy(), activity=y[0].to_numpy())",
)
SUBJECT_NUMBERS = Remedy(
    "Keep each subject's own number, not its position among the subjects sorted as text.",
    "data$subject <- as.integer(as.character(data$subject))",
    'data["subject"] = data["subject"].astype(str).astype(int)',
)
GROUP = Remedy(
    "Take the mean of each feature over the windows of each subject and activity.",
    "tidy <- aggregate(. ~ subject + activity, data, mean)",
    'tidy = data.groupby(["subject", "activity"], as_index=False).mean(numeric_only=True)',
)
GROUP_EVERY_COLUMN = replace(GROUP, goal="Average every selected column, without counting them.")
GROUP_EACH_COLUMN = replace(GROUP, goal="Keep the features apart, and average each on its own.")
GROUP_NUMBERS = replace(GROUP, goal="See that the features are numbers, and average each column.")
KEEP_KEYS = replace(
    GROUP, goal="Group by subject and activity, and keep the labels that come with each group."
)
REBUILD = Remedy(
    "Put the labels beside X in the order of the files, and average with no other step between.",
    f"{BIND.in_r}; {GROUP.in_r}",
    f"{BIND.in_pandas}; {GROUP.in_pandas}",
)
QUOTE = Remedy(
    "Write the table so that each heading is one field: in quotes, or between commas.",
    'write.table(tidy, "tidy.txt", row.names = FALSE)',
    'tidy.to_csv("tidy.txt", index=False)',
)
NAME_ACTIVITIES = Remedy(
    "Replace each code by its name from activity_labels.txt.",
    "tidy$activity <- labels$V2[match(tidy$activity, labels$V1)]",
    'tidy["activity"] = tidy["activity"].map(labels.set_index(0)[1])',
)
NO_UNITS = "Take the units out of the headings, and call the values normalised in your code book."
MORE_DIGITS = "Write the averages with at least four decimals."
