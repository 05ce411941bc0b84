"""The table of known causes: each slip's sentence, and its remedy.

A sentence states only what repeating the slip proves. A function that the student may have used
comes in as an example at most. The {blanks} are filled in by the code that repeats the slip, but
for {the}: that becomes "The values are right, but the" where they are, and "The" elsewhere.

To add a cause, list it here, repeat it in the module for its step, and plant it in a test.
"""

from enum import Enum

from har_tidy.checking import remedies
from har_tidy.checking.remedies import Remedy


class Cause(Enum):
    def __init__(self, sentence: str, remedy: Remedy) -> None:
        self.sentence = sentence
        self.remedy = remedy

    # Which windows were used, and which labels stood beside them: arrangements.py.
    ONE_SPLIT = "Only the {split} split was used: train and test were not merged.", remedies.STACK
    FIRST_ROW_LOST = (
        "The first row of each file was lost, as happens when it is read as a header.",
        remedies.READ,
    )
    OFF_BY_ONE_ROW = (
        "The {labels} are off by one row from the measurements, as happens when only some files "
        "are read with a header.",
        remedies.READ,
    )
    FILLED_BY_COLUMN = (
        "X was filled column by column, as R's matrix() does without byrow = TRUE, but its file "
        "lists the numbers row by row.",
        remedies.READ,
    )
    STACKED_IN_ANOTHER_ORDER = (
        "Train and test were stacked in the other order for the {labels} than for the "
        "measurements, so windows got the wrong labels.",
        remedies.STACK,
    )
    SORTED_BY_ACTIVITY = (
        "The {part} were sorted by activity, as R's merge() does, before they were joined to the "
        "other columns, so windows got the wrong labels.",
        remedies.LOOK_UP,
    )
    GROUPED_BY_ACTIVITY = (
        "The {part} were grouped by activity in order of first appearance, as R's merge() does "
        "even with sort = FALSE, before they were joined to the other columns.",
        remedies.LOOK_UP,
    )
    SORTED_BY_MEASUREMENTS = (
        "The rows of X were sorted by their values, as merge(train, test, all = TRUE) does in R, "
        "and the {labels} were not, so windows got the wrong labels.",
        remedies.STACK,
    )
    SORTED_ON_THEIR_OWN = (
        "The {part} were sorted on their own, by {order}, before they were joined to the other "
        "columns, so windows got the wrong labels.",
        remedies.BIND,
    )
    LIST_RECYCLED_OVER_WINDOWS = (
        "The list of {labels} was repeated down the windows, in place of each window's own label.",
        remedies.BIND,
    )

    # How they were grouped and summed up: averaging.py and single_windows.py.
    NOT_AVERAGED = (
        "The table still has a row for each window, not one for each subject and activity.",
        remedies.GROUP,
    )
    SINGLE_WINDOWS = "The rows are single windows, never averaged{which}.", remedies.GROUP
    AVERAGES_REPEATED = (
        "The averages were computed, but each stands in many rows where one is enough.",
        remedies.GROUP,
    )
    NOT_GROUPED = (
        "The windows were never grouped: the values are {statistics} over all of them.",
        remedies.GROUP,
    )
    BY_ACTIVITY_ONLY = (
        "The windows were grouped by activity only: the values are {statistics} over all subjects.",
        remedies.GROUP,
    )
    BY_SUBJECT_ONLY = (
        "The windows were grouped by subject only: the values are {statistics} over all "
        "activities. The activity was left out of the grouping, or was the same in all of a "
        "subject's rows, as when it is all NA.",
        remedies.GROUP,
    )
    BY_EACH_KEY_IN_TURN = (
        "The table has {statistics} for each subject and, separately, for each activity. It should "
        "have a row for each combination of the two.",
        remedies.GROUP,
    )
    POOLED_ACTIVITIES = (
        "{activities} were given one label and averaged together: the rows for {label} hold "
        "{statistics} over the windows of them all.",
        remedies.LOOK_UP,
    )
    OTHER_STATISTIC = (
        "The values are the {statistics} of each group's windows, not their means.",
        remedies.GROUP,
    )

    # Columns that are not one feature's averages: other_values.py.
    POOLED_FEATURES = (
        "Features were averaged together in {variables}, pooling {features}.{others}",
        remedies.GROUP_EACH_COLUMN,
    )
    SPREAD_OF_SOME_COLUMNS = (
        "The values of {variables} are the standard deviations of each group's windows, not their "
        "means. A std() feature is to be averaged like any other.",
        remedies.GROUP,
    )
    COUNTED = (
        "The values are the numbers of windows in each group, not their means, as dcast() gives "
        "in R when it is not told which function to use.",
        remedies.GROUP,
    )
    FROM_INERTIAL_SIGNALS = (
        "The values were computed from the Inertial Signals, not from the features in the X files.",
        remedies.READ_FEATURES,
    )

    # The labels of the finished rows: relabelling.py.
    LABELS_LEFT_OUT = (
        "{the} table was written without the labels of its rows: no column gives the {keys}.",
        remedies.KEEP_KEYS,
    )
    KEYS_SWAPPED = (
        "The subjects and the activities have changed places{then}.",
        remedies.BIND,
    )
    FIRST_ACTIVITY_LOST = (
        "{the} rows of {label} are missing, and no others. That is the first line of "
        "activity_labels.txt, which is lost when the file is read with a header.",
        remedies.READ_LABELS,
    )
    LAST_LABEL_LOST = (
        "{the} rows of {label} are missing, and no others. That is the last {key}, which is lost "
        "when a loop stops one short.",
        remedies.GROUP,
    )
    KEY_IS_EMPTY = "{the} {key} column, `{name}`, is all NA.", remedies.KEEP_KEYS
    ACTIVITIES_IN_ALPHABETICAL_ORDER = (
        "{the} activity names were matched to the codes in alphabetical order, not as in "
        "activity_labels.txt: {mapping}.",
        remedies.LOOK_UP,
    )
    ACTIVITIES_IN_ORDER_OF_APPEARANCE = (
        "{the} activity names were matched to the codes in order of first appearance, as unique() "
        "gives them: {mapping}.",
        remedies.LOOK_UP,
    )
    ACTIVITIES_MIXED_UP = "{the} activity names are mixed up: {mapping}.", remedies.LOOK_UP
    SUBJECTS_IN_TEXT_ORDER = (
        "{the} subjects were renumbered in text order (1, 10, 11, ...): {mapping}.",
        remedies.SUBJECT_NUMBERS,
    )
    SUBJECTS_IN_ORDER_OF_APPEARANCE = (
        "{the} subjects were renumbered in the order in which the files have them: {mapping}.",
        remedies.KEEP_KEYS,
    )
    SUBJECTS_MIXED_UP = "{the} subjects' numbers are mixed up: {mapping}.", remedies.KEEP_KEYS
    LABELS_IN_ANOTHER_ORDER = (
        "{the} {labels}, while the rows go {actual} by {actual}.",
        remedies.KEEP_KEYS,
    )

    # The names of the columns: misnaming.py.
    VALUES_IN_TEXT_ORDER = (
        "The values are sorted by feature number as text (V1, V121, V122, ...), and the names "
        "are not.",
        remedies.NAME,
    )
    NAMES_IN_ANOTHER_ORDER = (
        "The values stand {values}, but the names were put on them {names}.",
        remedies.NAME,
    )
    SHIFTED_IN_THE_LIST = (
        "The columns are shifted: each holds the feature {places} {side} the one that it names in "
        "features.txt.",
        remedies.NAME,
    )
    SHIFTED_IN_THE_TABLE = (
        "The columns are shifted{where}: the values lie {places} to the {side} of their names.",
        remedies.NAME,
    )
    COLUMNS_NEVER_SELECTED = (
        "The header is wrong: it names a selection, but the columns were never selected and still "
        "follow features.txt from its start.",
        remedies.NAME,
    )
    NAMES_NEVER_SELECTED = (
        "The header is wrong: the columns were selected, but the names still follow features.txt "
        "from its start.",
        remedies.NAME,
    )
    WORD_REPLACED = (
        "Wherever a feature has {old}, its name says {new}{reverse}, as a wrong replacement gives.",
        remedies.NAME,
    )
    SELECTED_BY_FACTOR_CODES = (
        "Each name's rank in the alphabet was used as a column number, as happens in R when the "
        "names that select the columns are a factor.",
        remedies.NAME,
    )

    # Which columns were kept: selection.py.
    COLUMN_REPEATED = (
        "The selection has {repeated} twice, where it should have {missing}.",
        remedies.SELECT,
    )
    WRONG_COLUMN_NUMBER = (
        "The selection has {found} in place of {missing}, as a mistyped column number gives.",
        remedies.SELECT,
    )
    INVERTED = (
        "The selection is inverted: the mean and std features were dropped instead of kept.",
        remedies.SELECT,
    )
    OFF_BY_A_CONSTANT = (
        "The selection is off by {places}: it has the features {places} {side} the right ones. "
        "This happens when {how}.",
        remedies.SELECT,
    )
    FAMILY_LEFT_OUT = "{the} selection leaves out {family}.", remedies.SELECT
    FIRST_COLUMNS_ONLY = (
        "Only the first {kept} of {selected} columns were kept{others}.",
        remedies.GROUP_EVERY_COLUMN,
    )
    START_OF_X_ONLY = (
        "Only the first {kept} columns of X were kept, but more mean() and std() features stand "
        "further on.",
        remedies.SELECT,
    )
    FIRST_COLUMNS_LOST = (
        "The selection lacks its first {lost}, as happens when keys are dropped or skipped by "
        "their position and stand somewhere else.",
        remedies.GROUP_EVERY_COLUMN,
    )
    MASK_AS_NUMBERS = (
        "The first feature stands in all {count} columns, as happens when a mask of TRUE and "
        "FALSE is taken for the column numbers 1 and 0.",
        remedies.SELECT,
    )
