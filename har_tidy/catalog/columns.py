"""What a heading means, and which activity a word or a code stands for.

The file reader, the steps, the plots and `check` all ask here, so that they agree. Headings are
compared by their letters and digits alone, so ``Subject ID`` and ``subject_id`` are the same.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from har_tidy.catalog import KEYS, Feature, published
from har_tidy.catalog.feature_names import candidates, identify
from har_tidy.catalog.naming import squash
from har_tidy.support.number_text import is_word, parse_number

Cells = Callable[[int], Sequence[str]]  # some values, as text, of the column at a place

_NUMBER = "ids?|no|nr|num|number|code|index"
_COPY = "[12xy]?"  # what read_csv and merge add to a heading that repeats
# The headings that say what a column is, unless it holds measurements.
_HEADINGS = {
    "subject": rf"(id|test)?(subject|subj|volunteer|participant|person|user)s?({_NUMBER})?{_COPY}",
    "activity": (
        rf"(id)?(activity|activities|act)({_NUMBER}|names?|labels?|type|class|desc|description)?"
        rf"{_COPY}"
    ),
    "split": rf"split{_COPY}",
    "row number": r"|unnamed\d+|index|(index)?level\d|rn|row(s|id|names?|number)?|id|x|1",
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

_ACTIVITY_WORDS = {
    "walking": "walk(ing)?(flat|level|normal)?",
    "walkingupstairs": "(walk(ing)?)?(up(stairs?)?|stairsup)",
    "walkingdownstairs": "(walk(ing)?)?(down(stairs?)?|stairsdown)",
    "sitting": "sit(t?ing)?(down)?",
    "standing": "stand(ing)?(up)?",
    "laying": "(lay|laying|lie|lying)(down)?",
}
_SPLIT_WORDS = {"train": "train", "training": "train", "test": "test", "testing": "test"}


@dataclass(frozen=True)
class Columns:
    """What each column of a table is. A column is known by its place, counted from 0."""

    keys: dict[str, int]  # the subject, activity and split, as far as the table has them
    copies: dict[int, str]  # the columns that give a key again, such as activity_id
    features: dict[int, Feature]
    variable: int | None = None  # in the long shape, the column of feature names
    value: int | None = None  # and the column of their values


def find_columns(headings: Sequence[object], cells: Cells = lambda position: ()) -> Columns:
    """Sort out a table's columns. Row numbers are the only ones left out of the result."""
    names = [str(heading) for heading in headings]
    roles = [_role(name, position, cells) for position, name in enumerate(names)]
    if "activity" not in roles:
        _find_unnamed_activity(names, roles, cells)

    keys, copies = {}, {}
    for key in KEYS:
        positions = [position for position, role in enumerate(roles) if role == key]
        if positions:
            keys[key] = _plainest(key, positions, names, cells)
            for position in positions:
                if position != keys[key] and _holds_fractions(cells(position)):
                    roles[position] = "feature"
                elif position != keys[key]:
                    copies[position] = key

    positions = [position for position, role in enumerate(roles) if role == "feature"]
    features = dict(
        zip(positions, identify([names[position] for position in positions]), strict=True)
    )
    variable, value = _long_columns(features, names, cells)
    if variable is not None and value is not None:
        del features[variable], features[value]
    return Columns(keys, copies, features, variable, value)


def role_of(heading: object) -> str:
    """By the heading alone: subject, activity, split, row number or feature."""
    word = squash(str(heading))
    for role, pattern in _HEADINGS.items():
        if re.fullmatch(pattern, word):
            return role
    return "feature"


def hints_at(heading: str, key: str) -> bool:
    """Whether a heading suggests the subject, or the activity."""
    return bool(_HINTS[key].search(heading))


def activity_code(cell: str, activities: Mapping[int, str] = published.ACTIVITIES) -> int | None:
    """The code that a cell gives, as a number or as a word for one of the activities."""
    if not is_word(cell):
        return whole_number(cell)
    codes = {squash(label): code for code, label in activities.items()}
    letters = re.sub("[0-9]|subject|activity|(train|test)(ing)?", "", squash(cell))
    synonyms = [word for word, pattern in _ACTIVITY_WORDS.items() if re.fullmatch(pattern, letters)]
    for word in (squash(cell), letters, *synonyms):
        if word in codes:
            return codes[word]
    return None


def whole_number(cell: str) -> int | None:
    """7 from ``7``, ``7.0`` or ``Subject 07``."""
    number = parse_number(cell)
    if number is not None:
        return int(number) if number.is_integer() else None
    found = re.findall("[0-9]+", cell)
    return int(found[0]) if len(found) == 1 and len(found[0]) < 16 else None


def split_named(cell: str) -> str | None:
    """``train`` or ``test``, if the cell says either."""
    return _SPLIT_WORDS.get(squash(cell))


def _role(name: str, position: int, cells: Cells) -> str:
    word, role = squash(name), role_of(name)
    if role != "feature":
        is_measured = word not in KEYS and _holds_fractions(cells(position))
        return "feature" if is_measured else role
    if re.fullmatch(_MAYBE_ACTIVITY, word) and _holds_activity_words(cells(position)):
        return "activity"
    if re.fullmatch(_MAYBE_SPLIT, word) and _all(cells(position), split_named):
        return "split"
    return "feature"


def _find_unnamed_activity(names: list[str], roles: list[str], cells: Cells) -> None:
    """Mark a column of activity words under any heading, or of codes under one such as ``y``."""
    for position, name in enumerate(names):
        if roles[position] in KEYS or candidates(name):
            continue
        has_codes = re.fullmatch(_MAYBE_ACTIVITY, squash(name)) and _all(
            cells(position), whole_number
        )
        if has_codes or _holds_activity_words(cells(position)):
            roles[position] = "activity"
            return


def _plainest(key: str, positions: list[int], names: list[str], cells: Cells) -> int:
    """Of several columns for one key, ``activity`` comes before ``ActivityName``, then codes."""

    def plainness(position: int) -> tuple[bool, bool, bool, str]:
        has_labels = key == "activity" and _all(cells(position), is_word)
        return (
            names[position] != key,
            squash(names[position]) != key,
            not has_labels,
            names[position],
        )

    return min(positions, key=plainness)


def _long_columns(
    features: dict[int, Feature], names: list[str], cells: Cells
) -> tuple[int | None, int | None]:
    """The places of the variable and of its value, if the table is in the long shape."""
    if any(feature.number for feature in features.values()):
        return None, None
    for variable in features:
        if re.fullmatch(_MAYBE_VARIABLE, squash(names[variable])) and _all(
            cells(variable), is_word
        ):
            others = [position for position in features if position != variable]
            values = [
                position for position in others if re.fullmatch(_VALUE, squash(names[position]))
            ]
            if values or len(others) == 1:
                return variable, (values or others)[0]
    return None, None


def _holds_fractions(cells: Sequence[str]) -> bool:
    numbers = [parse_number(cell) for cell in cells]
    return any(number is not None and not number.is_integer() for number in numbers)


def _holds_activity_words(cells: Sequence[str]) -> bool:
    return _all(cells, is_word) and _all(cells, activity_code)


def _all(cells: Sequence[str], read: Callable[[str], object]) -> bool:
    """Whether there are cells, and `read` accepts each. It refuses one with None or False."""
    results = [read(cell) for cell in cells]
    return bool(results) and all(result is not None and result is not False for result in results)
