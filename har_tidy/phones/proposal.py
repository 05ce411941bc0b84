"""For a folder without a list: read every export, and propose a list of those that are usable."""

import logging
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from har_tidy.errors import HarTidyError, counted, some
from har_tidy.phones.contents import Contents
from har_tidy.phones.folder import Folder
from har_tidy.phones.name_labels import activity_in, is_only_a_label, split_in, subject_in
from har_tidy.phones.recording_list import LIST_NAME, MissingListError, is_empty, list_text
from har_tidy.reading.files import File
from har_tidy.support.progress import progress

log = logging.getLogger(__name__)


class Row(NamedTuple):
    file: str
    subject: int | None
    activity: str | None
    up: str
    split: str


def missing_list(source: Path, folder: Folder, contents: Contents) -> MissingListError:
    """The error that names every unusable file, and carries the proposed list."""
    usable, reasons = {}, []
    with progress("Reading", len(contents.exports), "recording") as advance:
        for path, files in sorted(contents.exports.items()):
            try:
                folder.read(path)
                usable[folder.name_of(path)] = Path(folder.name_of(files[0]))
            except HarTidyError as error:
                reasons.append(str(error))
            advance(1)
    folder.log_warnings()
    reasons += [*contents.unusable.values(), *contents.unopened]
    reasons = sorted(set(reasons))  # a damaged file is also the reason of its export

    rows = _rows(usable, folder.root.resolve().name)
    _warn_of_numbers_in_several_folders(rows)
    lines = [f"{source} holds no usable recording."]
    if rows:
        lines = [f"{source} has no {LIST_NAME} with the labels yet, so nothing was extracted."]
    if reasons:
        lines += [f"{counted(len(reasons), 'file')} cannot be used:"]
        lines += [f"- {reason}" for reason in reasons]
    if rows:
        lines += _next_steps(source, folder.root, rows)
    return MissingListError("\n".join(lines), list_text(rows) if rows else "")


def _rows(main_files: dict[str, Path], root_name: str) -> list[Row]:
    """`main_files` gives, for each export's name, the path of a sensor's file from the root."""
    above = [root_name] if is_only_a_label(root_name) else []
    rows = []
    for name, file in main_files.items():
        names = [*above, *file.parts]
        split = split_in(file.parts[:-1]) or ""
        rows.append(Row(name, subject_in(names), activity_in(names), "x", split))
    if _folders_state_the_splits(rows):
        return [row._replace(split=row.split or "train") for row in rows]
    return [row._replace(split="train") for row in rows]


def _folders_state_the_splits(rows: list[Row]) -> bool:
    """A lone folder called test may hold a try-out, and no subject can be in both splits."""
    if not any(row.split == "train" for row in rows):
        return False
    in_test = {row.subject for row in rows if row.split == "test"}
    elsewhere = {row.subject for row in rows if row.split != "test"}
    in_both = [subject for subject in in_test & elsewhere if subject is not None]
    if in_both:
        log.warning(
            "Subject %s is both in a folder for test and outside it, so every split is proposed "
            "as train. If those are different people, give each a number of their own.",
            some(sorted(in_both)),
        )
    return not in_both


def _warn_of_numbers_in_several_folders(rows: list[Row]) -> None:
    """Two groups of a class may each have a Subject_1, whom the table would average as one."""
    folders = defaultdict(set)
    for row in rows:
        if row.subject is not None and row.activity:
            folders[row.subject, row.activity].add(Path(row.file).parent.as_posix())
    repeated = {pair: names for pair, names in folders.items() if len(names) > 1}
    if repeated:
        log.warning(
            "Subject %s has the same activity in several folders, such as %s. If those are "
            "different people, give each a number of their own.",
            some(sorted({subject for subject, _ in repeated})),
            some(sorted(next(iter(repeated.values())))),
        )


def _next_steps(source: Path, root: Path, rows: list[Row]) -> list[str]:
    lines = [f"The proposed list has {counted(len(rows), 'usable recording')}."]
    if not root.is_dir():
        root = source.with_suffix("")
        lines.append(f"{source} is a zip. Unpack it into {root}. Save the list there:")
        lines.append(f'  har-tidy extract "{root}" > "{root / LIST_NAME}"')
    elif source != root and _has_a_list(root):  # `>` would wipe it out
        lines.append(f"Add its line to {root / LIST_NAME}.")
    else:
        lines.append(f"Save it as {root / LIST_NAME}, which this does in PowerShell too:")
        lines.append(f'  har-tidy extract "{source}" > "{root / LIST_NAME}"')
    blanks = sum(row.subject is None or row.activity is None for row in rows)
    advice = "Read it, and correct what is wrong."
    if blanks:
        advice += (
            f" On {counted(blanks, 'line')}, fill in the subject's number or the activity, which "
            "the names do not state."
        )
    advice += " Under up, give the phone's axis that pointed up (y for an upright phone). Then run:"
    return [*lines, advice, f'  har-tidy extract "{root}" --out DIR']


def _has_a_list(folder: Path) -> bool:
    path = folder / LIST_NAME
    return path.is_file() and not is_empty(File.on_disk(path))
