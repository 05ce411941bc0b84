"""The names that Canvas, Blackboard and Moodle give to what students hand in.

Any further platform is served by --students, and not here.
"""

import re
from collections import Counter

from har_tidy.checking.handed_in import Entry
from har_tidy.checking.students import Part, Student, may_be_a_students

# `file` is the student's own name for it. No name is like the first two by chance.
_BLACKBOARD = re.compile(r"(?P<name>.+)_attempt_\d{4}(-\d\d){5}(_(?P<file>.+)|\.txt)?")
_MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)")
_CANVAS = re.compile(
    r"(?P<name>.+?)(_LATE|_late)?_(?P<id>0|[1-9]\d*)_"
    r"((?P<upload>[1-9]\d*)_|(?=(link|text)\.html))(?P<file>.+)"
)
_DATE = re.compile(r"(?<!\d)20\d\d_[01]\d_")
_OWN_NUMBER = re.compile(r"[12]?\d|3[01]|20\d\d")  # a step, a day or a year
_COPY_OR_SUFFIX = re.compile(r" ?\(\d+\)|\.\w+$")


def students_of_a_platform(entries: list[Entry]) -> tuple[dict[str, Student], list[Entry]]:
    """The students, each under a name that tells namesakes apart, and the other entries."""
    is_from_canvas = _are_mostly_from_canvas(entries)
    assignment = _blackboards_assignment(entries)
    students: dict[str, Student] = {}
    others = []
    for entry in entries:
        as_canvas = _as_canvas(entry) if is_from_canvas else None
        if match := _BLACKBOARD.fullmatch(entry.path.name):
            student = Student(match["name"].removeprefix(assignment), platform="Blackboard")
            told_apart = match["name"]
            own_name = match["file"] or ("" if entry.is_folder else "the receipt")
        elif match := _MOODLE.fullmatch(entry.path.name) or as_canvas:
            student = Student(match["name"], platform="Moodle" if match.re is _MOODLE else "Canvas")
            told_apart, own_name = f"{match['name']} ({match['id']})", match["file"]
        else:
            others.append(entry)
            continue
        students.setdefault(told_apart, student).parts.append(Part(entry, own_name))
    return students, others


def students_of_a_download(entries: list[Entry]) -> set[str]:
    """The same students, unless a folder's ``hw_4_1_tidy.txt`` may be its owner's own name."""
    students, _ = students_of_a_platform(entries)
    matches = [match for match in map(_as_canvas, entries) if match]
    has_canvas_files = any(student.platform == "Canvas" for student in students.values())
    return set() if has_canvas_files and _have_own_numbers(matches) else set(students)


def _as_canvas(entry: Entry) -> re.Match[str] | None:
    match = _CANVAS.fullmatch(entry.path.name)
    return None if not match or _DATE.search(entry.path.name, 0, match.start("file")) else match


def _are_mostly_from_canvas(entries: list[Entry]) -> bool:
    """Any name with two numbers is like Canvas's, so most of the entries must bear it out.

    Canvas delivers files, and most have an upload's number to themselves. A copy, or a student's
    zip once it is unpacked, shares that number with the file that it came from.
    """
    matches = [match for match in map(_as_canvas, entries) if match]
    others = [entry for entry in entries if not _as_canvas(entry) and may_be_a_students(entry)]
    if len(matches) < len(others) or all(e.is_folder for e in entries if _as_canvas(e)):
        return False
    uploads = {match.group("name", "id", "upload") for match in matches}
    files = {_COPY_OR_SUFFIX.sub("", match[0]) for match in matches}
    are_several = len({match["id"] for match in matches}) > 1
    return 2 * len(uploads) > len(files) and (are_several or not _have_own_numbers(matches))


def _have_own_numbers(matches: list[re.Match[str]]) -> bool:
    """Whether most have a number that a person would choose, where Canvas puts the upload's."""
    return 2 * sum(bool(_OWN_NUMBER.fullmatch(m["upload"] or "")) for m in matches) > len(matches)


def _blackboards_assignment(entries: list[Entry]) -> str:
    """Blackboard puts the assignment before each user name, and either may have an underscore."""
    matches = [_BLACKBOARD.fullmatch(entry.path.name) for entry in entries]
    names = {match["name"] for match in matches if match}
    for word, count in Counter(name.partition("_")[0] for name in names).most_common(1):
        if 2 * count > len(names):  # any other file is from another assignment
            names = {name for name in names if name.startswith(f"{word}_")}

    start = min(names, default="")
    while not all(name.startswith(start) for name in names):
        start = start[:-1]
    start = start[: start.rfind("_") + 1]
    if start.count("_") > 1 and all(name[len(start) :].isdigit() for name in names):
        return start[: start.rfind("_", 0, -1) + 1]  # student_1 is a likelier user name than 1
    return start
