"""Which columns are the keys, which are features, and which of them are in doubt.

The file reader, the steps, the plots and `check` all ask here, so that they agree. Headings are
compared by their letters and digits alone, so ``Subject ID`` and ``subject_id`` are the same.
"""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from har_tidy.catalog import CATALOG, KEYS, PAIR, Feature
from har_tidy.errors import some
from har_tidy.standard import known_names
from har_tidy.support.number_text import MISSING, is_word, parse_number
from har_tidy.tables import labels
from har_tidy.tables.feature_names import (
    identify,
    is_a_running_number,
    numbered_in_order,
)
from har_tidy.tables.spellings import distinct, squash

Cells = Callable[[int], Sequence[str]]  # some values, as text, of the column at a position

_NUMBER = "ids?|identifier|no|nr|num|number|code|index"
_SPLIT = "(train|test)(ing)?"
_COPY = "([12xy]|v1)?"  # what read_csv, merge and cbind add to a heading
# The headings that say what a column is, unless it holds measurements.
_HEADINGS = {
    "subject": (
        rf"(id|{_SPLIT})?(subject|subj|volunteer|participant|person|user)s?"
        rf"({_NUMBER})?({_SPLIT})?{_COPY}"
    ),
    "activity": (
        rf"(id|descriptive|{_SPLIT})?(activity|activities|act)"
        rf"({_NUMBER}|names?|labels?|type|class|desc|description)?({_SPLIT})?{_COPY}"
    ),
    "split": rf"split{_COPY}",
    "row number": r"unnamed\d+|index|(index)?level\d|rn|row(s|id|names?|number)?|id|x|1",
}
# The headings that leave it open, so that the values must show it too.
_MAYBE_ACTIVITY = r"(class)?labels?(id|name)?|class|target|y"
_MAYBE_SPLIT = r"(data)?(set|source|type|split)(name|type)?|data|subset|group|partition|traintest"
_MAYBE_VARIABLE = r"(variable|feature|measure|measurement)s?(name)?"
_VALUE = r"average|avg|mean|value"
# Parts of a heading that only hint at a key. They do for `check`, which goes by the values first.
_HINTS = {
    "subject": re.compile("(?i)subj|volunt|person|partic|user"),
    "activity": re.compile("(?i)activ|^act|label"),
}
# A heading that has two of these looks like a feature: a source, a sensor and a statistic.
_PARTS_OF_A_FEATURE = ("bod|grav", "acc|gyr|jerk|angle|angular", "mean|std|dev|avg|average")
_SPLIT_WORDS = {"train": "train", "training": "train", "test": "test", "testing": "test"}


@dataclass(frozen=True)
class Columns:
    """What each column of a table is. A column is known by its position, counted from 0."""

    keys: dict[str, int]  # the subject, activity and split, as far as the table has them
    copies: dict[int, str]  # the other columns that could be a key, such as activity_id
    features: dict[int, Feature]  # all the rest but row numbers, whether identified or not
    variable: int | None = None  # in the long shape, the column of feature names
    value: int | None = None  # and the column of their values
    row_numbers: list[int] = field(default_factory=list)  # by their headings, such as index
    unidentified: list[int] = field(default_factory=list)  # they look like features, but which?
    doubts: list[str] = field(default_factory=list)  # about the keys, worded for the user
    are_numbered: bool = False  # the features are known by running numbers, such as V1 to V561


def find_columns(
    headings: Sequence[object], cells: Cells = lambda position: (), misnamed: Collection[int] = ()
) -> Columns:
    """Sort out a table's columns. Empty keys are left out of the result.

    The `misnamed` columns are known to be neither keys nor row numbers, whatever they are called.
    """
    names = [str(heading) for heading in headings]
    numbered = numbered_in_order(names)
    if any(_holds_words(cells(position)[:5]) for position in numbered):
        numbered = {}
    roles = [
        "feature" if position in numbered or position in misnamed else _role(name, position, cells)
        for position, name in enumerate(names)
    ]
    features = _features(names, roles, numbered)
    unknown = [position for position, feature in features.items() if not feature.number]

    # Without a heading that says activity, any column of activities could be the key.
    could_be = {key: [p for p, role in enumerate(roles) if role == key] for key in KEYS}
    unsettled = [position for position in unknown if position not in misnamed]
    could_be["activity"] += _activities_by_values(unsettled, names, cells, could_be["activity"])

    keys: dict[str, int] = {}
    copies: dict[int, str] = {}
    for key, positions in could_be.items():
        if positions:
            keys[key] = _plainest(key, positions, names, cells)
            copies |= {position: key for position in positions if position != keys[key]}
            for position in positions:
                features.pop(position, None)

    variable, value = _long_columns(features, names, cells)
    if variable is not None and value is not None:
        del features[variable], features[value]
    unknown = [position for position in unknown if position in features]
    unidentified = [p for p in unknown if _looks_like_a_feature(names[p], cells(p))]
    row_numbers = [position for position, role in enumerate(roles) if role == "row number"]
    spare = sorted(row_numbers + unknown)
    doubts = [
        *_doubts_about_the_subject(keys.get("subject"), could_be["subject"], names, cells),
        *_doubts_about_the_activity(keys.get("activity"), unknown, names, cells),
        *_doubts_about_missing_keys(keys, spare, names, cells),
    ]
    return Columns(
        keys, copies, features, variable, value, row_numbers, unidentified, doubts, bool(numbered)
    )


def role_of(heading: object) -> str:
    """By the heading alone: subject, activity, split, row number or feature."""
    word = squash(str(heading))
    if word in KEYS:
        return word
    if word == "":
        return "row number"
    for role, pattern in _HEADINGS.items():
        if re.fullmatch(pattern, word):
            return role
    return "feature"


def hints_at(heading: str, key: str) -> bool:
    """Whether a heading suggests the subject, or the activity."""
    return bool(_HINTS[key].search(heading))


def is_named_like_a_feature(name: str) -> bool:
    letters = squash(name)
    return sum(bool(re.search(part, letters)) for part in _PARTS_OF_A_FEATURE) >= 2


def split_named(cell: str) -> str | None:
    """``train`` or ``test``, if the cell says either."""
    return _SPLIT_WORDS.get(squash(cell))


def _role(name: str, position: int, cells: Cells) -> str:
    if name in known_names():
        return "feature"
    word, role = squash(name), role_of(name)
    if role in KEYS and _is_empty(cells(position)):
        return "empty"
    if role != "feature":
        is_measured = word not in KEYS and _holds_fractions(cells(position))
        return "feature" if is_measured else role
    if re.fullmatch(_MAYBE_SPLIT, word) and _all(cells(position), split_named):
        return "split"
    return "feature"


def _features(
    names: list[str], roles: list[str], numbered: dict[int, Feature]
) -> dict[int, Feature]:
    positions = [position for position, role in enumerate(roles) if role == "feature"]
    if not numbered:
        return dict(zip(positions, identify([names[p] for p in positions]), strict=True))
    # All 561 are there, so any other column is something else.
    others = [position for position in positions if position not in numbered]
    own_names = distinct([feature.original for feature in CATALOG] + [names[p] for p in others])
    features = dict(zip(others, map(Feature, own_names[len(CATALOG) :]), strict=True))
    return dict(sorted((features | numbered).items()))


def _activities_by_values(
    unknown: list[int], names: list[str], cells: Cells, headed: list[int]
) -> list[int]:
    """The columns of activity words, or of codes under a heading such as ``y``."""
    likely = [p for p in unknown if re.fullmatch(_MAYBE_ACTIVITY, squash(names[p]))]
    with_words = [position for position in likely if _holds_activity_words(cells(position))]
    if headed or with_words:
        return with_words
    with_codes = [position for position in likely if _holds_whole_numbers(cells(position))]
    return with_codes + [position for position in unknown if _holds_activity_words(cells(position))]


def _plainest(key: str, positions: list[int], names: list[str], cells: Cells) -> int:
    """Of several columns for one key, ``activity`` comes before ``ActivityName``, then codes.

    This only chooses which of them to keep. They must all agree, as `check_keys` makes sure.
    """

    def plainness(position: int) -> tuple[bool, bool, bool, str]:
        name = names[position]
        has_labels = key == "activity" and _holds_words(cells(position))
        return name != key, squash(name) != key, not has_labels, name

    return min(positions, key=plainness)


def _doubts_about_the_subject(
    taken: int | None, could_be: list[int], names: list[str], cells: Cells
) -> list[str]:
    """Two columns may group the rows alike, and yet give the subjects different numbers."""
    if taken is None or len(could_be) == 1 or squash(names[taken]) == "subject":
        return []
    subjects = list(map(labels.plain_label, cells(taken)))
    rivals = [names[p] for p in could_be if list(map(labels.plain_label, cells(p))) != subjects]
    return [_rivalry("subject", names[taken], rivals)] if rivals else []


def _doubts_about_the_activity(
    taken: int | None, unknown: list[int], names: list[str], cells: Cells
) -> list[str]:
    if taken is None or role_of(names[taken]) == "activity":
        return []
    name = names[taken]
    if not re.fullmatch(_MAYBE_ACTIVITY, squash(name)):
        return [
            f"No column is headed activity, so {name!r} was taken for it, as it holds "
            "activities. If that is right, rename it to 'activity'."
        ]
    # A column called label may hold a model's predictions as well as the truth.
    rivals = [names[position] for position in unknown if _holds_activity_words(cells(position))]
    return [_rivalry("activity", name, rivals)] if rivals else []


def _rivalry(key: str, taken: str, rivals: list[str]) -> str:
    return (
        f"No column is headed {key}. {taken!r} was taken for it, but {some(map(repr, rivals))} "
        f"could be it too. Rename the right one to {key!r}."
    )


def _doubts_about_missing_keys(
    keys: dict[str, int], spare: list[int], names: list[str], cells: Cells
) -> list[str]:
    missing = [key for key in PAIR if key not in keys]
    if not missing:
        return []
    possible = [repr(names[position]) for position in spare if _holds_groups(cells(position))]
    if not possible:
        return []
    return [
        f"No column is certain to be the {key}. If it is {some(possible, most=6)}, "
        f"rename that column to {key!r}."
        for key in missing
    ]


def _long_columns(
    features: dict[int, Feature], names: list[str], cells: Cells
) -> tuple[int | None, int | None]:
    """The positions of the variable and of its value, if the table is in the long shape."""
    if any(feature.number for feature in features.values()):
        return None, None
    for variable in features:
        is_so_named = re.fullmatch(_MAYBE_VARIABLE, squash(names[variable]))
        if is_so_named and _holds_words(cells(variable)):
            others = [position for position in features if position != variable]
            values = [p for p in others if re.fullmatch(_VALUE, squash(names[p]))]
            if values or len(others) == 1:
                return variable, (values or others)[0]
    return None, None


def _looks_like_a_feature(name: str, cells: Sequence[str]) -> bool:
    """By its name, or by values that lie on both sides of 0 and within [-1, 1]."""
    if _holds_words(cells):
        return False
    if is_named_like_a_feature(name):
        return True
    if not _holds_fractions(cells):
        return False
    numbers = [parse_number(cell) or 0 for cell in cells]
    return is_a_running_number(name) or (-1 <= min(numbers) < 0 and max(numbers) <= 1)


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if not MISSING.fullmatch(cell)]


def _is_empty(cells: Sequence[str]) -> bool:
    return bool(cells) and all(MISSING.fullmatch(cell) for cell in cells)


def _holds_fractions(cells: Sequence[str]) -> bool:
    numbers = (parse_number(cell) for cell in cells)
    return any(number is not None and not number.is_integer() for number in numbers)


def _holds_whole_numbers(cells: Sequence[str]) -> bool:
    return _all(cells, lambda cell: labels.whole_number(cell) is not None)


def _holds_words(cells: Sequence[str]) -> bool:
    return _all(cells, is_word)


def _holds_activity_words(cells: Sequence[str]) -> bool:
    """Whether at least half of a column's different words are published activities."""
    if not _holds_words(cells):
        return False
    words = set(_filled(cells))
    return 2 * sum(labels.activity_code(word) is not None for word in words) >= len(words)


def _holds_groups(cells: Sequence[str]) -> bool:
    """Whether a column has labels that repeat, as a key does and row numbers do not."""
    return not _holds_fractions(cells) and len(set(_filled(cells))) < len(_filled(cells))


def _all(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    """Whether some cells are filled, and each of those passes the test."""
    filled = _filled(cells)
    return bool(filled) and all(map(test, filled))
