"""For `describe`: how someone's table is laid out, and the columns of it that are not features.

`check` may rearrange a table before it reads it. Positions here are those of the rearranged grid,
but all that is said is about the table as it was written.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Sequence
from functools import cached_property

from har_tidy.catalog import PAIR
from har_tidy.checking.checker import Examination
from har_tidy.checking.reference import ACTIVITY, Label
from har_tidy.codebook import source_sections
from har_tidy.codebook.template import paragraphs, passage
from har_tidy.codebook.variables import key_table, name_as_written
from har_tidy.errors import some
from har_tidy.support import markdown
from har_tidy.support.markdown import code, escape, wrapped
from har_tidy.support.number_text import MISSING, parse_number
from har_tidy.tables.columns import split_named

_SEE_ACTIVITIES = "see [Activities](#activities)"


class DescribedLayout:
    def __init__(self, examination: Examination) -> None:
        as_written = examination.as_read
        self._as_written, self._grid = as_written, examination.layout.grid
        self._table = examination.comparison.table
        self._reference = examination.comparison.reference
        self._is_turned = examination.layout.is_turned
        self.line = "row" if self._is_turned else "column"  # what a column of the grid was
        self.features_are_columns = self._table.shape == "wide" and not self._is_turned

        # What the table's headings gave, if `check` has stacked its columns of values.
        self._stacked = examination.layout.from_headings
        stacked = examination.layout.stacked_positions
        self._stacked_headings = [as_written.names[position] for position in stacked]
        self._kept_positions = sorted(set(range(len(as_written.names))) - set(stacked))

        self._subject, self._activity = examination.keys.positions

        # The table has the keys' pairs in the same order, with any unknown word translated.
        stated = examination.keys.pairs
        translated = dict(zip(dict.fromkeys(stated), self._table.pairs, strict=True))
        self._pairs = [translated[pair] for pair in stated]

        # A column that `check` found no feature in is described here, by its values.
        features = [column for column in examination.comparison.columns if column.feature]
        self._feature_names = [column.name for column in features]
        self._features = {self.position_of_values(column.position) for column in features}
        further = [column for column in examination.comparison.columns if column.statistic]
        self._statistics = {self.position_of_values(c.position): c.statistic for c in further}

    def position_of_values(self, column: int) -> int | None:
        """Where the grid has a column of the comparison. A long table's has no one position."""
        return self._table.value_positions[column] if self._table.shape == "wide" else None

    def number_of(self, position: int) -> int:
        """The number, from 1, of the row or column that this was in the table."""
        return position + (0 if self._is_turned else 1)

    def section(self) -> str:
        """A paragraph on the layout, and a table of what is not a feature."""
        rows = [self._row(position) for position in self._other_positions]
        parts = [wrapped(self._summary()), key_table(rows, self.line.capitalize())]
        if self._is_turned and any(self._cells(0)):
            parts += [passage("describe: headings of pairs"), self._headings_of_pairs()]
        if "feature" in self._stacked:
            parts += [passage("describe: headings of features"), self._headings_of_features()]
        return paragraphs(*parts)

    def activities(self) -> str:
        """Each activity, with the labels or codes that the table has for it."""
        source = self._reference.source
        positions = [p for p in self._other_positions if self._gives_the_activity(p)]
        labels: dict[Label, list[list[str]]] = {}
        for cells in map(self._cells, positions):
            found: dict[Label, list[str]] = {}
            for (_, activity), cell in zip(self._pairs, cells, strict=True):
                found.setdefault(activity, []).append(cell)
            for activity, texts in found.items():
                labels.setdefault(activity, []).append(texts)

        counts: Counter[Label] = Counter()  # of the windows behind this table, which may be a part
        for pair in self._table.pairs:
            counts[pair[ACTIVITY]] += self._reference.window_count(pair)
        rows = []
        for number, name in source.activities.items():
            if number in labels:
                own_labels = [_listed(texts, most=2) for texts in labels[number]]
                rows.append([*own_labels, code(name), f"{counts[number]:,}"])
        header = [*(f"In {self._label(p)}" for p in positions), "In the data set", "Windows:"]
        return markdown.table(header, rows)

    @cached_property
    def _other_positions(self) -> list[int]:
        start = 1 if self._is_turned and not any(self._as_written.names) else 0
        return [p for p in range(start, len(self._grid.names)) if p not in self._features]

    def _summary(self) -> str:
        if self._stacked:
            in_rows = [part for part in (*PAIR, "feature") if part not in self._stacked]
            rows, columns = " and ".join(in_rows), " and ".join(reversed(self._stacked))
            sentences = [passage("describe: stacked", rows=rows, columns=columns)]
        elif self._is_turned and self._table.shape == "wide":
            sentences = [self._summary_of_turned()]
        else:
            row = "column" if self._is_turned else "row"
            sentences = [passage(f"describe: {self._table.shape}", row=row)]
        if self._table.shape == "wide":
            return sentences[0]

        parts = ", ".join(map(self._label, self._table.name_positions))
        if "feature" in self._stacked:
            key = self._stacked[-1]
            sentences.append(f"The features are listed below by their headings, less the {key}.")
        elif len(self._table.name_positions) == 1:
            sentences.append(f"The features are listed below by their entries in {parts}.")
        else:
            sentences.append(passage("describe: names in parts", parts=parts))
            headings = [self._grid.names[position] for position in self._table.name_positions]
            if any(heading in name.split() for heading in headings for name in self._feature_names):
                sentences.append("Where a column only says yes or no, its heading stands for yes.")
        if len(self._table.value_positions) > 1:
            sentences.append(f"Each name ends in that of the {self.line} with its averages.")
        return " ".join(sentences)

    def _summary_of_turned(self) -> str:
        sentences = [passage("describe: turned")]
        # The columns before those of the pairs: row numbers, if any, and then the rows' names.
        leading = self._as_written.names[: len(self._as_written.names) - self._grid.row_count]
        for number, heading in enumerate(leading, start=1):
            column = f"Column {number}, {code(heading)}," if heading else f"Column {number}"
            role = "names the rows" if number == len(leading) else "was not checked"
            sentences.append(f"{column} {role}.")
        return " ".join(sentences)

    def _row(self, position: int) -> list[str]:
        """The label, description, type and values of a column that is not a feature."""
        cells = self._cells(position)
        kind, values = _type_and_values(cells)
        subject, activity = source_sections.meanings_of_keys(self._reference.source)
        if position == self._subject == self._activity:
            description, kind, values = "The subject and the activity.", "text", _listed(cells)
        elif position == self._subject:
            description = subject
        elif position == self._activity:
            description, values = activity, _SEE_ACTIVITIES
        elif position in self._table.name_positions:
            description = "Part of the feature's name."
            if len(self._table.name_positions) == 1:
                description, values = "Which feature is averaged.", "the names below"
        elif self._table.shape == "long" and position in self._table.value_positions:
            description, values = "The average, in that feature's unit.", "see below"
            if len(self._table.value_positions) > 1:
                description = "The values of the variables whose names below end in this one."
        elif position in self._statistics:
            description = f"The {self._statistics[position]} of one feature's windows."
        else:
            description = self._what_else(cells)
        return [self._label(position), description, kind, values]

    def _what_else(self, cells: list[str]) -> str:
        """What the values show of a column that is neither a key nor a feature."""
        if all(MISSING.fullmatch(cell) for cell in cells):
            return "It has no values."
        numbers = [parse_number(cell) for cell in cells]
        count = self._as_written.row_count if self._stacked else len(cells)
        if set(numbers) in (set(range(count)), set(range(1, count + 1))):  # in any order
            return f"It numbers the {'columns' if self._is_turned else 'rows'}."
        if numbers == [self._reference.window_count(pair) for pair in self._pairs]:
            return "The number of windows that were averaged."
        subjects, activities = zip(*self._pairs, strict=True)
        splits = [self._reference.splits.get(subject, "both") for subject in subjects]
        if list(map(split_named, cells)) == splits:
            return "Whether the subject is in the training set or the test set."
        if _go_together(cells, activities):
            return "It has one value for each activity."
        if _go_together(cells, subjects):
            return "It has one value for each subject."
        return passage("describe: unknown")

    def _gives_the_activity(self, position: int) -> bool:
        activities = [activity for _, activity in self._pairs]
        return position == self._activity or _go_together(self._cells(position), activities)

    def _headings_of_pairs(self) -> str:
        headings = dict(zip(self._pairs, self._cells(0), strict=True))
        used = {activity for _, activity in headings}
        activities = {n: name for n, name in self._reference.activities.items() if n in used}
        rows = []
        for subject in dict.fromkeys(subject for subject, _ in self._reference.pairs):
            cells = [headings.get((subject, number)) for number in activities]
            rows.append([escape(str(subject)), *(code(cell) if cell else "" for cell in cells)])
        return markdown.table(["Subject:", *map(code, activities.values())], rows)

    def _headings_of_features(self) -> str:
        features = self._grid.cells(len(self._grid.names) - 3)[:: self._as_written.row_count]
        headings = defaultdict(list)
        for feature, heading in zip(features, self._stacked_headings, strict=True):
            headings[feature].append(code(heading))
        rows = [[name_as_written(name), ", ".join(listed)] for name, listed in headings.items()]
        return markdown.table(["Feature", "Headings"], rows)

    def _label(self, position: int) -> str:
        """What to call a column of the grid, so that a reader can find it in the table."""
        if self._stacked and position == len(self._grid.names) - 1:
            if "feature" in self._stacked:  # too many for one cell
                return f"the {len(self._stacked_headings):,} columns below"
            return ", ".join(map(code, self._stacked_headings))
        was_stacked = self._stacked and position >= len(self._kept_positions)
        if was_stacked or (self._is_turned and position == 0):
            return "the headings"
        name = self._grid.names[position]
        if name:
            return code(name)
        number = self.number_of(position)
        if self._stacked:
            number = self._kept_positions[position] + 1
        return f"{self.line} {number} {name_as_written(name)}"

    def _cells(self, position: int) -> list[str]:
        """A column of the grid, with its cells as the table has them."""
        written = self._as_written
        if self._stacked and position == len(self._grid.names) - 2:
            return [name for name in self._stacked_headings for _ in range(written.row_count)]
        return self._grid.cells(position)


def _type_and_values(cells: Collection[str]) -> tuple[str, str]:
    present = [cell for cell in dict.fromkeys(cells) if not MISSING.fullmatch(cell)]
    if not present:
        return "none", "none"
    numbers = [number for number in map(parse_number, present) if number is not None]
    if len(numbers) < len(present):
        return "text", _listed(cells)
    if all(number.is_integer() for number in numbers):
        kind, low, high = "integer", f"{min(numbers):.0f}", f"{max(numbers):.0f}"
    else:
        kind, low, high = "number", f"{min(numbers):.4g}", f"{max(numbers):.4g}"
    return kind, low if low == high else f"{low} to {high}"


def _listed(cells: Collection[str], most: int = 4) -> str:
    return some((code(cell) if cell else "(empty)" for cell in dict.fromkeys(cells)), most)


def _go_together(cells: Sequence[str], labels: Sequence[Hashable]) -> bool:
    """Whether each of several labels has a cell of its own, and only that one."""
    return 1 < len(set(labels)) == len(set(cells)) == len(set(zip(cells, labels, strict=True)))
