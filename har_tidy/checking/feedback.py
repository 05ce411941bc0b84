"""A student's feedback file. Its reader has never seen har_tidy or its docs."""

import re

from har_tidy.checking.gradebook import Mark, yes_or_no
from har_tidy.checking.remedies import without_the_docs
from har_tidy.reading.files import HOW_TO_SAVE_A_TABLE

_WHAT_TO_HAND_IN = (
    "Hand in the table of step 5 as a plain text file. It has the average of each feature for each "
    f"subject and activity. {HOW_TO_SAVE_A_TABLE}"
)
_WORKBOOK = re.compile(r"(?i)\.(xls[xm]?|ods|numbers)\b")
_SAVE_AS_CSV = "A workbook cannot be read. Open it, choose File > Save As, and save it as CSV."
_NOT_JUDGED = (
    "Only the table was judged. The script was not run, and the README and the code book were not "
    "read. A cause says what happened to the data, and not which line of code did it."
)
_NAMES_IN_FIXES = {
    "labels": "activity_labels.txt",
    "X": "X_train.txt with X_test.txt below it",
    "y": "y_train.txt with y_test.txt below it",
    "subject": "subject_train.txt with subject_test.txt below it",
    "data": "the table before averaging, with columns called subject and activity",
    "tidy": "the table of averages",
}


def feedback(mark: Mark) -> str:
    lines = [mark.line(), ""]
    if mark.table:
        lines.append(f"Table: {mark.table}")
    if mark.other_tables:
        others = ", ".join(f"{name} ({verdict})" for name, verdict in mark.other_tables)
        lines.append(f"Other tables, which do not count: {others}")
    lines.append(f"A run_analysis script: {yes_or_no(mark.has_script)}")
    lines.append(f"A README: {yes_or_no(mark.has_readme)}")
    lines.append(f"A code book: {yes_or_no(mark.has_code_book)}")

    lines += ["", _report(mark) if mark.full_report else _WHAT_TO_HAND_IN]
    if mark.verdict != "RIGHT" and _WORKBOOK.search(mark.cause):
        lines.append(_SAVE_AS_CSV)
    lines += _names_explained(lines)
    return "\n".join([*lines, "", _NOT_JUDGED, ""])


def _report(mark: Mark) -> str:
    report = without_the_docs(mark.full_report)
    if mark.verdict == "INCOMPLETE":  # to `check`, RIGHT is about the values alone
        return report.replace("RIGHT:", "INCOMPLETE, though the values are right:", 1)
    return report


def _names_explained(lines: list[str]) -> list[str]:
    """One line on the names that the code in R uses, and so the code in pandas too."""
    code = " ".join(re.findall(r"(?m)^.*  # in R$|write\.table\(tidy", "\n".join(lines)))
    # After $, a dot or a quote, or before =, a name is no variable. X_train is a part of X.
    used = re.findall(r'(?<![\w$".])([A-Za-z]+)(?:_train)?\b(?! =)', code)
    meanings = [f"`{name}` is {what}" for name, what in _NAMES_IN_FIXES.items() if name in used]
    if not meanings:
        return []
    return ["", f"Your script may have other names. In the code above, {'; '.join(meanings)}."]
