"""The table of known causes: how to repeat each slip, its sentence, and its remedy.

To add a cause, write a function that repeats the slip, list it here, and plant it in a test. The
causes are tried from the top, so a special one stands above a general one.
"""

from collections.abc import Callable
from dataclasses import dataclass

from har_tidy.checking.causes import averaging, relabelling, row_order, selection, signals
from har_tidy.checking.causes.averaging import any_of
from har_tidy.checking.causes.repeat import Repeat
from har_tidy.checking.comparison import Comparison


@dataclass(frozen=True)
class Remedy:
    in_r: str
    in_pandas: str


@dataclass(frozen=True)
class Cause:
    repeat: Callable[[Comparison], Repeat | None]  # None unless the slip gives the table
    explains: set[str]  # the kinds of finding that can follow from it
    sentence: str  # its {blanks} are filled in by `repeat`
    remedy: Remedy


_PAIRS = {"missing_pairs", "repeated_pairs", "unknown_pairs"}
_LABELS = _PAIRS | {"swapped_activities", "mislabelled_rows"}
_VALUES = _LABELS | {"wrong_values"}
_SELECTION = {"missing_features", "extra_features"}
_NAMES = _SELECTION | {"misnamed", "ids_as_feature", "unclear_names"}

_GROUP = Remedy(
    "use `group_by(subject, activity)`, then `summarise(across(everything(), mean))`",
    'use `groupby(["subject", "activity"]).mean()`',
)
_STACK = Remedy(
    "stack X, y and subject each with `rbind(train, test)`, always in that order",
    "stack them each with `pd.concat([train, test], ignore_index=True)`",
)
_LOOK_UP = Remedy(
    "look the names up by code with `labels$V2[y$V1]`, which keeps the rows in their order",
    "use `y.map(dict(zip(codes, names)))`",
)
_KEEP_KEYS = Remedy(
    "keep the subject and activity columns that `aggregate()` returns, and write them out",
    "call `reset_index()` on the result of `groupby`",
)
_NO_HEADER = Remedy(
    "read every file with `read.table(file, header = FALSE)`", "pass `header=None` for every file"
)
_SELECT = Remedy(
    r'name all 561 columns first, then keep `X[grepl("-(mean|std)\\(\\)", features$V2)]`',
    r'keep `X.filter(regex=r"-(mean|std)\(\)")`',
)

CAUSES = [
    # Which windows were averaged, and in which groups.
    Cause(
        averaging.one_split,
        {"missing_pairs"},
        "Only the {split} split was used: train and test were not merged.",
        _STACK,
    ),
    Cause(
        lambda comparison: Repeat(),
        {"not_averaged"},
        "The table still has a row for each window, not one for each subject and activity.",
        _GROUP,
    ),
    Cause(
        any_of(averaging.not_grouped),
        _VALUES,
        "The windows were never grouped: the values are {statistics} over all of them.",
        _GROUP,
    ),
    Cause(
        any_of(averaging.by_activity_only),
        _VALUES,
        "The windows were grouped by activity only: the values are {statistics} over all subjects.",
        _GROUP,
    ),
    Cause(
        any_of(averaging.by_subject_only),
        _VALUES,
        "The windows were grouped by subject only: the values are {statistics} over all "
        "activities. The activity was left out of the grouping, or was NA in every row.",
        _GROUP,
    ),
    Cause(
        any_of(averaging.by_each_key_in_turn),
        _VALUES,
        "The table has {statistics} for each subject and, separately, for each activity. It should "
        "have a row for each combination of the two.",
        _GROUP,
    ),
    Cause(
        any_of(averaging.pooled_activities),
        _VALUES,
        "{activities} were given one label and averaged together: the rows for {label} hold "
        "{statistics} over the windows of them all.",
        _LOOK_UP,
    ),
    Cause(
        any_of(averaging.other_statistic),
        _VALUES,
        "The values are the {statistics} of each group's windows, not their means.",
        _GROUP,
    ),
    # The order of the rows before they were averaged.
    Cause(
        any_of(row_order.stacked_in_another_order),
        _VALUES,
        "Train and test were stacked in the other order for the {labels} than for the "
        "measurements, so windows got the wrong labels.",
        _STACK,
    ),
    Cause(
        any_of(row_order.sorted_by_merge),
        _VALUES,
        "The labels were sorted by activity, as R's merge() does, before they were joined to the "
        "other columns, so windows got the wrong labels.",
        _LOOK_UP,
    ),
    Cause(
        any_of(row_order.grouped_by_merge),
        _VALUES,
        "R's merge() reorders rows even with sort = FALSE. It grouped the labels in order of "
        "first appearance before they were joined to the other columns.",
        _LOOK_UP,
    ),
    Cause(
        any_of(row_order.sorted_on_their_own),
        _VALUES,
        "The {labels} were sorted on their own before they were joined to the other columns, so "
        "windows got the wrong labels.",
        Remedy(
            "join the columns with `cbind()` first, and only then sort the whole table",
            "join them with `pd.concat(parts, axis=1)` first",
        ),
    ),
    Cause(
        any_of(row_order.first_row_lost),
        _VALUES,
        "The first row of each file was lost, as happens when it is read as a header.",
        _NO_HEADER,
    ),
    Cause(
        any_of(row_order.off_by_one_row),
        _VALUES,
        "The {labels} are off by one row from the measurements, as happens when only some files "
        "are read with a header.",
        _NO_HEADER,
    ),
    # Right values under other labels.
    Cause(
        relabelling.labels_left_out,
        _LABELS,
        "The values are right, but the table was written without the labels of its rows.",
        _KEEP_KEYS,
    ),
    Cause(
        relabelling.activities_in_alphabetical_order,
        _LABELS,
        "The values are right, but the activity names were matched to the codes in alphabetical "
        "order, not as in activity_labels.txt: {mapping}.",
        _LOOK_UP,
    ),
    Cause(
        relabelling.activities_in_order_of_appearance,
        _LABELS,
        "The values are right, but the activity names were matched to the codes in order of first "
        "appearance, as unique() gives them: {mapping}.",
        _LOOK_UP,
    ),
    Cause(
        relabelling.subjects_in_text_order,
        _LABELS,
        "The values are right, but the subjects were renumbered in text order (1, 10, 11, ...): "
        "{mapping}.",
        Remedy(
            "turn a factor into numbers with `as.integer(as.character(subject))`",
            "convert the subjects with `astype(int)` before sorting or grouping",
        ),
    ),
    Cause(
        relabelling.subjects_in_order_of_appearance,
        _LABELS,
        "The values are right, but the subjects were renumbered in the order in which the files "
        "have them: {mapping}.",
        _KEEP_KEYS,
    ),
    Cause(
        relabelling.recycled_column,
        _LABELS,
        "The values are right, but {listed} was repeated down the {key} column, and the rows are "
        "in another order.",
        _KEEP_KEYS,
    ),
    Cause(
        relabelling.activities_mapped,
        _LABELS,
        "The values are right, but the activity names are mixed up: {mapping}.",
        _LOOK_UP,
    ),
    Cause(
        relabelling.subjects_mapped,
        _LABELS,
        "The values are right, but the subjects' numbers are mixed up: {mapping}.",
        _KEEP_KEYS,
    ),
    Cause(
        relabelling.rows_mapped,
        _LABELS,
        "The values are right, but {rows} got the labels of others: {mapping}.",
        _KEEP_KEYS,
    ),
    # Which columns were kept, and under which names.
    Cause(
        signals.from_inertial_signals,
        _SELECTION | {"wrong_values", "extra_columns", "physical_units"},
        "The values were computed from the Inertial Signals, not from the features in the X files.",
        Remedy(
            "read X_train.txt and X_test.txt, whose columns features.txt names",
            r'read them with `pd.read_csv(file, sep=r"\s+", header=None)`',
        ),
    ),
    Cause(
        selection.column_repeated,
        {"missing_features", "misnamed"},
        "The selection has {repeated} twice, where it should have {missing}.",
        _SELECT,
    ),
    Cause(
        selection.in_text_order,
        _NAMES,
        "The values are sorted by feature number as text (V1, V121, V122, ...), and the names "
        "are not.",
        _SELECT,
    ),
    Cause(
        selection.shifted_in_the_list,
        _NAMES,
        "The columns are shifted: each holds the feature {places} {side} the one that it names in "
        "features.txt.",
        _SELECT,
    ),
    Cause(
        selection.never_selected,
        _NAMES,
        "The header is wrong: it names a selection, but the columns were never selected and still "
        "follow features.txt from its start.",
        _SELECT,
    ),
    Cause(
        selection.shifted_in_the_table,
        _NAMES,
        "The columns are shifted: the values lie {places} to the {side} of their names.",
        Remedy(
            "name the feature columns before you add the subject and the activity with `cbind()`",
            "set `X.columns` before you add them",
        ),
    ),
    Cause(
        selection.names_in_another_order,
        _NAMES,
        "The values stand {order}, but the names were put on them in another order.",
        _SELECT,
    ),
    Cause(
        selection.inverted,
        _SELECTION,
        "The selection is inverted: the mean and std features were dropped instead of kept.",
        _SELECT,
    ),
    Cause(
        selection.off_by_a_constant,
        _SELECTION,
        "The selection is off by {places}: it has the features {places} {side} the right ones. "
        "This happens when the numbers in features.txt are used as column numbers after other "
        "columns were put in front, or where counting starts at 0.",
        _SELECT,
    ),
    Cause(
        selection.family_left_out,
        {"missing_features"},
        "{lead} selection leaves out {family}.",
        _SELECT,
    ),
    Cause(
        selection.first_columns_only,
        _SELECTION,
        "Only the first {kept} of {selected} columns were kept.",
        Remedy(
            "average every column with `aggregate(. ~ subject + activity, data, mean)`, rather "
            "than a range of column numbers",
            _GROUP.in_pandas,
        ),
    ),
]
